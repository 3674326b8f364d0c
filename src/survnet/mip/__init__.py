"""Solver-neutral integer programming: models, the root LP and branch-and-cut."""
