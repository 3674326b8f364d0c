"""The star's heuristics. A backbone is an array of node pairs; a ring may be an order of hubs.

construction   backbones without any search, for the first answer
ear_rounding   the paper's Algorithm 1
grasp          the paper's GRASP, which uses the next three
chains         a backbone's decomposition into cycles and paths
hub_moves      add, drop and swap a hub
link_moves     2-opt, or-opt and ear moves
warm_start     the heuristics of `best`, which uses the next three as well
ring_search    iterated local search for a ring
ring_moves     its descent
ring           the ring that it edits
"""
