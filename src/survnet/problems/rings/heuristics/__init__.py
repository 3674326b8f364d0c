"""The primal heuristics.

construction    a first network, as a union of short rings
reverse_delete  removes redundant links from it by local tests
moves           the random move, simulated annealing and tabu search
upper_bounds    runs these for the methods, and rounds LP solutions
"""
