"""Exact solvers for survivable network design."""
