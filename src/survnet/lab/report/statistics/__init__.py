"""Aggregates of runs, and their confidence intervals."""
