"""Long-chain inequalities, which are not in the paper.

Two-connectivity gives x(E(S)) + x(δ(S)) ≥ |S| + 1, with equality only if S is a chain of nodes of
degree two. Such a chain lies on one short ring, with its two outer neighbours. Call S *too long*
if no short ring can hold all of S and two other nodes. Then S needs one link more.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.cuts.rows import DenseRows
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import DEEP_VIOLATION, SUPPORT

# These affect which rows are found, but not their validity.
MAX_LANDMARKS = 7  # more prove more sets too long, but the test takes time 2^landmarks
MAX_SET_SIZE = 30  # limits the time on large networks with long chains
MAX_SURPLUS = 2.5  # a set stops growing here, as its surplus is unlikely to fall below 2 again
TABLE_SIZE = 2**18  # 2 MB


class SetCache(NamedTuple):
    """A hash table of the sets that `_is_too_long` has tested, since the same sets recur often.

    A set's key is the exclusive or of its nodes' random keys (Zobrist hashing). Keys are even, and
    an entry is the key plus 1 if the set is too long.
    """

    node_key: Ints
    table: Ints


def empty_set_cache(n: int) -> SetCache:
    node_key = 2 * np.random.default_rng(0).integers(2**62, size=n)
    return SetCache(node_key, np.zeros(TABLE_SIZE, np.int64))


@kernel
def long_chain_inequalities(
    ends: Ints, distance: Floats, limit: float, x: Floats, tested: SetCache, max_rows: int
) -> DenseRows:
    """Separate x(E(S)) + x(δ(S)) ≥ |S| + 2, where S is too long and |S| ≤ |V| - 2.

    A heuristic: it grows one set from each node.
    """
    n = len(distance)
    degree = np.zeros(n)
    x_between = np.zeros((n, n), np.float32)
    for e in range(len(ends)):
        if x[e] > SUPPORT:
            u, v = ends[e, 0], ends[e, 1]
            x_between[u, v] = x_between[v, u] = x[e]
            degree[u] += x[e]
            degree[v] += x[e]

    rows = np.empty((max_rows, len(ends)))
    lower = np.empty(max_rows)
    row_keys = np.zeros(max_rows, np.int64)
    count = 0
    members = np.empty(n, np.int64)
    in_s = np.empty(n, np.bool_)
    for seed in range(n):
        if count == max_rows or time_is_up():
            break
        size, key = _grow_set(seed, degree, x_between, distance, limit, tested, members)
        if size == 0 or key in row_keys[:count]:
            continue
        in_s[:] = False
        for v in members[:size]:
            in_s[v] = True
        for e in range(len(ends)):
            rows[count, e] = 1 if in_s[ends[e, 0]] or in_s[ends[e, 1]] else 0
        lower[count] = size + 2
        row_keys[count] = key
        count += 1
    return rows[:count], lower[:count]


@kernel
def _grow_set(
    seed: int,
    degree: Floats,
    x_between: Floats,
    distance: Floats,
    limit: float,
    tested: SetCache,
    members: Ints,
) -> tuple[int, int]:
    """Grow S, always by the node that adds least to its surplus x(E(S)) + x(δ(S)) - |S|.

    Returns the size and the key of the most violated S on the way, which is members[:size].
    The size is 0 if none was violated.
    """
    n = len(degree)
    in_s = np.zeros(n, np.bool_)
    increase = degree - 1  # of the surplus, if the node joined S
    surplus = 0.0
    surplus_to_beat = 2 - DEEP_VIOLATION
    key = best_key = best_size = 0
    added = seed
    for size in range(1, min(n - 2, MAX_SET_SIZE) + 1):
        members[size - 1] = added
        in_s[added] = True
        surplus += increase[added]
        key ^= tested.node_key[added]
        if surplus > MAX_SURPLUS:
            break
        if surplus < surplus_to_beat:
            slot = (key >> 20) % TABLE_SIZE  # not the lowest bit, which is always 0
            if tested.table[slot] != key and tested.table[slot] != key + 1:
                is_too_long = _is_too_long(distance, members[:size], in_s, limit)
                tested.table[slot] = key + 1 if is_too_long else key
            if tested.table[slot] == key + 1:
                best_size = size
                best_key = key
                surplus_to_beat = surplus
        cheapest = -1
        for v in range(n):
            increase[v] -= x_between[added, v]
            if not in_s[v] and (cheapest < 0 or increase[v] < increase[cheapest]):
                cheapest = v
        added = cheapest
    return best_size, best_key


@kernel
def _is_too_long(distance: Floats, members: Ints, in_s: Bools, limit: float) -> bool:
    """True only if no short ring has S as a chain, between two nodes outside S.

    Such a ring is no shorter than the shortest tour of some of the members, the landmarks, in
    which one step is an excursion to two nodes outside S.
    """
    landmarks = _farthest_first(distance, members)
    if _tour_upper_bound(distance, landmarks, in_s) <= limit:
        return False
    excursion = _excursions(distance, landmarks, in_s, limit)
    return not _has_short_tour(distance, landmarks, excursion, limit)


@kernel
def _farthest_first(distance: Floats, members: Ints) -> Ints:
    """The member farthest from the first, and then always the one farthest from those chosen."""
    landmarks = np.empty(min(len(members), MAX_LANDMARKS), np.int64)
    to_nearest = np.empty(len(members))
    for place in range(len(members)):
        to_nearest[place] = distance[members[0], members[place]]
    for chosen in range(len(landmarks)):
        farthest = to_nearest.argmax()
        landmarks[chosen] = members[farthest]
        for place in range(len(members)):
            away = distance[landmarks[chosen], members[place]]
            to_nearest[place] = away if chosen == 0 else min(to_nearest[place], away)
        to_nearest[farthest] = -1.0  # never again, even among nodes at distance 0
    return landmarks


@inner_kernel
def _tour_upper_bound(distance: Floats, landmarks: Ints, in_s: Bools) -> float:
    """The length of a tour through the landmarks in order, and the two outsiders nearest the first.

    If K is large, this bound avoids the search over all pairs of nodes outside S.
    """
    nearest = second_nearest = np.inf
    for outsider in range(len(distance)):
        if not in_s[outsider]:
            away = distance[landmarks[0], outsider]
            second_nearest = min(second_nearest, max(nearest, away))
            nearest = min(nearest, away)
    tour = 2 * (nearest + second_nearest)
    for place in range(len(landmarks)):
        tour += distance[landmarks[place - 1], landmarks[place]]
    return float(tour)


@kernel
def _excursions(distance: Floats, landmarks: Ints, in_s: Bools, limit: float) -> Floats:
    """Entry [i, j] is the shortest walk from landmark i to landmark j via two nodes outside S."""
    n = len(distance)
    excursion = np.full((len(landmarks), len(landmarks)), np.inf)
    to_second = np.empty(n)  # from landmark i, by way of a first outsider
    for i in range(len(landmarks)):
        checkpoint()
        to_second[:] = np.inf
        for first in range(n):
            to_first = distance[landmarks[i], first]
            if in_s[first] or 2 * to_first > limit:
                continue
            for second in range(n):
                if second != first and not in_s[second]:
                    to_second[second] = min(to_second[second], to_first + distance[first, second])
        for j in range(len(landmarks)):
            for second in range(n):
                way = to_second[second] + distance[second, landmarks[j]]
                excursion[i, j] = min(excursion[i, j], way)
    return excursion


@kernel
def _has_short_tour(distance: Floats, landmarks: Ints, excursion: Floats, limit: float) -> bool:
    """Whether a tour of the landmarks with one excursion is within the limit (Held and Karp 1962).

    Paths start at the last landmark. `visited` has a bit for each of the others. The shortest
    path through those that ends at landmark i is before[visited, i] if the excursion is still to
    come, and after[visited, i] if it has been made.
    """
    start = len(landmarks) - 1
    all_visited = (1 << start) - 1
    before = np.full((all_visited + 1, len(landmarks)), np.inf)
    after = np.full((all_visited + 1, len(landmarks)), np.inf)
    before[0, start] = 0.0
    for visited in range(all_visited + 1):
        for i in range(len(landmarks)):
            if min(before[visited, i], after[visited, i]) > limit:
                continue
            for j in range(len(landmarks)):
                step = distance[landmarks[i], landmarks[j]]
                with_excursion = min(before[visited, i] + excursion[i, j], after[visited, i] + step)
                if j == start:
                    if visited == all_visited and with_excursion <= limit:
                        return True
                    continue
                extended = visited | (1 << j)
                if extended != visited:
                    before[extended, j] = min(before[extended, j], before[visited, i] + step)
                    after[extended, j] = min(after[extended, j], with_excursion)
    return False
