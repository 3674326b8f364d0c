"""The primal side of `best`: rings by local search, then moves that leave the ring shape."""

from functools import cached_property

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.star.construction import ring_by_detours
from survnet.problems.star.ear_rounding import round_by_ears
from survnet.problems.star.grasp import Grasp
from survnet.problems.star.instance import StarInstance, host_blocks
from survnet.problems.star.ring_search import RingSearch

RESTARTS = 6
KICKS_PER_NODE = 20
TIME_SHARE = 0.3
SPARSE = 0.1  # with a smaller share of all links, a ring by insertion would miss many
THRESHOLDS = (0.3, 0.5, 0.7)


class WarmStart:
    """Offers backbones to the search."""

    def __init__(self, instance: StarInstance, search: Search) -> None:
        self.instance, self.search = instance, search
        self.rings = RingSearch(instance, search)

    @cached_property
    def general(self) -> Grasp:
        """The moves for any shape. On a large graph, setting them up should not delay a ring."""
        return Grasp(self.instance, self.rings.random, lambda: self.search.done)

    def from_scratch(self) -> None:
        instance, search = self.instance, self.search
        until = search.elapsed + TIME_SHARE * search.remaining
        candidates = np.flatnonzero(instance.may_be_hub())
        kicks = KICKS_PER_NODE * instance.n
        if np.count_nonzero(np.isfinite(instance.link)) < SPARSE * instance.n**2:
            order = ring_by_detours(instance, next(host_blocks(instance)))
            if order is not None:
                self.rings.improve_ring(order, kicks, until)
        for restart in range(RESTARTS):
            has_tried = restart > 0 or search.best is not None
            if has_tried and (search.elapsed > until or search.done):
                break
            # Sparse graphs need many hubs to close a ring, and dear links need few.
            hubs = candidates if restart % 2 == 0 else candidates[:0]
            self.rings.improve(hubs, kicks, until)
        if not instance.ring and (search.best is None or not search.done):
            self._polish(self.general.fallback(search) if search.best is None else search.best)

    def from_lp(self, hub_values: Floats, link_values: Floats) -> None:
        """Round a fractional point, given as its h and its matrix of x."""
        instance, search, rings = self.instance, self.search, self.rings
        guide = rings.costs.link * (1 - link_values)
        until = search.elapsed + TIME_SHARE * search.remaining
        rings.improve(np.flatnonzero(hub_values > 0.5), KICKS_PER_NODE * instance.n, until, guide)
        for threshold in THRESHOLDS:
            if not search.done:
                self._polish(
                    round_by_ears(instance, hub_values, link_values, threshold, rings.random)
                )

    def _polish(self, backbone: Ints | None) -> None:
        if backbone is not None:
            with self.search.limited_to(TIME_SHARE * self.search.remaining):
                backbone = self.general.descend(self.general.whole, backbone)
            self.search.offer(backbone, self.instance.cost(backbone))
