"""Heuristics for augmentation.

covering   the compiled steps that all share: add needed links, and drop redundant ones
primal     the paper's primal heuristic
memetic    the memetic algorithm that gives the paper's method its first solution
"""
