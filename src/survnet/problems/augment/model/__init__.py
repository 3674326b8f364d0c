"""The paper's two models on the block-cut tree.

ucut   the undirected model, (2) to (5), which `paper` and `best` solve
dcut   the directed model, (8) to (14)
"""
