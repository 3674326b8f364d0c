"""The inequalities of the undirected model, numbered as in Ljubić (2010).

rows         builds (3), (5) and the node-partition inequalities (P)
two_stage    the paper's separation of (5) and (3)
partitions   the separation of (P), for `best`
"""
