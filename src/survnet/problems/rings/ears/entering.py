"""Entering inequalities: y(ears with a node in S and no end in S) ≥ 1, for ∅ ≠ S ⊆ V - r."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.problems.rings.ears.columns import Ears, last_place
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import DEEP_VIOLATION

MIN_VIOLATION = 4 * DEEP_VIOLATION  # each set slows the pricing, so shallow ones are left out
APART, ENTERS, ENDS_INSIDE = range(3)  # what an ear is to S


@kernel
def unentered_sets(
    n: int, root: int, ears: Ears, y: Floats, max_members: int
) -> tuple[Bools, Floats]:
    """Sets whose inequality is violated, one in each row, and their left sides.

    A heuristic. From each node it grows a set, always by the node that adds least to the left
    side. Of the violated sets on the way it takes the one with the least left side.
    """
    # A bipartite graph of the nodes and, from n on, the ears.
    pairs = np.empty((ears.size, 2), np.int64)
    last_node = np.empty(len(ears), np.int64)
    count = 0
    for k in range(len(ears)):
        last = last_place(ears[k])
        last_node[k] = ears[k, last]
        for place in range(last + 1 if last_node[k] != ears[k, 0] else last):
            pairs[count, 0] = ears[k, place]
            pairs[count, 1] = n + k
            count += 1
    incidence = adjacency(n + len(ears), pairs[:count])

    sets = np.zeros((n, n), np.bool_)
    left_sides = np.ones(n)
    increase = np.empty(n)  # of the left side, if the node joined S
    state = np.empty(len(ears), np.int64)
    members = np.empty(n, np.int64)
    for seed in range(n):
        if seed == root or time_is_up():
            continue
        increase[:] = 1.0  # each node is an inner node once
        increase[root] = np.inf
        state[:] = APART
        left_side = 0.0
        best_size = 0
        v = seed
        for size in range(1, min(n, max_members + 1)):
            members[size - 1] = v
            left_side += increase[v]
            increase[v] = np.inf
            _join(v, incidence, ears, last_node, y, state, increase)
            if left_side < min(1 - MIN_VIOLATION, left_sides[seed] - DEEP_VIOLATION):
                best_size = size
                left_sides[seed] = left_side
            for u in range(n):
                if increase[u] < increase[v]:
                    v = u
        for place in range(best_size):
            sets[seed, members[place]] = True
    return sets, left_sides


@inner_kernel
def _join(
    v: int,
    incidence: Adjacency,
    ears: Ears,
    last_node: Ints,
    y: Floats,
    state: Ints,
    increase: Floats,
) -> None:
    """Bring `state` and `increase` up to date, now that S holds v."""
    start, neighbour, _ = incidence
    n = len(increase)
    for slot in range(start[v], start[v + 1]):
        k = neighbour[slot] - n
        old = state[k]
        new = ENDS_INSIDE if v == ears[k, 0] or v == last_node[k] else ENTERS
        if new <= old:
            continue
        state[k] = new
        for other_slot in range(start[n + k], start[n + k + 1]):
            u = neighbour[other_slot]
            if u != ears[k, 0] and u != last_node[k]:
                if old == APART:
                    increase[u] -= y[k]  # as an inner node, it can no longer make the ear enter
            elif new == ENTERS:
                increase[u] -= y[k]  # as an end, it would undo that
            elif old == ENTERS:
                increase[u] += y[k]
