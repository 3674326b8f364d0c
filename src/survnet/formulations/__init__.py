"""Rows, separators and plain models that several problems share.

branch_vertices    degrees, and the inequalities that tie a node's links to its branch variable
flows              the builder of all compact flow models
methods            a `Method` from a formulation: its integer program, or only its LP
orientation_cuts   the directed cuts of Chimani et al. (2010), as rows
orientation_flows  the maximum flows that find those cuts
orientation_local  a faster way to find them where there are many customers
textbook           the two textbook methods, and their separation with networkx
"""
