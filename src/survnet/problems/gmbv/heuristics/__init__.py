"""Constructing a tree.

connected_choice    one node of each cluster, such that links connect them
greedy              a spanning tree with few branch vertices
diving              LP points of plain MBV that round well
annealing           trees through clusters, by the random moves of tree_moves
"""
