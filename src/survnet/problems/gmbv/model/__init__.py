"""The models.

ilp             the thesis's ILP, (4.1) to (4.9)
rooting         the root and the arcs of the directed models below
arborescence    an ILP for plain MBV
sat             a SAT formula
cp_sat          a CP-SAT model
relaxation      an LP bound for many clusters
"""
