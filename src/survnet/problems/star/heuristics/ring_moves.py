"""First-improvement local search for a ring: add, drop or swap a hub, 2-opt and or-opt."""

import numpy as np

from survnet.graph.arrays import Bools, Floats
from survnet.problems.star.heuristics.link_moves import MAX_SEGMENT_LENGTH
from survnet.problems.star.heuristics.ring import (
    Costs,
    Ring,
    add_hub,
    cheapest_insertion,
    drop_hub,
    hub_at,
    reverse,
)
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

MAX_SWEEPS = 1000  # only a guard against cycling, if rounding errors look like improvements


@kernel
def descend(costs: Costs, ring: Ring, frozen: Bools) -> None:
    """Make improving moves until no node is pending. A `frozen` node stays a hub or a terminal."""
    loss = np.zeros(len(frozen))
    for _ in range(MAX_SWEEPS):
        any_pending = False
        for v in range(len(frozen)):
            if not ring.pending[v]:
                continue
            if time_is_up():
                return
            ring.pending[v] = False
            any_pending = True
            if ring.position[v] < 0:
                if not frozen[v]:
                    _try_add_or_swap(costs, ring, v, frozen, loss)
                continue
            if not frozen[v] and _try_drop(costs, ring, v):
                continue
            _try_reordering(costs, ring, v)
        if not any_pending:
            return


@kernel
def _try_add_or_swap(costs: Costs, ring: Ring, v: int, frozen: Bools, loss: Floats) -> None:
    """Make terminal v a hub if that is cheaper, by an insertion or a swap.

    One pass over the terminals evaluates all swaps. It leaves in loss[j] what the terminals of hub
    j would pay more without j, once v is a hub.
    """
    link = costs.link
    from_v = costs.serve[v]
    size = ring.size[0]
    access_change = costs.hub[v] - ring.first[v]
    loss[:] = 0
    for i in range(len(loss)):
        if ring.position[i] < 0 and i != v:
            with_v = min(from_v[i], ring.first[i])
            access_change += with_v - ring.first[i]
            loss[ring.nearest[i]] += min(from_v[i], ring.second[i]) - with_v

    best_change, place = cheapest_insertion(link, ring.order, size, v)
    replaced = -1
    before = hub_at(ring, -2)
    hub = hub_at(ring, -1)
    for next_place in range(size):
        after = ring.order[next_place]
        change = link[v, before] + link[v, after] - link[hub, before] - link[hub, after]
        change += loss[hub] + min(ring.first[hub], from_v[hub]) - costs.hub[hub]
        if change < best_change and hub != costs.depot and not frozen[hub]:
            best_change = change
            place = ring.position[hub]
            replaced = hub
        before = hub
        hub = after
    if access_change + best_change < -costs.tolerance:
        add_hub(costs, ring, v, place)
        if replaced >= 0:
            drop_hub(costs, ring, replaced)


@kernel
def _try_drop(costs: Costs, ring: Ring, v: int) -> bool:
    """Make hub v a terminal if that is cheaper, and return whether it is."""
    if ring.size[0] <= 3 or v == costs.depot:
        return False
    link = costs.link
    before = hub_at(ring, ring.position[v] - 1)
    after = hub_at(ring, ring.position[v] + 1)
    change = link[before, after] - link[v, before] - link[v, after] + ring.first[v] - costs.hub[v]
    for i in range(len(costs.hub)):
        if ring.nearest[i] == v and ring.position[i] < 0:
            change += ring.second[i] - ring.first[i]
    improves = change < -costs.tolerance
    if improves:
        drop_hub(costs, ring, v)
    return improves


@kernel
def _try_reordering(costs: Costs, ring: Ring, v: int) -> None:
    """Make the first improving 2-opt or or-opt move that links v to a hub w.

    Only a w that is nearer than one of v's two neighbours is tried.
    """
    link = costs.link
    size = ring.size[0]
    v_place = ring.position[v]
    before = hub_at(ring, v_place - 1)
    after = hub_at(ring, v_place + 1)
    longer_link = max(link[v, before], link[v, after])
    for w_place in range(size):
        w = ring.order[w_place]
        if link[v, w] >= longer_link:
            continue
        distance = (w_place - v_place) % size
        before_w = hub_at(ring, w_place - 1)
        after_w = hub_at(ring, w_place + 1)

        # 2-opt: v and w give up the links before them, or else those after them.
        if 2 <= distance <= size - 2:
            change = link[v, w] + link[before, before_w] - link[v, before] - link[w, before_w]
            if change < -costs.tolerance:
                reverse(ring, v_place, distance)
                return
            change = link[v, w] + link[after, after_w] - link[v, after] - link[w, after_w]
            if change < -costs.tolerance:
                reverse(ring, v_place + 1, distance)
                return

        # Or-opt: the segment from v to `last` moves on, past `passed` hubs, by reversals.
        for length in range(1, min(MAX_SEGMENT_LENGTH, size - 3) + 1):
            last = hub_at(ring, v_place + length - 1)
            beyond = hub_at(ring, v_place + length)
            saving = link[before, v] + link[last, beyond] - link[before, beyond]

            passed = distance - length + 1  # it goes after w
            change = link[v, w] + link[last, after_w] - link[w, after_w] - saving
            if 1 <= passed < size - length and change < -costs.tolerance:
                reverse(ring, v_place, length)
                reverse(ring, v_place + length, passed)
                reverse(ring, v_place, length + passed)
                return

            passed = distance - length  # it goes before w, reversed
            change = link[v, w] + link[last, before_w] - link[w, before_w] - saving
            if 1 <= passed < size - length and change < -costs.tolerance:
                reverse(ring, v_place + length, passed)
                reverse(ring, v_place, length + passed)
                return
