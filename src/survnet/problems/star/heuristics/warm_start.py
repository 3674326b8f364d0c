"""The primal heuristics of `best`: local search on rings, and then on general backbones."""

import math
from functools import cached_property, partial

import numpy as np

from survnet.core.options import Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.star.heuristics.construction import backbone_on, ring_by_detours
from survnet.problems.star.heuristics.ear_rounding import adapt_to_lp_solution, round_by_ears
from survnet.problems.star.heuristics.grasp import Grasp
from survnet.problems.star.heuristics.ring_search import RingSearch
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.preprocessing import feasible_blocks

KICKS_PER_NODE = 20  # in one ring search; more find better rings, but delay the bound
FULL_EFFORT_NODES = 40  # a smaller network has fewer local optima, and gets fewer kicks per node
TIME_SHARE = 0.3  # the fraction of the remaining time that one call may take
SPARSE = 0.1  # below this density, a tour of all nodes would use many missing links
FIRST_KICKS = 0.4  # the two searches before the LP each get this fraction of the kicks
LATER_KICKS = 0.1  # ring searches from later LP points get this fraction of the kicks
NODES_PER_SEARCH = 30  # on a large network, a tree node takes far longer than such a search
CLOSE_GAP = 1e-3  # below this relative gap, so does the search from the first point
HUB_THRESHOLD = 0.5  # the β of Algorithm 1


class WarmStart:
    """Offers backbones to the search. `options` are those of `best`."""

    def __init__(self, instance: StarInstance, search: Search, options: Options) -> None:
        self.instance = instance
        self.search = search
        self.rings = RingSearch(instance, search)
        effort = min(1, instance.n / FULL_EFFORT_NODES) ** 2
        kicks = math.ceil(effort * KICKS_PER_NODE * instance.n)
        self.kicks = kicks if options["iterated_local_search"] else 0
        self._descends = options["descent"]
        self._points = 0  # that have been rounded

    @cached_property
    def grasp(self) -> Grasp:
        """The local search for general backbones, set up lazily so as not to delay a ring."""
        return Grasp(self.instance, self.rings.random, lambda: self.search.done)

    def from_scratch(self) -> None:
        """Search for a ring from two starts. For a star, then try general backbones."""
        instance = self.instance
        search = self.search
        until = search.elapsed + TIME_SHARE * search.remaining
        if np.count_nonzero(np.isfinite(instance.link)) < SPARSE * instance.n**2:
            order = ring_by_detours(instance, next(feasible_blocks(instance)))
            if order is not None:
                self.rings.improve_ring(order, self.kicks, until)
        kicks = int(FIRST_KICKS * self.kicks)
        # Sparse graphs need many hubs to close a ring, and expensive links favour few.
        all_hubs = np.flatnonzero(instance.may_be_hub())
        no_hubs = np.empty(0, np.int64)  # `improve` then draws three
        if search.best is None or not (search.elapsed > until or search.done):
            search.overlap(partial(self.rings.improve, all_hubs, kicks, until), instance.n)
        if not (search.elapsed > until or search.done):
            self.rings.improve(no_hubs, kicks, until)
        search.await_heuristics()
        if instance.ring:
            return
        if search.best is None:
            self._descend(self.grasp.fallback(search))
        elif not search.done:
            self._descend(search.best)

    def from_lp(self, h: Floats, x_matrix: Floats) -> None:
        """Round an LP point by Algorithm 1. The first few also start a ring search.

        Of the later ones, those do whose number is a power of two.
        """
        search = self.search
        self._points += 1
        if self._points * NODES_PER_SEARCH <= self.instance.n or self._points.bit_count() == 1:
            discounted = self.rings.costs.link * (1 - x_matrix)
            until = search.elapsed + TIME_SHARE * search.remaining
            is_close = search.objective - search.bound < CLOSE_GAP * abs(search.objective)
            kicks = (
                self.kicks if self._points == 1 and not is_close else int(LATER_KICKS * self.kicks)
            )
            hubs = np.flatnonzero(h > HUB_THRESHOLD)
            search.overlap(partial(self.rings.improve, hubs, kicks, until, discounted), len(h))
        if search.done:
            return
        backbone = round_by_ears(self.instance, h, x_matrix, HUB_THRESHOLD, self.rings.random)
        if not self.instance.ring:
            if backbone is None:
                backbone = backbone_on(self.instance, h >= HUB_THRESHOLD)
            if backbone is not None:
                backbone = adapt_to_lp_solution(self.instance.n, backbone, x_matrix)
        if backbone is not None:
            self._descend(backbone)

    def _descend(self, backbone: Ints) -> None:
        """Offer the local optimum that the GRASP's moves reach from `backbone`."""
        if self._descends:
            with self.search.limited_to(TIME_SHARE * self.search.remaining):
                backbone = self.grasp.descend(self.grasp.full_problem, backbone)
        self.search.offer(backbone, self.instance.cost(backbone))
