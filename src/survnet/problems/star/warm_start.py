"""The primal side of `best`: rings by local search, then moves that leave the ring shape."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.star.ear_rounding import round_by_ears
from survnet.problems.star.grasp import Grasp
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.ring_search import RingSearch

RESTARTS = 6
KICKS_PER_NODE = 20
TIME_SHARE = 0.3
THRESHOLDS = (0.3, 0.5, 0.7)


class WarmStart:
    """Offers backbones to the search."""

    def __init__(self, instance: StarInstance, search: Search) -> None:
        self.instance, self.search = instance, search
        self.rings = RingSearch(instance, search)
        self.general = Grasp(instance, self.rings.random, lambda: search.done)

    def from_scratch(self) -> None:
        instance, search = self.instance, self.search
        until = search.elapsed + TIME_SHARE * search.remaining
        candidates = np.flatnonzero(instance.may_be_hub())
        for restart in range(RESTARTS):
            # Sparse graphs need many hubs to close a ring, and dear links need few.
            hubs = candidates if restart % 2 == 0 else candidates[:0]
            self.rings.improve(hubs, KICKS_PER_NODE * instance.n, until)
            if search.elapsed > until or search.done:
                break
        if not instance.ring:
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
            backbone = self.general.descend(self.general.whole, backbone)
            self.search.offer(backbone, self.instance.cost(backbone))
