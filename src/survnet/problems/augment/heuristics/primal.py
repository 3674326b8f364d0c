"""The primal heuristic of Ljubić (2010), section 3.2: round, repair, and improve locally."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.problems.augment.heuristics.covering import cover, improve
from survnet.problems.augment.instance import AugmentInstance
from survnet.tolerances import INTEGRALITY

# The paper only says that repair favours cheap links. We sort by cost times a lognormal factor.
COST_NOISE = 0.4  # the σ of the factor's logarithm; more gives more varied but costlier repairs
ORDERS = 64  # such orders are drawn once and reused, because sorting would dominate the time
MAX_ORDER_ENTRIES = 100_000_000  # entries in all of those orders, which then take 800 MB


class PrimalHeuristic:
    """Makes locally optimal solutions from partial ones, with a bias towards cheap links."""

    def __init__(self, instance: AugmentInstance, seed: int) -> None:
        self.instance = instance
        self.random = np.random.default_rng(seed)
        link_count = len(instance.cost)
        order_count = min(ORDERS, 1 + MAX_ORDER_ENTRIES // (1 + link_count))
        self._orders = np.empty((order_count, link_count), np.int64)
        self._drawn = 0

    @property
    def orders(self) -> Ints:
        """A row for each of the random orders of the candidates that repairs have used so far."""
        return self._orders[: self._drawn]

    def round(self, x: Floats, threshold: float) -> Ints:
        """Start from the links with x ≥ threshold, and never drop one with x = 1."""
        given = np.flatnonzero(x >= threshold)
        return self.complete(given, keep=np.flatnonzero(x >= 1 - INTEGRALITY))

    def complete(self, given: Ints, keep: Ints) -> Ints:
        """Repair `given`, and drop redundant links other than `keep`."""
        instance = self.instance
        chosen = cover(instance.tree, instance.ends, given, self._cheap_order())
        return np.sort(improve(instance.tree, instance.ends, instance.cost, chosen, keep))

    def _cheap_order(self) -> Ints:
        """The candidates in one of the random orders that favour cheap links."""
        if self._drawn == len(self._orders):
            return self._orders[self.random.integers(self._drawn), :]
        cost = self.instance.cost
        order = np.argsort(cost * self.random.lognormal(0, COST_NOISE, len(cost)))
        self._orders[self._drawn] = order
        self._drawn += 1
        return order
