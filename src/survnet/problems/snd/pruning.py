"""Compiled steps that make a feasible network cheaper by dropping links."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.graph.jit import kernel
from survnet.problems.snd.service import path_counts


@kernel
def drop_chains(
    ends: Ints, order: Ints, need: Ints, root: int, nodes_fail: bool, root_fails: bool
) -> Bools:
    """Drop each link in `order`, with its chain of Steiner nodes, if no customer loses a path."""
    n, m = len(need), len(ends)
    start, neighbour, edge = adjacency(n, ends)
    kept, tried, rest = np.ones(m, np.bool_), np.zeros(m, np.bool_), np.empty_like(ends)
    degree, chain = np.empty(n, np.int64), np.empty(m, np.int64)
    for v in range(n):
        degree[v] = start[v + 1] - start[v]
    for first in order:
        if tried[first]:
            continue
        chain[0], size, kept[first], hopeless = first, 1, False, False
        for side in range(2):
            v = ends[first, side]
            while degree[v] == 2 and need[v] == 0 and v != root:
                slot = start[v]
                while slot < start[v + 1] and not kept[edge[slot]]:
                    slot += 1
                if slot == start[v + 1]:
                    break
                chain[size], kept[edge[slot]], v = edge[slot], False, neighbour[slot]
                size += 1
            hopeless |= degree[v] <= need[v]
        if not hopeless:
            count = 0
            for e in range(m):
                rest[count, 0], rest[count, 1] = ends[e, 0], ends[e, 1]
                count += kept[e]
            paths = path_counts(n, rest[:count], need, root, nodes_fail, root_fails)
            for v in range(n):
                hopeless |= paths[v] < need[v]
        for e in chain[:size]:
            tried[e], kept[e] = True, hopeless
            degree[ends[e, 0]] -= not hopeless
            degree[ends[e, 1]] -= not hopeless
    return kept


@kernel
def drop_branches(ends: Ints, cost: Floats, worth: Floats, root: int) -> Bools:
    """Cut off every hanging tree that costs at least the `worth` of its nodes, which is used up.

    What hangs below a dropped link is left for the caller to discard.
    """
    n = len(worth)
    degree, links = np.zeros(n, np.int64), np.zeros(n, np.int64)
    for e in range(len(ends)):
        for side in range(2):
            degree[ends[e, side]] += 1
            links[ends[e, side]] ^= e
    kept = np.ones(len(ends), np.bool_)
    for v in range(n):
        while degree[v] == 1 and v != root:
            e = links[v]
            above = ends[e, 0] + ends[e, 1] - v
            kept[e] = worth[v] > cost[e]
            worth[above] += max(0.0, worth[v] - cost[e])
            degree[v] = 0
            degree[above] -= 1
            links[above] ^= e
            v = above
    return kept
