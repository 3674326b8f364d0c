"""Long-chain inequalities: x(E(S)) + x(δ(S)) >= |S| + 2 if no short ring can pass through S.

Two-connectivity gives at least |S| + 1, and just that only if S is a chain of nodes of degree two.
Such a chain lies on one ring, which also holds two nodes outside S if there are two.
"""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.connectivity import Found
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import DEEP_VIOLATION, SUPPORT

LANDMARKS = 7
LONGEST = 30
LEAST_DEPTH = 4 * DEEP_VIOLATION  # a set is slow to test, so shallow rows are not worth it


def new_memory(n: int) -> tuple[Ints, Ints]:
    """A random key for each node, and a table of the sets that have been tested."""
    return np.random.default_rng(0).integers(2**62, size=n) * 2, np.zeros(2**18, np.int64)


@kernel
def chain_rows(
    ends: Ints, distance: Floats, limit: float, x: Floats, keys: Ints, memory: Ints, most: int
) -> Found:
    """Grow a set from each node, always by the node that adds least to the left side."""
    n, support = len(distance), np.flatnonzero(x > SUPPORT)
    degree, matrix = np.zeros(n), np.zeros((n, n), np.float32)
    for e in support:
        a, b = ends[e, 0], ends[e, 1]
        matrix[a, b] = matrix[b, a] = x[e]
        degree[a], degree[b] = degree[a] + x[e], degree[b] + x[e]
    rows, lower, count = np.empty((most, len(ends))), np.empty(most), 0
    members, added, inside = np.empty(n, np.int64), np.empty(n), np.empty(n, np.bool_)
    taken = np.zeros(most, np.int64)
    for seed in range(n):
        if time_is_up():
            break
        for v in range(n):
            added[v], inside[v] = degree[v] - 1, False
        v, value, key, chosen, chosen_key, least = seed, 0.0, 0, 0, 0, 2 - LEAST_DEPTH
        for size in range(1, min(n - 1, LONGEST + 1)):
            members[size - 1], inside[v], value, key = v, True, value + added[v], key ^ keys[v]
            if value > 2.5 or count == most:
                break
            if value < least:
                slot = (key >> 20) % len(memory)
                if memory[slot] | 1 != key | 1:
                    memory[slot] = key | _is_too_long(distance, members[:size], inside, limit)
                if memory[slot] & 1:
                    chosen, chosen_key, least = size, key, value - DEEP_VIOLATION / 5
            joined = v
            for w in range(n):
                added[w] -= matrix[joined, w]
                if not inside[w] and (inside[v] or added[w] < added[v]):
                    v = w
        for k in range(count):
            chosen *= taken[k] != chosen_key
        if chosen:
            inside[:] = False
            for v in members[:chosen]:
                inside[v] = True
            for f in range(len(ends)):
                rows[count, f] = inside[ends[f, 0]] or inside[ends[f, 1]]
            lower[count], taken[count] = chosen + 2, chosen_key
            count += 1
    return rows[:count], lower[:count]


@kernel
def _is_too_long(distance: Floats, members: Ints, inside: Bools, limit: float) -> bool:
    """Held and Karp's shortest tour of a few spread members, with one trip to two outsiders."""
    n, k = len(distance), min(len(members), LANDMARKS)
    marks, nearest = np.empty(k, np.int64), np.empty(len(members))
    for i in range(len(members)):
        nearest[i] = distance[members[0], members[i]]
    for j in range(k):
        place = nearest.argmax()
        marks[j] = members[place]
        for i in range(len(members)):
            away = distance[marks[j], members[i]]
            nearest[i] = away if j == 0 else min(nearest[i], away)
        nearest[place] = -1.0
    if _easy_tour(distance, marks, inside) <= limit:
        return False
    trip, second = np.full((k, k), np.inf), np.empty(n)
    for i in range(k):
        checkpoint()
        second[:] = np.inf
        for out in range(n):
            for back in range(n * (not inside[out] and 2 * distance[marks[i], out] <= limit)):
                if back != out and not inside[back]:
                    second[back] = min(second[back], distance[marks[i], out] + distance[out, back])
        for j in range(k):
            for back in range(n):
                trip[i, j] = min(trip[i, j], second[back] + distance[back, marks[j]])
    # way[visited, last, has been out] starts from the last landmark.
    way = np.full((1 << (k - 1), k, 2), np.inf)
    way[0, k - 1, 0] = 0.0
    for visited in range(len(way)):
        for i in range(k):
            home, abroad = way[visited, i, 0], way[visited, i, 1]
            if min(home, abroad) > limit:
                continue
            for j in range(k):
                step = distance[marks[i], marks[j]]
                if j == k - 1:
                    if visited == len(way) - 1 and min(home + trip[i, j], abroad + step) <= limit:
                        return False
                elif not visited >> j & 1:
                    after = visited | 1 << j
                    way[after, j, 0] = min(way[after, j, 0], home + step)
                    way[after, j, 1] = min(way[after, j, 1], home + trip[i, j], abroad + step)
    return True


@inner_kernel
def _easy_tour(distance: Floats, marks: Ints, inside: Bools) -> float:
    """The length of a tour through the landmarks in order, and then two outsiders near the first.

    Under a loose K it spares the search over all pairs of outsiders.
    """
    nearest = second = np.inf
    for out in range(len(distance)):
        if not inside[out]:
            away = distance[marks[0], out]
            nearest, second = min(nearest, away), min(second, max(nearest, away))
    tour = 2 * (nearest + second)
    for j in range(len(marks)):
        tour += distance[marks[j - 1], marks[j]]
    return float(tour)
