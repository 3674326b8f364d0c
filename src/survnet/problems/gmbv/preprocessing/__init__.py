"""Removing the nodes that are in no tree.

v_connection    the thesis's exact test, and its flow MILP
backtracking    the same test without an engine, which spares most nodes the MILP
reductions      the quick tests of `best`, which also find nodes that must branch
contraction     for plain MBV, the links that can be contracted, and those that can be deleted
"""
