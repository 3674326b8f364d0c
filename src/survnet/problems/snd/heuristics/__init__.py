"""The primal heuristics.

builder: the paper's three steps, and ruin-and-recreate.
routing: kernels that attach customers by one path or two.
pruning: kernels that drop the links which no customer needs.
"""
