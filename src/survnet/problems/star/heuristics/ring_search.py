"""Iterated local search for a ring with its access links. A ring is also a feasible star."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.tours import short_tour
from survnet.mip.search import Search
from survnet.problems.star.heuristics.construction import ring_links
from survnet.problems.star.heuristics.ring import (
    Costs,
    Ring,
    add_hub,
    cheapest_insertion,
    copy_ring,
    drop_hub,
    empty_ring,
    hub_at,
    reverse,
    ring_cost,
)
from survnet.problems.star.heuristics.ring_moves import descend
from survnet.problems.star.instance import StarInstance
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel
from survnet.tolerances import rounding_error

WORK_BETWEEN_OFFERS = 30_000  # kicks times nodes, after which the best ring is offered
TOUR_KICKS = 0.2  # kicks of Lin-Kernighan on the first ring, for each kick of the search
# A worse ring is accepted if it is within this fraction of the best cost, which lets the search
# leave a local optimum. Since a kick is local, the fraction shrinks beyond LOSS_NODES nodes.
TOLERATED_LOSS = 0.002
LOSS_NODES = 100
# These limit the size of a kick. Larger kicks escape more local optima, but take longer to repair.
MAX_SWAPPED = 30  # hubs in a swapped segment
MAX_DROPPED = 6
MAX_ADDED = 3

# The three kinds of kick, which are equally likely.
SWAP_SEGMENTS, DROP_HUBS, ADD_HUBS = range(3)


class RingSearch:
    """Offers the rings that it finds to the search."""

    def __init__(self, instance: StarInstance, search: Search) -> None:
        self.instance = instance
        self.search = search
        self.random = np.random.default_rng(search.settings.seed)
        penalty = instance.penalty()
        self.costs = Costs(
            link=np.minimum(instance.link, penalty, order="C"),
            serve=np.minimum(instance.access.T, penalty, order="C"),
            hub=np.minimum(instance.hub, penalty),
            depot=-1 if instance.depot is None else instance.depot,
            penalty=penalty,
            tolerance=rounding_error(penalty),
        )

    def improve(self, hubs: Ints, kicks: int, until: float, guide: Floats | None = None) -> None:
        """Search from a ring on `hubs`, which favours the links that are cheap by `guide`.

        The depot joins the hubs, and so do random nodes until there are three. It stops early
        once `until` seconds of the search have passed.
        """
        if self.instance.depot is not None:
            hubs = np.union1d(hubs, [self.instance.depot])
        others = np.setdiff1d(np.flatnonzero(self.instance.may_be_hub()), hubs)
        missing = max(0, 3 - len(hubs))
        hubs = np.r_[hubs, self.random.permutation(others)[:missing]]
        hubs = self.random.permutation(hubs)
        link = self.costs.link if guide is None else guide
        among = np.ix_(hubs, hubs)
        tour_kicks = int(TOUR_KICKS * kicks)
        with self.search.limited_to(max(0.0, until - self.search.elapsed)):
            tour = short_tour(self.costs.link[among], tour_kicks, self.random, link[among])
        self.improve_ring(hubs[tour], kicks, until)

    def improve_ring(self, order: Ints, kicks: int, until: float) -> None:
        """Search from a given ring. Only the time limit can interrupt the first descent."""
        n = self.instance.n
        # Each batch sets the ring up again, which takes as long as about n / 10 kicks.
        batch = max(WORK_BETWEEN_OFFERS // n, n // 5)
        loss = TOLERATED_LOSS * min(1, LOSS_NODES / n)
        for done in range(0, max(kicks, 1), batch):
            seed = int(self.random.integers(2**31))
            order = _iterate(self.costs, order, min(batch, kicks - done), seed, loss)
            backbone = ring_links(order)
            self.search.offer(backbone, self.instance.cost(backbone))
            if self.search.elapsed > until or self.search.done:
                return


@kernel
def _iterate(costs: Costs, order: Ints, kicks: int, seed: int, loss: float) -> Ints:
    """The best ring found by `kicks` kicks, each followed by a descent, from the ring `order`.

    Each kick starts from the accepted ring. The resulting local optimum is accepted in turn if it
    costs no more, or is within the fraction `loss` of the best.
    """
    np.random.seed(seed)  # noqa: NPY002 (numba's own generator)
    n = len(costs.hub)
    ring = empty_ring(n)
    for place in range(len(order)):
        add_hub(costs, ring, order[place], place - 1)
    ring.pending[:] = True
    frozen = np.zeros(n, np.bool_)
    accepted = empty_ring(n)
    accepted_cost = np.inf
    best = order
    best_cost = np.inf
    for kick in range(kicks + 1):
        if kick > 0:
            _kick(costs, ring, frozen)
            descend(costs, ring, frozen)
            for v in range(n):  # now the kick itself may be undone
                ring.pending[v] = frozen[v]
                frozen[v] = False
        descend(costs, ring, frozen)
        cost = ring_cost(costs, ring)
        if cost < best_cost:
            best = ring.order[: ring.size[0]].copy()
            best_cost = cost
        if time_is_up():
            break
        if cost <= max(accepted_cost, best_cost * (1 + loss)):
            copy_ring(ring, accepted)
            accepted_cost = cost
        else:
            copy_ring(accepted, ring)
    return best


@kernel
def _kick(costs: Costs, ring: Ring, frozen: Bools) -> None:
    """At random: swap two adjacent segments (a double bridge), drop a run of hubs, or add hubs.

    A node that changes its role is frozen, or the descent would just change it back.
    """
    size = ring.size[0]
    kind = _random_below(3)
    place = _random_below(size)
    if kind == SWAP_SEGMENTS:
        longest = min(size // 3, MAX_SWAPPED)
        first_length = 1 + _random_below(longest)
        second_length = 1 + _random_below(longest)
        reverse(ring, place, first_length)
        reverse(ring, place + first_length, second_length)
        reverse(ring, place, first_length + second_length)
    elif kind == DROP_HUBS:
        for _ in range(1 + _random_below(MAX_DROPPED)):
            v = hub_at(ring, place)
            if ring.size[0] > 3 and v != costs.depot:
                drop_hub(costs, ring, v)
                frozen[v] = True
    elif kind == ADD_HUBS:
        for _ in range(1 + _random_below(MAX_ADDED)):
            v = _random_below(len(frozen))
            if ring.position[v] < 0:
                after = cheapest_insertion(costs.link, ring.order, ring.size[0], v)[1]
                add_hub(costs, ring, v, after)
                frozen[v] = True


@kernel
def _random_below(limit: int) -> int:
    return np.random.randint(0, limit)  # noqa: NPY002 (numba's own generator)
