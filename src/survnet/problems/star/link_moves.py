"""The GRASP's neighbourhoods that keep the set of hubs.

A sweep takes a backbone, makes each improving move that it meets, and returns the new backbone.
A move is priced first, and only an improving one is tested for 2-vertex-connectivity. For a ring,
only the moves that keep every degree are made. When time is up, a sweep returns what it has.
"""

import numpy as np

from survnet.graph.arrays import Floats, Ints, adjacency
from survnet.graph.blocks import is_one_block
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel

LONGEST_SEGMENT = 3


@kernel
def edited(n: int, ends: Ints, removed: Ints, added: Ints) -> Ints:
    """`ends` without the rows `removed` and with the pairs in the flat array `added`.

    Negative entries are skipped. The result is empty unless it is simple and one block.
    """
    checkpoint()
    result = np.empty((len(ends) + len(added), 2), np.int64)
    size = 0
    for e in range(len(ends)):
        stays = True
        for gone in removed:
            stays = stays and e != gone
        if stays:
            result[size, 0], result[size, 1] = ends[e, 0], ends[e, 1]
            size += 1
    for k in range(0, len(added), 2):
        a, b = added[k], added[k + 1]
        if a < 0 or b < 0:
            continue
        if a == b:
            return result[:0]
        for e in range(size):
            if result[e, 0] + result[e, 1] == a + b and (result[e, 0] == a or result[e, 0] == b):
                return result[:0]
        result[size, 0], result[size, 1] = a, b
        size += 1
    return result[:size] if is_one_block(n, result[:size]) else result[:0]


@kernel
def degrees(n: int, ends: Ints) -> Ints:
    degree = np.zeros(n, np.int64)
    for e in range(len(ends)):
        degree[ends[e, 0]] += 1
        degree[ends[e, 1]] += 1
    return degree


@kernel
def cheapest_place(
    link: Floats, ends: Ints, moving: Ints, s: int, t: int, ring: bool
) -> tuple[float, int, int, int]:
    """Where to hang a path with ends s and t, whose nodes are nonzero in `moving`.

    Returns the cost, the link that the path splits (-1: it is a new ear), and the hubs next to s
    and to t.
    """
    best, split, at_s, at_t = np.inf, -1, -1, -1
    near_s = near_t = -1
    for e in range(len(ends)):
        for side in range(2):
            a, b = ends[e, side], ends[e, 1 - side]
            if moving[a]:
                continue
            if near_s < 0 or link[s, a] < link[s, near_s]:
                near_s = a
            if near_t < 0 or link[t, a] < link[t, near_t]:
                near_t = a
            if not moving[b] and link[s, a] + link[t, b] - link[a, b] < best:
                best, split, at_s, at_t = link[s, a] + link[t, b] - link[a, b], e, a, b
    if not ring:
        for e in range(len(ends)):
            for side in range(2):
                a = ends[e, side]
                if not moving[a] and a != near_s and link[s, near_s] + link[t, a] < best:
                    best, split, at_s, at_t = link[s, near_s] + link[t, a], -1, near_s, a
                if not moving[a] and a != near_t and link[s, a] + link[t, near_t] < best:
                    best, split, at_s, at_t = link[s, a] + link[t, near_t], -1, a, near_t
    return best, split, at_s, at_t


@kernel
def exchange_links(link: Floats, ends: Ints, tolerance: float) -> Ints:
    """2-opt: replace a-b and c-d by a-c and b-d."""
    e = 0
    while e < len(ends) and not time_is_up():
        a, b = ends[e, 0], ends[e, 1]
        following = e + 1
        for slot in range(2 * e + 2, 2 * len(ends)):
            c, d = ends[slot // 2, slot % 2], ends[slot // 2, 1 - slot % 2]
            if link[a, c] + link[b, d] < link[a, b] + link[c, d] - tolerance:
                trial = edited(len(link), ends, np.array((e, slot // 2)), np.array((a, c, b, d)))
                if len(trial):
                    ends, following = trial, e
                    break
        e = following
    return ends


@kernel
def thin_links(link: Floats, ends: Ints, tolerance: float) -> Ints:
    """Drop a link a-b where b has more than two, or move its end b to a hub nearer to a."""
    n = len(link)
    degree = degrees(n, ends)
    for e in range(len(ends) - 1, -1, -1):
        if time_is_up():
            break
        for slot in range(2 * n + 2):
            a, b, c = ends[e, slot % 2], ends[e, 1 - slot % 2], slot // 2 - 1
            if c < 0:
                improves = degree[a] > 2 and link[a, b] >= 0
            else:
                improves = degree[c] > 0 and link[a, c] < link[a, b] - tolerance
            if improves and degree[b] > 2:
                trial = edited(n, ends, np.array((e,)), np.array((a, c)))
                if len(trial):
                    ends, degree = trial, degrees(n, trial)
                    break
    return ends


@kernel
def move_segments(link: Floats, ends: Ints, ring: bool, tolerance: float) -> Ints:
    """Or-opt and ear moves: put a short path of degree-2 hubs into a link, or hang it as an ear.

    The gap that it leaves is closed by a link, or left open if the path was an ear.
    """
    n = len(link)
    start, neighbour, edge = adjacency(n, ends)
    moving = np.zeros(n, np.int64)
    for slot in range(2 * n):
        if time_is_up():
            break
        s = slot // 2
        if start[s + 1] - start[s] != 2:
            continue
        p, entry = neighbour[start[s] + slot % 2], edge[start[s] + slot % 2]
        before, t, trial = p, s, ends[:0]
        moving[:] = 0
        for _ in range(LONGEST_SEGMENT):
            moving[t] = 1
            ahead = start[t] + (neighbour[start[t]] == before)
            q = neighbour[ahead]
            if q == p:
                break
            cost, split, a, b = cheapest_place(link, ends, moving, s, t, ring)
            gain = link[p, s] + link[t, q] - cost - tolerance
            removed = np.array((entry, edge[ahead], split))
            goes_on = start[q + 1] - start[q] == 2
            if gain > 0 and not goes_on and start[p + 1] - start[p] > 2:
                trial = edited(n, ends, removed, np.array((s, a, t, b)))
            if gain > link[p, q] and len(trial) == 0:
                trial = edited(n, ends, removed, np.array((s, a, t, b, p, q)))
            if len(trial) or not goes_on:
                break
            before, t = t, q
        if len(trial):
            ends = trial
            start, neighbour, edge = adjacency(n, ends)
    return ends
