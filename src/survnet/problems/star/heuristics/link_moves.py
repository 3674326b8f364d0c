"""The GRASP's neighbourhoods that keep the set of hubs.

A sweep takes a backbone, makes each improving move that it meets, and returns the new backbone.
A move's cost is computed first, and only improving moves are tested for 2-connectivity. For a ring,
only the moves that keep every degree are made. When time is up, a sweep returns what it has.
"""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.graph.blocks import is_one_block
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel

MAX_SEGMENT_LENGTH = 3  # hubs in an or-opt move, as is usual for the travelling salesman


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
            if e == gone:
                stays = False
        if stays:
            result[size, 0], result[size, 1] = ends[e, 0], ends[e, 1]
            size += 1
    for pair in range(0, len(added), 2):
        a, b = added[pair], added[pair + 1]
        if a < 0 or b < 0:
            continue
        if a == b:
            return result[:0]
        for e in range(size):
            u, v = result[e, 0], result[e, 1]
            if (u == a and v == b) or (u == b and v == a):
                return result[:0]
        result[size, 0], result[size, 1] = a, b
        size += 1
    return result[:size] if is_one_block(n, result[:size]) else result[:0]


@kernel
def degrees(n: int, ends: Ints) -> Ints:
    """The number of links at each node."""
    degree = np.zeros(n, np.int64)
    for e in range(len(ends)):
        degree[ends[e, 0]] += 1
        degree[ends[e, 1]] += 1
    return degree


@kernel
def cheapest_place(
    link: Floats, ends: Ints, is_moving: Bools, first: int, last: int, ring: bool
) -> tuple[float, int, int, int]:
    """The cheapest place to attach a path from `first` to `last`, among the hubs not on the path.

    Returns the cost, the link that the path splits (-1: it is a new ear), and the hubs next to
    `first` and to `last`.
    """
    best = np.inf
    split = at_first = at_last = -1
    nearest_to_first = nearest_to_last = -1
    for e in range(len(ends)):
        for end in range(2):
            a, b = ends[e, end], ends[e, 1 - end]
            if is_moving[a]:
                continue
            if nearest_to_first < 0 or link[first, a] < link[first, nearest_to_first]:
                nearest_to_first = a
            if nearest_to_last < 0 or link[last, a] < link[last, nearest_to_last]:
                nearest_to_last = a
            cost = link[first, a] + link[last, b] - link[a, b]
            if not is_moving[b] and cost < best:
                best = cost
                split = e
                at_first, at_last = a, b
    if ring:
        return best, split, at_first, at_last

    # An ear needs two different hubs. In the cheapest, one end of the path gets its nearest.
    for e in range(len(ends)):
        for end in range(2):
            other = ends[e, end]
            if is_moving[other]:
                continue
            cost = link[first, nearest_to_first] + link[last, other]
            if other != nearest_to_first and cost < best:
                best = cost
                split = -1
                at_first, at_last = nearest_to_first, other
            cost = link[first, other] + link[last, nearest_to_last]
            if other != nearest_to_last and cost < best:
                best = cost
                split = -1
                at_first, at_last = other, nearest_to_last
    return best, split, at_first, at_last


@kernel
def exchange_links(link: Floats, ends: Ints, tolerance: float) -> Ints:
    """2-opt: replace a-b and c-d by a-c and b-d."""
    e = 0
    while e < len(ends) and not time_is_up():
        improved = _exchanged(link, ends, e, tolerance)
        if len(improved) > 0:
            ends = improved  # another link is now at position e
        else:
            e += 1
    return ends


@kernel
def _exchanged(link: Floats, ends: Ints, e: int, tolerance: float) -> Ints:
    """The backbone after the first improving 2-opt move of link e with a later one; else empty."""
    a, b = ends[e, 0], ends[e, 1]
    for later in range(e + 1, len(ends)):
        for end in range(2):
            c, d = ends[later, end], ends[later, 1 - end]
            if link[a, c] + link[b, d] < link[a, b] + link[c, d] - tolerance:
                trial = edited(len(link), ends, np.array((e, later)), np.array((a, c, b, d)))
                if len(trial) > 0:
                    return trial
    return ends[:0]


@kernel
def drop_or_move_links(link: Floats, ends: Ints, tolerance: float) -> Ints:
    """Drop a link a-b where b has more than two, or move its end b to a hub nearer to a."""
    degree = degrees(len(link), ends)
    for e in range(len(ends) - 1, -1, -1):
        if time_is_up():
            break
        improved = _dropped_or_moved(link, ends, degree, e, tolerance)
        if len(improved) > 0:
            ends = improved
            degree = degrees(len(link), ends)
    return ends


@kernel
def _dropped_or_moved(link: Floats, ends: Ints, degree: Ints, e: int, tolerance: float) -> Ints:
    """The backbone with link e = a-b dropped, or else replaced by a cheaper a-c; else empty."""
    n = len(link)
    for c in range(-1, n):  # -1 drops the link
        for end in range(2):
            a, b = ends[e, end], ends[e, 1 - end]
            if degree[b] <= 2:
                continue
            if c < 0:
                improves = degree[a] > 2 and link[a, b] >= 0
            else:
                improves = degree[c] > 0 and link[a, c] < link[a, b] - tolerance
            if improves:
                trial = edited(n, ends, np.array((e,)), np.array((a, c)))
                if len(trial) > 0:
                    return trial
    return ends[:0]


@kernel
def move_segments(link: Floats, ends: Ints, ring: bool, tolerance: float) -> Ints:
    """Or-opt and ear moves: insert a short path of degree-2 hubs into a link, or make it an ear.

    The path runs from `first` to `last`, between the hubs `before` and `after`. The gap that it
    leaves is closed by a link, or left open if the path was an ear.
    """
    n = len(link)
    start, neighbour, edge = adjacency(n, ends)
    is_moving = np.zeros(n, np.bool_)
    for first in range(n):
        for direction in range(2):
            if time_is_up():
                return ends
            if start[first + 1] - start[first] != 2:
                continue
            before = neighbour[start[first] + direction]
            link_in = edge[start[first] + direction]
            previous = before
            last = first
            improved = ends[:0]
            is_moving[:] = False
            for _ in range(MAX_SEGMENT_LENGTH):
                is_moving[last] = True
                onward = start[last]
                if neighbour[onward] == previous:
                    onward += 1
                after = neighbour[onward]
                if after == before:
                    break
                cost, split, a, b = cheapest_place(link, ends, is_moving, first, last, ring)
                gain = link[before, first] + link[last, after] - cost - tolerance
                removed = np.array((link_in, edge[onward], split))
                can_grow = start[after + 1] - start[after] == 2
                is_ear = not can_grow and start[before + 1] - start[before] > 2
                if is_ear and gain > 0:
                    improved = edited(n, ends, removed, np.array((first, a, last, b)))
                if len(improved) == 0 and gain > link[before, after]:
                    added = np.array((first, a, last, b, before, after))
                    improved = edited(n, ends, removed, added)
                if len(improved) > 0 or not can_grow:
                    break
                previous = last
                last = after
            if len(improved) > 0:
                ends = improved
                start, neighbour, edge = adjacency(n, ends)
    return ends
