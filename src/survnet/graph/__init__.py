"""Graphs as arrays, and compiled algorithms on them.

Nodes are 0, ..., n - 1. The edges are the rows of `ends`, an array of shape (m, 2). Where
direction matters, edge e is arc 2e from ends[e, 0] to ends[e, 1] and arc 2e + 1 back, so the
reverse of arc a is a ^ 1.

    arrays        adjacency lists, union-find, components, spanning forests
    blocks        blocks, cut vertices and bridges
    certificates  cheap sparse subgraphs that are as well connected as the graph
    chains        paths through nodes of degree 2
    closures      the node set S of least weight(S) - x(E(S)), for subtour constraints
    cuts          the links δ(S) that cross a cut, and the cuts with x(δ(S)) below a limit
    deep_trees    depth-first trees with few leaves
    distinct      the distinct values of a large array
    failures      the sites that each single failure cuts off, on networkx graphs
    flows         maximum flows, minimum cuts and cut trees
    geometry      distances from coordinates, on networkx graphs
    hops          distances that count links
    partitions    the most violated partition inequality
    paths         shortest paths
    rotations     Hamiltonian paths and cycles, by a heuristic
    tours         short tours through all nodes
"""
