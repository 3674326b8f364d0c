"""Constructing a tree.

connected_choice    one node of each cluster, such that links connect them
greedy              a spanning tree with few branch vertices
rounding            greedy trees from an LP solution of plain MBV
diving              LP solutions of plain MBV that round well
annealing           trees through clusters, by the random moves of tree_moves
"""
