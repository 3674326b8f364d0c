"""Array types, the adjacency lists that kernels walk, and union-find."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from survnet.runtime.jit import inner_kernel, kernel

Ints = NDArray[np.int64]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]

NO_NODE = -1
"""As the argument `without`: no node is taken out of the graph."""


class Adjacency(NamedTuple):
    """Node v has the slots start[v]:start[v + 1]; each holds a neighbour and the edge to it."""

    start: Ints
    neighbour: Ints
    edge: Ints


@kernel
def adjacency(n: int, ends: Ints) -> Adjacency:
    """Index undirected edges by node, keeping their order. Parallel edges are kept."""
    start = np.zeros(n + 1, np.int64)
    for e in range(len(ends)):
        start[ends[e, 0] + 1] += 1
        start[ends[e, 1] + 1] += 1
    for v in range(n):
        start[v + 1] += start[v]

    next_slot = start.copy()
    neighbour = np.empty(2 * len(ends), np.int64)
    edge = np.empty(2 * len(ends), np.int64)
    for e in range(len(ends)):
        for side in range(2):
            v = ends[e, side]
            neighbour[next_slot[v]] = ends[e, 1 - side]
            edge[next_slot[v]] = e
            next_slot[v] += 1
    return Adjacency(start, neighbour, edge)


@inner_kernel
def find_set(parent: Ints, v: int) -> int:
    """The representative of v in a union-find forest, which starts as arange(n).

    It halves the path that it climbs. To merge two sets, make one representative the other's
    parent.
    """
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


@kernel
def components(n: int, ends: Ints, without: int) -> Ints:
    """Each node's component, once the edges at the node `without` (or NO_NODE) are gone.

    Components are numbered 0, 1, ... in the order of their smallest nodes.
    """
    # Invariant: parent[v] <= v. So one pass in increasing order meets a parent before its children.
    parent = np.arange(n)
    for e in range(len(ends)):
        if ends[e, 0] != without and ends[e, 1] != without:
            one = find_set(parent, ends[e, 0])
            other = find_set(parent, ends[e, 1])
            parent[max(one, other)] = min(one, other)

    component = np.empty(n, np.int64)
    count = 0
    for v in range(n):
        if parent[v] == v:
            component[v] = count
            count += 1
        else:
            component[v] = component[parent[v]]
    return component


@kernel
def spanning_forest(n: int, ends: Ints, offered: Ints) -> Bools:
    """Kruskal's algorithm: of the `offered` edges, in their order, those that close no cycle."""
    parent = np.arange(n)
    taken = np.zeros(len(ends), np.bool_)
    for e in offered:
        one = find_set(parent, ends[e, 0])
        other = find_set(parent, ends[e, 1])
        if one != other:
            parent[one] = other
            taken[e] = True
    return taken
