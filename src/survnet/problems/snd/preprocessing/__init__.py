"""What is settled before the search.

reductions: the feasibility test, and the nodes and blocks that no optimal network needs.
path_counts: how many disjoint paths to the root each node has.
"""
