"""Experiments: their grids, the jobs that run them, and the records that they leave.

The Snakefile imports this package, so only the modules that run jobs may import numba, and only
those that read finished runs may import polars.
"""
