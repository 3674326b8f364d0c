"""Removing the nodes that are in no tree.

v_connection    the thesis's exact test, and its flow MILP
backtracking    the same test without an engine, which spares most nodes the MILP
reductions      the quick tests of `best`, which also find nodes that must branch
free_links      the links of plain MBV that an optimum has, and those that it can do without
"""
