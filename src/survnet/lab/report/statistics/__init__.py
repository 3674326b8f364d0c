"""Aggregates of runs, and their confidence intervals.

measures   polars expressions for means, gaps and the best run's values
intervals  bootstrap and Clopper-Pearson intervals, and ratios of times with time-outs
"""
