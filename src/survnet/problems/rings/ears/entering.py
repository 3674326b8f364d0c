"""Entering inequalities: y(ears with a node in S and no end in S) ≥ 1, for ∅ ≠ S ⊆ V - r."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.problems.rings.ears.columns import Ears, last_place
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import DEEP_VIOLATION

MIN_VIOLATION = 4 * DEEP_VIOLATION  # each set slows the pricing, so shallow ones are left out
APART, ENTERS, ENDS_INSIDE = range(3)  # what an ear is to S


class Hypergraph(NamedTuple):
    """The support of y, after some sets of nodes have been contracted.

    Attributes:
        incidence: A bipartite graph of the nodes and, from n on, the ears.
        ends: Of each ear.
        entering: For each node, y(ears that enter it).
    """

    incidence: Adjacency
    ends: Ints
    y: Floats
    entering: Floats


@kernel
def hypergraph(ears: Ears, y: Floats, part: Ints, n: int) -> Hypergraph:
    """Each node v is replaced by part[v] < n. The ears within one part are left out."""
    pairs = np.empty((ears.size, 2), np.int64)
    ends = np.empty((len(ears), 2), np.int64)
    entering = np.zeros(n)
    met_by = np.full(n, -1, np.int64)
    kept_y = np.empty(len(ears))
    count = kept = 0
    for k in range(len(ears)):
        last, first_pair = last_place(ears[k]), count
        one, other = part[ears[k, 0]], part[ears[k, last]]
        for place in range(last + 1):
            v = part[ears[k, place]]
            if met_by[v] != k:
                met_by[v] = k
                pairs[count, 0], pairs[count, 1] = v, n + kept
                count += 1
                if v != one and v != other:
                    entering[v] += y[k]
        if count == first_pair + 1:
            count = first_pair
        else:
            ends[kept, 0], ends[kept, 1], kept_y[kept] = one, other, y[k]
            kept += 1
    return Hypergraph(adjacency(n + kept, pairs[:count]), ends[:kept], kept_y[:kept], entering)


@kernel
def unentered_sets(
    n: int, root: int, ears: Ears, y: Floats, max_members: int
) -> tuple[Bools, Floats]:
    """Sets whose inequality is violated, one in each row, and their left sides.

    A heuristic, which grows a set from each node.
    """
    graph = hypergraph(ears, y, np.arange(n), n)
    sets = np.zeros((n, n), np.bool_)
    left_sides = np.ones(n)
    increase = np.empty(n)
    state = np.empty(len(ears), np.int64)
    members = np.empty(min(n, max_members), np.int64)
    for seed in range(n):
        if seed == root or time_is_up():
            continue
        for v in range(n):
            increase[v] = np.inf if v == root else graph.entering[v]
        size, left_side = grow_set(graph, seed, increase, 1 - MIN_VIOLATION, members, state)
        for v in members[:size]:
            sets[seed, v] = True
            left_sides[seed] = left_side
    return sets, left_sides


@inner_kernel
def grow_set(
    graph: Hypergraph, seed: int, increase: Floats, to_beat: float, members: Ints, state: Ints
) -> tuple[int, float]:
    """Grow a set S in `members`, always by the node that adds least to its value.

    The value is the sum of `increase` over S, less what merging saves:
    Σ_{v ∈ S} y(ears that enter v) - y(ears that enter S). Returns the size at which the value was
    least, or 0 if it never fell below `to_beat`, and that value.
    """
    state[:] = APART
    value = 0.0
    best_size = 0
    v = seed
    for size in range(1, len(members) + 1):
        members[size - 1] = v
        value += increase[v]
        increase[v] = np.inf
        _join(v, graph, state, increase)
        if value < to_beat - DEEP_VIOLATION:
            best_size, to_beat = size, value
        for u in range(len(increase)):
            if increase[u] < increase[v]:
                v = u
        if increase[v] == np.inf:
            break
    return best_size, to_beat


@inner_kernel
def _join(v: int, graph: Hypergraph, state: Ints, increase: Floats) -> None:
    """Bring `state` and `increase` up to date, now that S holds v."""
    start, neighbour, _ = graph.incidence
    ends, y = graph.ends, graph.y
    n = len(increase)
    for slot in range(start[v], start[v + 1]):
        k = neighbour[slot] - n
        old = state[k]
        new = ENDS_INSIDE if v == ends[k, 0] or v == ends[k, 1] else ENTERS
        if new <= old:
            continue
        state[k] = new
        for other_slot in range(start[n + k], start[n + k + 1]):
            u = neighbour[other_slot]
            if u != ends[k, 0] and u != ends[k, 1]:
                if old == APART:
                    increase[u] -= y[k]  # as an inner node, it can no longer make the ear enter
            elif new == ENTERS:
                increase[u] -= y[k]  # as an end, it would undo that
            elif old == ENTERS:
                increase[u] += y[k]
