"""Array types and the adjacency structure that kernels walk."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from survnet.runtime.jit import inner_kernel, kernel

Ints = NDArray[np.int64]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]


class Adjacency(NamedTuple):
    """Node v owns the slots start[v]:start[v + 1]; each holds a neighbour and the edge to it."""

    start: Ints
    neighbour: Ints
    edge: Ints


@kernel
def adjacency(n: int, ends: Ints) -> Adjacency:
    """Index an undirected edge list by node. Parallel edges are kept."""
    start = np.zeros(n + 1, np.int64)
    for e in range(len(ends)):
        start[ends[e, 0] + 1] += 1
        start[ends[e, 1] + 1] += 1
    for v in range(n):
        start[v + 1] += start[v]
    free = start.copy()
    neighbour = np.empty(2 * len(ends), np.int64)
    edge = np.empty(2 * len(ends), np.int64)
    for e in range(len(ends)):
        for side in range(2):
            v = ends[e, side]
            neighbour[free[v]] = ends[e, 1 - side]
            edge[free[v]] = e
            free[v] += 1
    return Adjacency(start, neighbour, edge)


@inner_kernel
def find_set(parent: Ints, v: int) -> int:
    """The representative of v in a union-find forest, which starts as arange(n)."""
    while parent[v] != v:
        parent[v] = parent[parent[v]]
        v = parent[v]
    return v


@kernel
def components(n: int, ends: Ints, without: int) -> Ints:
    """Number the components 0, 1, ... once the edges at node `without` (-1: none) are gone."""
    parent = np.arange(n)
    for e in range(len(ends)):
        if ends[e, 0] != without and ends[e, 1] != without:
            a, b = find_set(parent, ends[e, 0]), find_set(parent, ends[e, 1])
            parent[max(a, b)] = min(a, b)
    label = np.empty(n, np.int64)
    count = 0
    for v in range(n):
        if parent[v] == v:
            label[v] = count
            count += 1
        else:
            label[v] = label[parent[v]]
    return label


@kernel
def spanning_forest(n: int, ends: Ints, offered: Ints) -> Bools:
    """Kruskal's choice from the `offered` edges, in their order."""
    group, taken = np.arange(n), np.zeros(len(ends), np.bool_)
    for e in offered:
        a, b = find_set(group, ends[e, 0]), find_set(group, ends[e, 1])
        group[a], taken[e] = b, a != b
    return taken
