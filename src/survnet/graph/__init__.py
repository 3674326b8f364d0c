"""Graphs as arrays, and compiled algorithms on them.

Nodes are 0, ..., n - 1. The edges are the rows of `ends`, an array of shape (m, 2). Where
direction matters, edge e is arc 2e from ends[e, 0] to ends[e, 1] and arc 2e + 1 back, so the
reverse of arc a is a ^ 1.

On arrays:

    arrays          adjacency lists, union-find, components, spanning forests
    blocks          blocks, cut vertices and bridges
    chains          paths through nodes of degree 2
    cuts            the links δ(S) that cross a cut, and the cuts with x(δ(S)) below a limit
    dfs_tree        a depth-first tree with few leaves, and back edges that cover it
    distinct        the distinct values of a large array
    flows           maximum flows, minimum cuts and Gomory-Hu trees
    hamiltonian     a heuristic for Hamiltonian paths and cycles
    hops            distances by breadth-first search
    inseparable     classes of nodes that no small cut separates
    partitions      the most violated partition inequality
    paths           shortest paths
    sparsification  cheap sparse subgraphs that are as well connected as the graph
    subtours        the most violated subtour elimination constraint
    tours           short tours through all nodes, by chained Lin-Kernighan

On the user's own nodes and links:

    dfs_forest      the nodes that each cut vertex and each bridge cuts off
    failures        `survnet.inspect`, which reports those
    geometry        distances from coordinates
    open_questions  what an input file leaves ambiguous
"""
