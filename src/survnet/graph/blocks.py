"""Blocks (maximal 2-vertex-connected subgraphs and bridges) and cut vertices."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Ints, adjacency
from survnet.runtime.jit import kernel


class Blocks(NamedTuple):
    """`of_edge` numbers each edge's block from 0 to total - 1."""

    total: int
    of_edge: Ints
    is_cut_vertex: Bools


@kernel
def blocks(n: int, ends: Ints) -> Blocks:
    """Hopcroft and Tarjan's decomposition, without recursion. The graph must have no loops."""
    start, neighbour, edge = adjacency(n, ends)
    of_edge = np.full(len(ends), -1, np.int64)
    memberships = np.zeros(n, np.int64)
    order = np.full(n, -1, np.int64)
    low, entry = order.copy(), order.copy()
    cursor = start.copy()
    path = np.empty(n, np.int64)
    pending = np.empty(len(ends), np.int64)
    total = visited = waiting = 0
    for root in range(n):
        if order[root] >= 0:
            continue
        order[root] = low[root] = visited
        visited += 1
        path[0], depth = root, 0
        while depth >= 0:
            v = path[depth]
            if cursor[v] < start[v + 1]:
                w, e = neighbour[cursor[v]], edge[cursor[v]]
                cursor[v] += 1
                if e == entry[v] or order[w] > order[v]:
                    continue
                pending[waiting] = e
                waiting += 1
                if order[w] >= 0:
                    low[v] = min(low[v], order[w])
                else:
                    order[w] = low[w] = visited
                    visited += 1
                    depth += 1
                    entry[w], path[depth], memberships[w] = e, w, 1
                continue
            depth -= 1
            if depth < 0:
                break
            above = path[depth]
            low[above] = min(low[above], low[v])
            if low[v] >= order[above]:
                while of_edge[entry[v]] < 0:
                    waiting -= 1
                    of_edge[pending[waiting]] = total
                memberships[above] += 1
                total += 1
    return Blocks(total, of_edge, memberships > 1)


@kernel
def is_one_block(n: int, ends: Ints) -> bool:
    """Whether the edges of a simple graph, with the nodes they touch, are 2-vertex-connected."""
    return len(ends) >= 3 and blocks(n, ends).total == 1


def bridges(n: int, ends: Ints) -> Bools:
    """The edges that are blocks by themselves."""
    block = blocks(n, ends).of_edge
    return np.bincount(block)[block] == 1
