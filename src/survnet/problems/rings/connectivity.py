"""The inequalities that come from cuts and partitions. Each kernel returns rows over its links."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.partitions import weakest_partition
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION, SUPPORT

Found = tuple[Floats, Floats]
"""Dense rows, and their lower sides."""


@kernel
def _support(ends: Ints, x: Floats, without: int) -> tuple[Ints, Floats]:
    used, weight, size = np.empty_like(ends), np.empty(len(ends)), 0
    for e in range(len(ends)):
        used[size, 0], used[size, 1], weight[size] = ends[e, 0], ends[e, 1], x[e]
        size += x[e] > SUPPORT and ends[e, 0] != without and ends[e, 1] != without
    return used[:size], weight[:size]


@kernel
def weighted_partition(n: int, ends: Ints, share: Floats, x: Floats) -> Found:
    """(8), where `share` is (K - d) / K."""
    used, weight = _support(ends, x * share, -1)
    part, violation = weakest_partition(n, used, weight)
    count = int(violation > DEEP_VIOLATION)
    rows = np.zeros((count, len(ends)))
    for e in range(len(ends) * count):
        rows[0, e] = share[e] * (part[ends[e, 0]] != part[ends[e, 1]])
    return rows, np.full(count, float(part.max()))


@kernel
def node_partitions(n: int, ends: Ints, x: Floats, least_degree: float, most: int) -> Found:
    """Section 7.5, at the nodes of more than `least_degree`."""
    degree = np.zeros(n)
    for e in range(len(ends)):
        degree[ends[e, 0]] += x[e]
        degree[ends[e, 1]] += x[e]
    rows, lower, count = np.empty((min(n, most), len(ends))), np.empty(n), 0
    for z in range(n):
        if degree[z] > least_degree and count < most:
            checkpoint()
            used, weight = _support(ends, x, z)
            part, violation = weakest_partition(n, used, weight)
            # Node z is a part of its own, which adds one to the violation.
            if violation > 1 + DEEP_VIOLATION:
                for e in range(len(ends)):
                    a, b = ends[e, 0], ends[e, 1]
                    rows[count, e] = part[a] != part[b] and a != z and b != z
                lower[count] = part.max() - 1
                count += 1
    return rows[:count], lower[:count]


@kernel
def plain_cuts(sides: Bools, ends: Ints, x: Floats, most: int) -> Found:
    """(3), for those of the `sides` that violate it."""
    rows, count = np.empty((min(len(sides), most), len(ends))), 0
    used, weight = _support(ends, x, -1)
    for side in sides:
        checkpoint()
        value = 0.0
        for e in range(len(used)):
            value += weight[e] * (side[used[e, 0]] != side[used[e, 1]])
        if value < 2 - DEEP_VIOLATION and count < most:
            for e in range(len(ends)):
                rows[count, e] = side[ends[e, 0]] != side[ends[e, 1]]
            count += 1
    return rows[:count], np.full(count, 2.0)


@kernel
def ring_cuts(
    sides: Bools, ends: Ints, length: Floats, distance: Floats, limit: float, x: Floats, most: int
) -> Found:
    """(4), by Algorithm 1. Two links count as neighbours unless no short ring can hold both."""
    rows, count = np.zeros((min(len(sides), most), len(ends))), 0
    order, cut = np.argsort(-x), np.empty((len(ends), 3), np.int64)
    for side in sides:
        size, value, members = 0, 0.0, side.sum()
        if count == most or time_is_up():
            break
        for e in order:
            a, b = ends[e, 0], ends[e, 1]
            rows[count, e] = 0
            if side[a] != side[b]:
                cut[size, 0], cut[size, 1], cut[size, 2] = (
                    e,
                    a if side[a] else b,
                    b if side[a] else a,
                )
                size, value = size + 1, value + x[e]
        for i in range(size):
            e, a, b = cut[i, 0], cut[i, 1], cut[i, 2]
            if value >= 3 - DEEP_VIOLATION:
                break
            if rows[count, e] == 0:
                checkpoint()
                rows[count, e] = 1
                for k in range(i + 1, size):
                    f, c, d = cut[k, 0], cut[k, 1], cut[k, 2]
                    # Alone in the cut, two links at one node would make it a cut vertex.
                    apart = (a != c or members == 1) and (b != d or members == len(side) - 1)
                    ring = length[e] + length[f] + distance[a, c] + distance[b, d]
                    if rows[count, f] == 0 and apart and ring <= limit:
                        rows[count, f], value = 2, value + x[f]
        count += value < 3 - DEEP_VIOLATION
    return rows[:count], np.full(count, 3.0)
