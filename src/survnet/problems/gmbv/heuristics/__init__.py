"""Constructing a tree.

connected_choice    one node of each cluster, such that links connect them
greedy              a spanning tree with few branch vertices
"""
