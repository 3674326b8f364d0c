"""The lower bounds of the method `best` that need no LP solver. None of them is in the paper.

ascent: dual ascent on the cuts (10) and (11), and the arc test that uses its reduced costs.
core_arc_test: the same test for the columns of the core model.
path_bound: the Lagrangian relaxation of DFLOW, which decomposes into shortest paths.
primal_dual: a primal-dual hybrid gradient method that optimises its multipliers.
splitting, electrical_flows: Douglas-Rachford splitting, which does so faster on near-planar graphs.
branching: branch-and-bound on the nodes of the graph, with the path bound.
distances: Dijkstra's algorithm on arcs, from several sources.
"""
