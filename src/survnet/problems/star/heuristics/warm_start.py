"""The primal heuristics of `best`: local search on rings, and then on general backbones."""

import math
from functools import cached_property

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

# All of these were chosen by trial. None affects a proof.
RESTARTS = 2  # of the ring search, from many hubs and from few by turns
KICKS_PER_NODE = 20  # in one ring search
FULL_EFFORT_NODES = 40  # a smaller network has fewer local optima, and gets fewer kicks a node
TIME_SHARE = 0.3  # of the time left, for one call; the rest is for the bound
SPARSE = 0.1  # with a smaller share of all links, a ring by insertion would miss many
LATER_KICKS = 0.1  # as a share of the first, for the ring searches from later LP points
THRESHOLDS = (0.3, 0.5, 0.7)  # the values of β with which Algorithm 1 rounds LP points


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
        """Search for a ring from several starts. For a star, then try general backbones."""
        instance = self.instance
        search = self.search
        until = search.elapsed + TIME_SHARE * search.remaining
        candidates = np.flatnonzero(instance.may_be_hub())
        no_hubs = np.empty(0, np.int64)  # `improve` then draws three
        if np.count_nonzero(np.isfinite(instance.link)) < SPARSE * instance.n**2:
            order = ring_by_detours(instance, next(feasible_blocks(instance)))
            if order is not None:
                self.rings.improve_ring(order, self.kicks, until)
        for restart in range(RESTARTS):
            has_tried = restart > 0 or search.best is not None
            if has_tried and (search.elapsed > until or search.done):
                break
            # Sparse graphs need many hubs to close a ring, and dear links need few.
            hubs = candidates if restart % 2 == 0 else no_hubs
            self.rings.improve(hubs, self.kicks, until)
        if instance.ring:
            return
        if search.best is None:
            self._descend(self.grasp.fallback(search))
        elif not search.done:
            self._descend(search.best)

    def from_lp(self, h: Floats, x_matrix: Floats) -> None:
        """Round a point by Algorithm 1 and, ever more rarely, to a ring to search from."""
        search = self.search
        self._points += 1
        if self._points.bit_count() == 1:
            discounted = self.rings.costs.link * (1 - x_matrix)
            until = search.elapsed + TIME_SHARE * search.remaining
            kicks = self.kicks if self._points == 1 else int(LATER_KICKS * self.kicks)
            self.rings.improve(np.flatnonzero(h > 0.5), kicks, until, discounted)
        in_turn = THRESHOLDS[self._points % len(THRESHOLDS)]
        for threshold in THRESHOLDS if self._points == 1 else [in_turn]:
            if search.done:
                return
            backbone = round_by_ears(self.instance, h, x_matrix, threshold, self.rings.random)
            if not self.instance.ring:
                if backbone is None:
                    backbone = backbone_on(self.instance, h >= threshold)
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
