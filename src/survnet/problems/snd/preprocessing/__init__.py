"""The feasibility test and the reductions that precede the search.

reductions: the feasibility test, and the removal of useless nodes and blocks.
shrinking: the contraction of chains, leaves and bridges, and the decomposition at cut vertices.
long_links: the bottleneck Steiner distance test.
path_counts: the number of disjoint paths between each node and the root.
"""
