"""The separators.

directed: (10) to (12) and (16) to (18) of DCUT, and (9) and (15) where they are left out at first.
undirected: (22) to (24) of UCUT.
core: the cuts of the core model.
partitions: the node-partition inequalities (36).
"""
