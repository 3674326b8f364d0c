"""The primal heuristics.

builder: the paper's three steps, and networks under given link lengths.
tour: a tour, where every node needs two paths.
rounding: networks from a relaxation.
regions: improves a network one region at a time.
annealing: the kernel that does so, by ruin-and-recreate.
routing: kernels that attach customers by one path or two.
pruning: kernels that drop the links which no customer needs.
"""
