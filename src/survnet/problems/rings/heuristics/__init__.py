"""Feasible networks, which give the upper bounds.

construction  a first network, as a union of short rings
thinning      drops links from it by local tests
moves         the random move, simulated annealing and the tabu search
upper_bounds  runs them for the methods, and rounds LP points
"""
