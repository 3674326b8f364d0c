"""The star's heuristics. A backbone is an array of node pairs; a ring may be an order of hubs.

construction   constructive heuristics, for the first answer
ear_rounding   the paper's Algorithm 1, which rounds an LP solution
grasp          the paper's GRASP, which uses the next three modules
chains         the decomposition of a backbone into cycles and paths
hub_moves      the add, drop and swap neighbourhoods
link_moves     the 2-opt, or-opt and ear neighbourhoods
warm_start     the heuristics of `best`, which also use the next three modules
ring_search    iterated local search for a ring
ring_moves     its local search
ring           its data structure
"""
