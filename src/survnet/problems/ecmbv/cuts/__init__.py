"""The inequalities that are too many to list.

connectivity    the cut inequalities (5.2)
switches        (5.7) and (5.8), which bound the links by the switches
vertex_cuts     the vertex-cut inequalities of `best`
"""
