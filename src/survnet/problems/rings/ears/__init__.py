"""A stronger relaxation, which is not in the paper: a design as a sequence of ears.

Fix a root r. Start from r alone, and add short rings of the design that touch what is there, until
all links are in. The new links of each ring fall into *ears*: paths whose two ends, which may be
one node, were there before, and whose inner nodes were not. So every design has ears such that

    each link is in one ear, and each ear is part of a short ring;
    each node but r is an inner node of one ear;
    each set S ⊆ V - r is *entered* by an ear, which has a node in S and no end in S.

For the last, take the first ear with a node in S.

columns              ears as arrays, and their coefficients
master               the restricted master problem, with `first_order_master` for large networks
entering             the sets that are not entered
joining              the partitions that ears do not join once a node has failed
separation           all rows that a point violates
pricing              the search for ears of negative reduced cost, along `paths`
bound                a valid bound from any multipliers
relaxation           the loop of pricing and cutting
tree                 that LP at the nodes of a branch-and-bound tree
"""
