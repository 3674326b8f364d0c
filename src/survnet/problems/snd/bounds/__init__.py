"""The lower bounds of the method `best` that need no LP solver. The paper has none of them.

ascent: dual ascent on (10) and (11), and the arc test that uses its reduced costs.
path_bound: the Lagrangian bound of DFLOW, a sum of shortest paths.
primal_dual: the first-order method that finds its multipliers.
splitting, electrical_flows: a faster one for narrow graphs without prizes.
branching: branch-and-bound on nodes, with the path bound.
core_links: the arc test, for the core model.
distances: shortest paths along arcs.
"""
