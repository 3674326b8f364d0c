"""Iterated local search for a ring with its access links. A ring is also a feasible star."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.search import Search
from survnet.problems.star.construction import ring_links
from survnet.problems.star.instance import StarInstance
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel
from survnet.tolerances import rounding_error

WORK_BETWEEN_CLOCK_READS = 30_000  # kicks times nodes
MOST_SWEEPS = 1000  # in a descent; far more than it takes, unless rounding errors pass for gains
TOLERATED_LOSS = 0.002  # a kick may be kept while within this share of the best cost


class Costs(NamedTuple):
    """Costs with a penalty for missing links. serve[j, i] attaches terminal i to hub j."""

    link: Floats
    serve: Floats
    hub: Floats
    depot: int
    penalty: float
    tolerance: float


class Ring(NamedTuple):
    """order[:size[0]] is the ring, and position is -1 for terminals.

    Each node has its `nearest` other hub at cost `first`, and the next one at cost `second`.
    """

    order: Ints
    size: Ints
    position: Ints
    nearest: Ints
    first: Floats
    second: Floats
    dirty: Bools


class RingSearch:
    """Offers the rings that it finds to the search."""

    def __init__(self, instance: StarInstance, search: Search) -> None:
        self.instance, self.search = instance, search
        self.random = np.random.default_rng(search.settings.seed)
        matrices, penalty = (instance.link, instance.access.T, instance.hub), instance.penalty()
        link, serve, hub = (np.minimum(costs, penalty, order="C") for costs in matrices)
        depot = -1 if instance.depot is None else instance.depot
        self.costs = Costs(link, serve, hub, depot, penalty, rounding_error(penalty))

    def improve(self, hubs: Ints, kicks: int, until: float, guide: Floats | None = None) -> None:
        """Search from a ring on `hubs`, built cheaply for the link costs `guide`.

        It stops early once `until` seconds of the search have passed.
        """
        costs = self.costs
        hubs = np.union1d(hubs, [costs.depot]) if costs.depot >= 0 else hubs
        others = np.setdiff1d(np.flatnonzero(self.instance.may_be_hub()), hubs)
        hubs = np.r_[hubs, self.random.permutation(others)[: max(0, 3 - len(hubs))]]
        order = _insert_all(costs.link if guide is None else guide, self.random.permutation(hubs))
        self.improve_ring(order, kicks, until)

    def improve_ring(self, order: Ints, kicks: int, until: float) -> None:
        """The same from a given ring. Its first descent ends only with the time limit."""
        n, costs = self.instance.n, self.costs
        # Each chunk sets the ring up again, which takes as long as about n / 10 kicks.
        chunk = max(WORK_BETWEEN_CLOCK_READS // n, n // 5)
        for done in range(0, max(kicks, 1), chunk):
            seed = int(self.random.integers(2**31))
            order = _iterate(costs, order, min(chunk, kicks - done), seed)
            backbone = ring_links(order)
            self.search.offer(backbone, self.instance.cost(backbone))
            if self.search.elapsed > until or self.search.done:
                return


@kernel
def _insert_all(link: Floats, hubs: Ints) -> Ints:
    order = hubs.copy()
    for size in range(3, len(hubs)):
        checkpoint()
        _, after = _cheapest_gap(link, order, size, hubs[size])
        for k in range(size, after + 1, -1):
            order[k] = order[k - 1]
        order[after + 1] = hubs[size]
    return order


@kernel
def _cheapest_gap(link: Floats, order: Ints, size: int, v: int) -> tuple[float, int]:
    best, where = np.inf, 0
    for k in range(size):
        a, b = order[k], order[k + 1 if k + 1 < size else 0]
        extra = link[v, a] + link[v, b] - link[a, b]
        if extra < best:
            best, where = extra, k
    return best, where


@kernel
def _iterate(costs: Costs, order: Ints, kicks: int, seed: int) -> Ints:
    np.random.seed(seed)  # noqa: NPY002 (numba's own generator)
    n = len(costs.hub)
    ring, kept = _empty_ring(n), _empty_ring(n)
    for k in range(len(order)):
        _add_hub(costs, ring, order[k], k - 1)
    ring.dirty[:] = True
    frozen = np.zeros(n, np.bool_)
    best, best_cost, kept_cost = order, np.inf, np.inf
    for kick in range(kicks + 1):
        if kick > 0:
            _kick(costs, ring, frozen)
            _descend(costs, ring, frozen)
            for v in range(n):
                ring.dirty[v], frozen[v] = frozen[v], False
        _descend(costs, ring, frozen)
        cost = _total(costs, ring)
        if cost < best_cost:
            best, best_cost = ring.order[: ring.size[0]].copy(), cost
        if time_is_up():
            break
        if cost <= max(kept_cost, best_cost * (1 + TOLERATED_LOSS)):
            _copy(ring, kept)
            kept_cost = cost
        else:
            _copy(kept, ring)
    return best


@kernel
def _empty_ring(n: int) -> Ring:
    none, far = np.full(n, -1, np.int64), np.full(n, np.inf)
    size = np.zeros(1, np.int64)
    return Ring(none, size, none.copy(), none.copy(), far, far.copy(), np.zeros(n, np.bool_))


@kernel
def _copy(source: Ring, target: Ring) -> None:
    target.size[0] = source.size[0]
    for v in range(len(source.order)):
        target.order[v], target.position[v] = source.order[v], source.position[v]
        target.nearest[v], target.first[v] = source.nearest[v], source.first[v]
        target.second[v] = source.second[v]


@kernel
def _total(costs: Costs, ring: Ring) -> float:
    total = 0.0
    for v in range(len(costs.hub)):
        k = ring.position[v]
        total += ring.first[v] if k < 0 else costs.hub[v] + costs.link[v, _at(ring, k + 1)]
    return total


@kernel
def _at(ring: Ring, k: int) -> int:
    return ring.order[k % ring.size[0]]


@kernel
def _below(limit: int) -> int:
    return np.random.randint(0, limit)  # noqa: NPY002 (numba's own generator)


@kernel
def _kick(costs: Costs, ring: Ring, frozen: Bools) -> None:
    """Swap two stretches, drop a stretch or add hubs. What changed role is frozen at first."""
    size, kind = ring.size[0], _below(3)
    k = _below(size)
    if kind == 0 and size >= 8:
        reach = min(size // 3, 30)
        a, b = 1 + _below(reach), 1 + _below(reach)
        _reverse(ring, k, a)
        _reverse(ring, k + a, b)
        _reverse(ring, k, a + b)
    elif kind == 1:
        for _ in range(1 + _below(6)):
            v = _at(ring, k)
            if ring.size[0] > 3 and v != costs.depot:
                _drop_hub(costs, ring, v)
                frozen[v] = True
    else:
        for _ in range(1 + _below(3)):
            v = _below(len(frozen))
            if ring.position[v] < 0:
                _add_hub(costs, ring, v, _cheapest_gap(costs.link, ring.order, ring.size[0], v)[1])
                frozen[v] = True


@kernel
def _descend(costs: Costs, ring: Ring, frozen: Bools) -> None:
    loss = np.zeros(len(frozen))
    for _ in range(MOST_SWEEPS):
        busy = False
        for v in range(len(frozen)):
            if not ring.dirty[v]:
                continue
            if time_is_up():
                return
            ring.dirty[v], busy = False, True
            if ring.position[v] < 0:
                if not frozen[v]:
                    _try_promotion(costs, ring, v, frozen, loss)
            elif frozen[v] or not _try_demotion(costs, ring, v):
                _try_reordering(costs, ring, v)
        if not busy:
            return


@kernel
def _try_promotion(costs: Costs, ring: Ring, v: int, frozen: Bools, loss: Floats) -> None:
    """Make terminal v a hub, in the cheapest gap or in the place of another hub."""
    link, serve, size = costs.link, costs.serve[v], ring.size[0]
    change = costs.hub[v] - ring.first[v]
    loss[:] = 0
    for i in range(len(loss)):
        if ring.position[i] < 0 and i != v:
            now = min(serve[i], ring.first[i])
            change += now - ring.first[i]
            loss[ring.nearest[i]] += min(serve[i], ring.second[i]) - now
    best, after = _cheapest_gap(link, ring.order, size, v)
    replaced, a, h = -1, _at(ring, -2), _at(ring, -1)
    for k in range(size):
        b = ring.order[k]
        extra = link[v, a] + link[v, b] - link[h, a] - link[h, b]
        extra += loss[h] + min(ring.first[h], serve[h]) - costs.hub[h]
        if extra < best and h != costs.depot and not frozen[h]:
            best, after, replaced = extra, ring.position[h], h
        a, h = h, b
    if change + best < -costs.tolerance:
        _add_hub(costs, ring, v, after)
        if replaced >= 0:
            _drop_hub(costs, ring, replaced)


@kernel
def _try_demotion(costs: Costs, ring: Ring, v: int) -> bool:
    if ring.size[0] <= 3 or v == costs.depot:
        return False
    a, b = _at(ring, ring.position[v] - 1), _at(ring, ring.position[v] + 1)
    change = costs.link[a, b] - costs.link[v, a] - costs.link[v, b] + ring.first[v] - costs.hub[v]
    for i in range(len(costs.hub)):
        if ring.nearest[i] == v and ring.position[i] < 0:
            change += ring.second[i] - ring.first[i]
    if change < -costs.tolerance:
        _drop_hub(costs, ring, v)
    return change < -costs.tolerance


@kernel
def _try_reordering(costs: Costs, ring: Ring, v: int) -> None:
    """The first improving 2-opt move at v, or or-opt move of up to three hubs from v on."""
    link, size, k = costs.link, ring.size[0], ring.position[v]
    before, after = _at(ring, k - 1), _at(ring, k + 1)
    longest = max(link[v, before], link[v, after])
    for j in range(size):
        c = ring.order[j]
        if link[v, c] >= longest:
            continue
        step = (j - k) % size
        for shift in range(2):
            a, d = (after, _at(ring, j + 1)) if shift else (before, _at(ring, j - 1))
            change = link[v, c] + link[a, d] - link[v, a] - link[c, d]
            if 2 <= step <= size - 2 and change < -costs.tolerance:
                _reverse(ring, k + shift, step)
                return
        for length in range(1, min(3, size - 3) + 1):
            last, beyond = _at(ring, k + length - 1), _at(ring, k + length)
            freed = link[before, v] + link[last, beyond] - link[before, beyond]
            for flip in range(2):
                # The stretch goes after c, or turned round before c; `passed` hubs slide back.
                d, passed = _at(ring, j + 1 - 2 * flip), step - length + 1 - flip
                change = link[v, c] + link[last, d] - link[c, d] - freed
                if 1 <= passed < size - length and change < -costs.tolerance:
                    if not flip:
                        _reverse(ring, k, length)
                    _reverse(ring, k + length, passed)
                    _reverse(ring, k, length + passed)
                    return


@kernel
def _reverse(ring: Ring, start: int, length: int) -> None:
    size = ring.size[0]
    for k in (start - 1, start, start + length - 1, start + length):
        ring.dirty[_at(ring, k)] = True
    for step in range(length // 2):
        i, j = (start + step) % size, (start + length - 1 - step) % size
        ring.order[i], ring.order[j] = ring.order[j], ring.order[i]
        ring.position[ring.order[i]], ring.position[ring.order[j]] = i, j


@kernel
def _add_hub(costs: Costs, ring: Ring, v: int, after: int) -> None:
    for k in range(ring.size[0], after + 1, -1):
        ring.order[k] = ring.order[k - 1]
        ring.position[ring.order[k]] = k
    ring.order[after + 1], ring.position[v] = v, after + 1
    ring.size[0] += 1
    ring.dirty[v] = ring.dirty[_at(ring, after)] = ring.dirty[_at(ring, after + 2)] = True
    for i in range(len(costs.hub)):
        cost = costs.serve[v, i]
        if cost < ring.first[i]:
            ring.nearest[i], ring.first[i], ring.second[i] = v, cost, ring.first[i]
            ring.dirty[i] = True
        elif cost < ring.second[i]:
            ring.second[i] = cost


@kernel
def _drop_hub(costs: Costs, ring: Ring, v: int) -> None:
    place = ring.position[v]
    ring.dirty[v] = ring.dirty[_at(ring, place - 1)] = ring.dirty[_at(ring, place + 1)] = True
    ring.size[0] -= 1
    for k in range(place, ring.size[0]):
        ring.order[k] = ring.order[k + 1]
        ring.position[ring.order[k]] = k
    ring.position[v] = -1
    for i in range(len(costs.hub)):
        # Without a link to v, node i loses nothing: any other hub serves it for the penalty.
        unlinked = costs.serve[v, i] == costs.penalty and ring.nearest[i] != v
        if unlinked or costs.serve[v, i] > ring.second[i]:
            continue
        ring.dirty[i] |= ring.nearest[i] == v
        ring.first[i] = ring.second[i] = np.inf
        for h in ring.order[: ring.size[0]]:
            cost = costs.serve[h, i]
            if cost < ring.first[i]:
                ring.nearest[i], ring.first[i], ring.second[i] = h, cost, ring.first[i]
            elif cost < ring.second[i]:
                ring.second[i] = cost
