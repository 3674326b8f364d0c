"""A ring with its terminals, and the elementary updates from which the moves are composed.

Every update keeps all fields of `Ring` consistent, and marks the nodes whose moves must be retried.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.runtime.jit import kernel


class Costs(NamedTuple):
    """An instance's costs, with a finite `penalty` for each missing link.

    Attributes:
        serve: serve[j, i] attaches terminal i to hub j. It is transposed because loops run over i.
        depot: A node that must stay a hub, or -1.
        tolerance: Gains below this are rounding noise.
    """

    link: Floats
    serve: Floats
    hub: Floats
    depot: int
    penalty: float
    tolerance: float


class Ring(NamedTuple):
    """The hubs in their order, and each node's two cheapest hubs other than itself.

    Attributes:
        order, size: order[:size[0]] is the ring. The size is an array so that kernels can edit it.
        position: Each hub's place in `order`, and -1 for a terminal.
        nearest, first, second: The cheapest hub, its cost, and the cost of the next.
        pending: The nodes whose moves must be tried again: the reverse of don't-look bits.
    """

    order: Ints
    size: Ints
    position: Ints
    nearest: Ints
    first: Floats
    second: Floats
    pending: Bools


@kernel
def empty_ring(n: int) -> Ring:
    return Ring(
        order=np.full(n, -1, np.int64),
        size=np.zeros(1, np.int64),
        position=np.full(n, -1, np.int64),
        nearest=np.full(n, -1, np.int64),
        first=np.full(n, np.inf),
        second=np.full(n, np.inf),
        pending=np.zeros(n, np.bool_),
    )


@kernel
def copy_ring(source: Ring, target: Ring) -> None:
    """Copy all but `pending`, which is empty at a local optimum."""
    target.size[0] = source.size[0]
    for v in range(len(source.order)):
        target.order[v] = source.order[v]
        target.position[v] = source.position[v]
        target.nearest[v] = source.nearest[v]
        target.first[v] = source.first[v]
        target.second[v] = source.second[v]


@kernel
def hub_at(ring: Ring, place: int) -> int:
    """The hub at a place, modulo the size of the ring."""
    return ring.order[place % ring.size[0]]


@kernel
def ring_cost(costs: Costs, ring: Ring) -> float:
    """Each terminal pays for its access link, and each hub for itself and the link after it."""
    total = 0.0
    for v in range(len(costs.hub)):
        place = ring.position[v]
        if place < 0:
            total += ring.first[v]
        else:
            total += costs.hub[v] + costs.link[v, hub_at(ring, place + 1)]
    return total


@kernel
def cheapest_insertion(link: Floats, order: Ints, size: int, v: int) -> tuple[float, int]:
    """The least cost of putting v into the ring order[:size], and the place that it follows."""
    best_cost = np.inf
    best_place = 0
    for place in range(size):
        next_place = place + 1 if place + 1 < size else 0
        a, b = order[place], order[next_place]
        cost = link[v, a] + link[v, b] - link[a, b]
        if cost < best_cost:
            best_cost = cost
            best_place = place
    return best_cost, best_place


@kernel
def reverse(ring: Ring, start: int, length: int) -> None:
    """Reverse the `length` hubs from place `start` on."""
    size = ring.size[0]
    for place in (start - 1, start, start + length - 1, start + length):
        ring.pending[hub_at(ring, place)] = True
    for step in range(length // 2):
        left = (start + step) % size
        right = (start + length - 1 - step) % size
        ring.order[left], ring.order[right] = ring.order[right], ring.order[left]
        ring.position[ring.order[left]] = left
        ring.position[ring.order[right]] = right


@kernel
def add_hub(costs: Costs, ring: Ring, v: int, after: int) -> None:
    """Put terminal v on the ring, behind the place `after`."""
    for place in range(ring.size[0], after + 1, -1):
        ring.order[place] = ring.order[place - 1]
        ring.position[ring.order[place]] = place
    ring.order[after + 1] = v
    ring.position[v] = after + 1
    ring.size[0] += 1
    for place in range(after, after + 3):
        ring.pending[hub_at(ring, place)] = True
    for i in range(len(costs.hub)):
        cost = costs.serve[v, i]
        if cost < ring.first[i]:
            ring.nearest[i] = v
            ring.second[i] = ring.first[i]
            ring.first[i] = cost
            ring.pending[i] = True
        elif cost < ring.second[i]:
            ring.second[i] = cost


@kernel
def drop_hub(costs: Costs, ring: Ring, v: int) -> None:
    """Take hub v off the ring, and link its neighbours."""
    vacated = ring.position[v]
    for place in range(vacated - 1, vacated + 2):
        ring.pending[hub_at(ring, place)] = True
    ring.size[0] -= 1
    for place in range(vacated, ring.size[0]):
        ring.order[place] = ring.order[place + 1]
        ring.position[ring.order[place]] = place
    ring.position[v] = -1
    for i in range(len(costs.hub)):
        # Without a link to v, node i loses nothing: any other hub serves it for the penalty.
        unlinked = costs.serve[v, i] == costs.penalty and ring.nearest[i] != v
        if unlinked or costs.serve[v, i] > ring.second[i]:
            continue
        if ring.nearest[i] == v:
            ring.pending[i] = True
        ring.first[i] = np.inf
        ring.second[i] = np.inf
        for hub in ring.order[: ring.size[0]]:
            cost = costs.serve[hub, i]
            if cost < ring.first[i]:
                ring.nearest[i] = hub
                ring.second[i] = ring.first[i]
                ring.first[i] = cost
            elif cost < ring.second[i]:
                ring.second[i] = cost
