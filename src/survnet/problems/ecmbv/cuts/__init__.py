"""The inequalities that are too many to list.

connectivity       the cut inequalities (5.2)
branch_vertices    (5.7) and (5.8), which bound x in terms of y
vertex_cuts        the vertex-cut inequalities of `best`
"""
