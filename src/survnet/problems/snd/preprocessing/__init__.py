"""What is settled before the search.

reductions: the feasibility test, and the nodes and blocks that no optimal network needs.
shrinking: chains, leaves, cut vertices and bridges.
long_links: the links that no tree needs.
path_counts: how many disjoint paths to the root each node has.
"""
