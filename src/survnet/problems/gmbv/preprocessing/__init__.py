"""Removing the nodes that are in no tree.

v_connection    the thesis's exact test, by a flow MILP for each node
reductions      the quick tests of `best`, which also find nodes that must branch
"""
