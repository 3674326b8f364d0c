"""Compiled steps that make a feasible network cheaper by dropping links."""

from typing import Any

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.problems.snd.service import path_counts
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# How many links around a chain are searched for other paths: always, and while work is left.
NEAR = (12, 48)
FARTHER = 256


@kernel
def drop_chains(
    ends: Ints,
    order: Ints,
    need: Ints,
    root: int,
    nodes_fail: bool,
    root_fails: bool,
    work: int,
) -> Bools:
    """Drop each link in `order`, with its chain of Steiner nodes, if no customer loses a path.

    That is so if the chain's ends have two other disjoint paths nearby. If not, more of the network
    is tested, until such tests have seen `work` links. The network is feasible whenever this stops.
    """
    n, m = len(need), len(ends)
    graph = adjacency(n, ends)
    start, neighbour, edge = graph
    tips, number = np.empty(2, np.int64), np.full(n, -1, np.int64)
    kept, tried, rest = np.ones(m, np.bool_), np.zeros(m, np.bool_), np.empty_like(ends)
    degree, chain = np.empty(n, np.int64), np.empty(m, np.int64)
    for v in range(n):
        degree[v] = start[v + 1] - start[v]
    for first in order:
        if time_is_up():
            break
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
            tips[side] = v
        dropped = False
        if not hopeless and tips[0] != tips[1] and min(degree[tips[0]], degree[tips[1]]) > 2:
            for most in NEAR:
                if not dropped and (4 * most < m or work <= 0):
                    dropped = _has_two_paths_nearby(graph, kept, tips, most, nodes_fail, number)
            if not dropped and work > 0 and m > 4 * FARTHER:
                most = min(FARTHER, m)
                work -= most
                dropped = _has_two_paths_nearby(graph, kept, tips, most, nodes_fail, number)
        if not (hopeless or dropped) and work > 0:
            work -= m
            count = 0
            for e in range(m):
                rest[count, 0], rest[count, 1] = ends[e, 0], ends[e, 1]
                count += kept[e]
            paths = path_counts(n, rest[:count], need, root, nodes_fail, root_fails)
            dropped = True
            for v in range(n):
                dropped &= paths[v] >= need[v]
        for e in chain[:size]:
            tried[e], kept[e] = True, not dropped
            degree[ends[e, 0]] -= dropped
            degree[ends[e, 1]] -= dropped
    return kept


@kernel
def _has_two_paths_nearby(
    graph: Adjacency, kept: Bools, tips: Ints, most: int, nodes_fail: bool, number: Ints
) -> bool:
    """Whether the `most` kept links nearest to two nodes hold two disjoint paths between them.

    `number` is scratch for the nodes' numbers in that neighbourhood. It is -1 before and after.
    """
    nodes, links = np.empty(most + 2, np.int64), np.empty((most, 2), np.int64)
    nodes[0], nodes[1], number[tips[0]], number[tips[1]] = tips[0], tips[1], 0, 1
    done, found, size = 0, 2, 0
    while done < found and size < most:
        v = nodes[done]
        for slot in range(graph.start[v], min(graph.start[v + 1], graph.start[v] + most)):
            w = graph.neighbour[slot]
            if kept[graph.edge[slot]] and size < most and not 0 <= number[w] < done:
                if number[w] < 0:
                    nodes[found], number[w] = w, found
                    found += 1
                links[size, 0], links[size, 1] = done, number[w]
                size += 1
        done += 1
    for v in nodes[:found]:
        number[v] = -1
    # Typed values, so that numba does not compile `path_counts` again for constants.
    first_tip: Any = np.int64(0)
    root_fails: Any = np.bool_(False)
    no_needs = np.zeros(found, np.int64)
    paths = path_counts(found, links[:size], no_needs, first_tip, nodes_fail, root_fails)
    return bool(paths[1] == 2)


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
