"""A stronger relaxation, which is not in the paper: a design as a sequence of ears.

Two links of a design are in one *ring component* if a chain of its short rings joins them, each
ring with a link of the last. A component is built from any of its nodes z, on which it then
*hangs*: first a short ring through z, which is a *closed ear* at z, and then rings that have a link
in what is built. Their new links fall into *open ears*: paths between two of the component's nodes,
whose inner nodes are new to it.

Fix a root r. Build all components that hold r, and hang them on r. Build the others in depth-first
order, and hang each on a node that its parent brought in. So every design has ears such that

    each link is in one ear, and each ear is part of a short ring;
    r is no inner node;
    each set S ⊆ V - r is *entered* by an ear, which has a node in S and no end in S.

For the last, take the first ear with a node in S. A node is an inner node once, and once more for
each further component that holds it and does not hang on it.

columns, rows        ears and rows as arrays, and their coefficients
master               the restricted master problem, with `first_order_master` for large networks
entering             the sets that are not entered
joining              the partitions that show a closed ear to hang on a cut vertex
separation           all rows that a point violates
prizes               the multipliers, as the pricing needs them
pricing              the search for ears of negative reduced cost, along `paths`, bounded by `tails`
bound                a valid bound from any multipliers
relaxation           the loop of pricing and cutting
tree                 that LP at the nodes of a branch-and-bound tree
"""
