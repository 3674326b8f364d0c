"""Constructing a tree.

connected_choice    one node of each cluster, such that links connect them
greedy              a spanning tree with few branch vertices
rounding            greedy trees from an LP solution of plain MBV
rotations           annealing of a tree of plain MBV
primal              rounding and rotations together
neighbourhoods      plain MBV on some of the links, such as those of an LP solution
diving              LP solutions of plain MBV that round well
belief_propagation  trees through clusters, from estimates of each node's probability
annealing           trees through clusters, by the random moves of tree_moves
"""
