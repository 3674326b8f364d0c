"""The runs as polars frames, and the ways in which a report selects and joins them.

runs       one flat frame of runs, its derived columns, and the pairing of two methods
subsets    the sets of instances that several methods have in common
programs   the runs of external programs, whose bounds are unverified
published  a paper's published values, joined to the runs
evidence   the runs on which a test, a sentence or a table's row is based
"""
