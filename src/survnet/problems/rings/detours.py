"""Inequalities that give a chosen link a short way round. They hold for minimal networks."""

from typing import Any

import numpy as np

from survnet.graph.arrays import Floats, Ints, adjacency
from survnet.problems.rings.connectivity import Found
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import DEEP_VIOLATION, FEASIBILITY, SUPPORT, is_gain

LEAST_COEFFICIENT = 1e-3  # smaller ones are raised to this, which is valid and spares the LP


@kernel
def metric_rows(
    n: int, ends: Ints, length: Floats, distance: Floats, limit: float, x: Floats, most: int
) -> Found:
    """(6) and (7), with the potentials of a cheapest flow of x_e round each link e."""
    support: Any = np.flatnonzero(x > SUPPORT)
    rows, count = np.empty((min(len(support), most), len(ends))), 0
    flow, way, last = np.empty(len(x)), np.empty(n), np.empty(n, np.int64)
    trial, potential = np.empty(n), np.empty(n)
    for e in support:
        if count == most or time_is_up():
            break
        source, sink, room = ends[e, 0], ends[e, 1], limit - length[e]
        for f in support:
            flow[f] = 0.0
        sent, least = 0.0, x[e] - DEEP_VIOLATION
        found = False
        for _ in range(3 * n):
            _residual_distances(ends, length, x, support, flow, e, way, last)
            far = way[sink] if way[sink] < np.inf else 2 * limit + 1
            # The excess divides the row, so one near zero would magnify rounding errors.
            if far > room + FEASIBILITY * limit:
                for v in range(n):
                    trial[v] = min(way[v], far)
                value = 0.0
                for f in support:
                    value += x[f] * _weight(trial, ends, length, f, far - room) * (f != e)
                if value < least:
                    least, found = value, True
                    for v in range(n):
                        potential[v] = trial[v]
            if way[sink] == np.inf or sent >= x[e] - SUPPORT:
                break
            if not _leads_back(ends, last, sink, source):
                break
            amount = x[e] - sent
            for augmenting in range(2):
                v = sink
                while v != source:
                    f = last[v]
                    sign = 1 if ends[f, 1] == v else -1
                    if augmenting:
                        flow[f] += sign * amount
                    else:
                        ahead = sign * flow[f]
                        amount = min(amount, -ahead if ahead < -SUPPORT else x[f] - ahead)
                    v = ends[f, 0] + ends[f, 1] - v
            sent += amount
        if found:
            for f in range(len(ends)):
                weight = _weight(potential, ends, length, f, potential[sink] - room)
                usable = weight > 0 and _can_share_a_ring(ends, length, distance, limit, e, f)
                rows[count, f] = max(weight, LEAST_COEFFICIENT) if usable else 0.0
            rows[count, e] = -1
            count += 1
    return rows[:count], np.zeros(count)


@inner_kernel
def _leads_back(ends: Ints, last: Ints, v: int, source: int) -> bool:
    """Whether `last` is a path. Flows that count as zero can leave a cycle of negative length."""
    for _ in range(len(last)):
        if v == source:
            return True
        v = ends[last[v], 0] + ends[last[v], 1] - v
    return False


@inner_kernel
def _weight(potential: Floats, ends: Ints, length: Floats, f: int, excess: float) -> float:
    rise = abs(potential[ends[f, 0]] - potential[ends[f, 1]]) - length[f]
    return float(min(1.0, max(0.0, rise / excess)))


@inner_kernel
def _can_share_a_ring(
    ends: Ints, length: Floats, distance: Floats, limit: float, e: int, f: int
) -> bool:
    a, b, c, d = ends[e, 0], ends[e, 1], ends[f, 0], ends[f, 1]
    between = min(distance[a, c] + distance[b, d], distance[a, d] + distance[b, c])
    return bool(length[e] + length[f] + between <= limit)


@inner_kernel
def _residual_distances(
    ends: Ints,
    length: Floats,
    x: Floats,
    support: Ints,
    flow: Floats,
    e: int,
    way: Floats,
    last: Ints,
) -> None:
    """Bellman and Ford, from the first end of e. Flow runs from a link's first end if positive."""
    way[:] = np.inf
    way[ends[e, 0]] = 0.0
    size = 0.0  # of the terms of any path, whose sum may cancel to zero
    for f in support:
        size += length[f]
    for sweep in range(len(way)):
        checkpoint()
        changed = False
        for k in range(len(support)):
            f = support[k if sweep % 2 else len(support) - 1 - k]
            for side in range(2 * (f != e)):
                ahead = flow[f] if side == 0 else -flow[f]
                farther = way[ends[f, side]] + (-length[f] if ahead < -SUPPORT else length[f])
                head = ends[f, 1 - side]
                if ahead < x[f] - SUPPORT / 2 and is_gain(way[head] - farther, size):
                    way[head], last[head], changed = farther, f, True
        if not changed:
            return


@kernel
def blocking_rows(
    n: int,
    ends: Ints,
    length: Floats,
    distance: Floats,
    limit: float,
    x: Floats,
    order: Ints,
    most: int,
) -> Found:
    """x(S) >= x_e, where S meets every short ring through e.

    Links are let in one by one, in `order`, and S gets those that would close a short ring.
    """
    start, neighbour, edge = adjacency(n, ends)
    rows, count = np.zeros((min(len(ends), most), len(ends))), 0
    way, present = np.empty((2, n)), np.full(len(ends), -1, np.int64)
    queue, waits, blocked = np.empty(n + 1, np.int64), np.zeros(n, np.bool_), np.empty_like(order)
    for e in order:
        if x[e] <= DEEP_VIOLATION or count == most:
            break
        checkpoint()
        way[:] = np.inf
        way[0, ends[e, 0]] = way[1, ends[e, 1]] = 0.0
        room, value, size = limit - length[e], 0.0, 0
        for f in order:
            a, b = ends[f, 0], ends[f, 1]
            if f == e or not _can_share_a_ring(ends, length, distance, limit, e, f):
                continue
            if min(way[0, a] + way[1, b], way[0, b] + way[1, a]) + length[f] <= room:
                blocked[size], size, value = f, size + 1, value + x[f]
                if value >= x[e] - DEEP_VIOLATION:
                    break
                continue
            present[f] = e
            for side in range(2):
                if abs(way[side, a] - way[side, b]) > length[f]:
                    checkpoint()
                    queue[0], head, tail = a if way[side, a] < way[side, b] else b, 0, 1
                    while head != tail:
                        u = queue[head]
                        head, waits[u] = head + 1 if head < n else 0, False
                        for slot in range(start[u], start[u + 1]):
                            w, farther = neighbour[slot], way[side, u] + length[edge[slot]]
                            if (
                                present[edge[slot]] == e
                                and farther < way[side, w]
                                and farther <= room
                            ):
                                way[side, w] = farther
                                if not waits[w]:
                                    queue[tail], waits[w] = w, True
                                    tail = tail + 1 if tail < n else 0
        if value < x[e] - DEEP_VIOLATION:
            for f in blocked[:size]:
                rows[count, f] = 1
            rows[count, e] = -1
            count += 1
    return rows[:count], np.zeros(count)
