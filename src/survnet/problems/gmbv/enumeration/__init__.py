"""Implicit enumeration of the trees through clusters, for sparse graphs with few clusters.

A partial tree has at most one node of each cluster. An extension of it is a path that starts at one
of its nodes, and goes on through distinct clusters that it misses. Any tree that holds the partial
tree reaches a missing cluster by exactly one extension. So the search branches on the extensions
that end in one cluster, and discards a partial tree if some cluster has none.

extensions          the extensions of a partial tree, found in the graph
forward_checking    the search below a partial tree with few extensions, which filters their list
search              the search above that
"""
