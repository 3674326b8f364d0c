"""The primal heuristics.

builder: the paper's three-step heuristic, and construction under given link lengths.
tour: a travelling salesman tour, for instances in which every node needs two paths.
rounding: construction and local search, guided by the solution of a relaxation.
neighbourhood_search: large neighbourhood search, on one region of the network at a time.
annealing: ruin-and-recreate with simulated annealing, which searches one region.
routing: kernels that connect customers by one path or by two disjoint paths.
pruning: kernels that remove redundant links.
"""
