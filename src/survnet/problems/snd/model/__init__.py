"""The integer programs.

layout: the variables and the objective.
rows: the rows that are written out in advance, (7), (9), (15) and the cuts around single nodes.
dcut, ucut: the directed and the undirected cut model.
core: an undirected core with directed trees, on which `best` branches.
flows: DFLOW, UFLOW and MFLOW.
partitions: UCut+ and DCut+.
orientation: turns a network into a point of a directed model.
"""
