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
    """The blocks of a graph without loops, by the depth-first search of Hopcroft and Tarjan (1973).

    order[v] is when the search reached v, and low[v] the lowest order that an edge leads back to
    from the subtree of v. If low[v] >= order[parent] as the search leaves v, only the parent joins
    that subtree to the rest. The edges stacked since it entered v are then one block.
    """
    start, neighbour, edge = adjacency(n, ends)
    block_of_edge = np.full(len(ends), -1, np.int64)
    blocks_at_node = np.zeros(n, np.int64)
    block_count = 0

    order = np.full(n, -1, np.int64)
    low = np.full(n, -1, np.int64)
    parent_edge = np.full(n, -1, np.int64)
    next_slot = start.copy()
    path = np.empty(n, np.int64)
    visited = 0
    edge_stack = np.empty(len(ends), np.int64)
    stacked = 0

    for root in range(n):
        if order[root] >= 0:
            continue
        order[root] = low[root] = visited
        visited += 1
        depth = 0
        path[depth] = root
        while depth >= 0:
            v = path[depth]
            if next_slot[v] < start[v + 1]:
                w = neighbour[next_slot[v]]
                e = edge[next_slot[v]]
                next_slot[v] += 1
                if e == parent_edge[v] or order[w] > order[v]:
                    continue  # stacked already, from its other end
                edge_stack[stacked] = e
                stacked += 1
                if order[w] >= 0:
                    low[v] = min(low[v], order[w])
                else:
                    order[w] = low[w] = visited
                    visited += 1
                    parent_edge[w] = e
                    blocks_at_node[w] = 1  # the block of e
                    depth += 1
                    path[depth] = w
                continue

            # All edges at v are done, so the search steps back.
            depth -= 1
            if depth < 0:
                break
            parent = path[depth]
            low[parent] = min(low[parent], low[v])
            if low[v] >= order[parent]:
                while block_of_edge[parent_edge[v]] < 0:
                    stacked -= 1
                    block_of_edge[edge_stack[stacked]] = block_count
                blocks_at_node[parent] += 1
                block_count += 1
    return Blocks(block_count, block_of_edge, blocks_at_node > 1)


@kernel
def is_one_block(n: int, ends: Ints) -> bool:
    """Whether the edges of a simple graph, with the nodes they touch, are 2-vertex-connected."""
    return len(ends) >= 3 and blocks(n, ends).total == 1


def bridges(n: int, ends: Ints) -> Bools:
    """The edges that are blocks by themselves."""
    block = blocks(n, ends).of_edge
    edges_in_block = np.bincount(block)
    return edges_in_block[block] == 1
