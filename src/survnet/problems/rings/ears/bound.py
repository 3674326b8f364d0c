"""From any multipliers of the LP over ears to a valid bound, and to the ears that the LP lacks."""

import math
from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, adjacency
from survnet.problems.rings.ears.columns import Ears, single_links
from survnet.problems.rings.ears.paths import EarGraph
from survnet.problems.rings.ears.pricing import EXACT, price_ears
from survnet.problems.rings.ears.prizes import prizes_of
from survnet.problems.rings.ears.rows import EarRows
from survnet.problems.rings.instance import RingsInstance
from survnet.tolerances import rounding_error


class PricingResult(NamedTuple):
    """What one pricing found.

    Attributes:
        estimate: Of the LP's value over all ears, or -inf if the search ran out of steps.
        bound: A valid one, which is near the estimate. It is -inf after a heuristic search.
    """

    ears: Ears
    estimate: float
    bound: float
    steps: int


class Pricer:
    """Prices the ears on some links.

    Args:
        min_gain: An ear is returned only if its reduced cost is below minus this.
    """

    def __init__(self, instance: RingsInstance, root: int, allowed: Bools, min_gain: float):
        self.instance = instance
        self.root = root
        self.min_gain = min_gain
        links = np.flatnonzero(allowed)
        self.links = links[np.argsort(instance.cost[links], kind="stable")]
        self.ends = instance.ends[self.links]
        self.links_at = adjacency(instance.n, self.ends)
        self.max_further_visits = np.maximum(np.diff(self.links_at.start) // 2 - 1, 0)
        self.length = self._between_nodes(instance.length[self.links])

    def price(
        self, cuts: EarRows, multipliers: Floats, coarseness: int, uses_tails: bool, max_steps: int
    ) -> PricingResult:
        """Make the multipliers feasible for the dual over all ears, and add up its objective.

        A link whose ear of one link has d < 0 is made that much heavier, which is a multiplier on
        x_e ≤ 1. The search then lowers π until no longer ear has d < 0. If that takes a node's own
        multiplier below zero, it is one on y(ears with inner node v) ≤ |δ(v)| / 2.
        """
        instance, n = self.instance, self.instance.n
        on_nodes, of_row = cuts.split(multipliers)
        weight = (instance.cost - of_row @ cuts.on_links)[self.links]
        deficit = np.maximum(-weight, 0.0)

        weights = self._between_nodes(weight + deficit)
        graph = EarGraph(
            self.links_at, weights, self.length, instance.distance, instance.limit, self.root
        )
        prizes = prizes_of(cuts.parts, cuts.closing, cuts.through, on_nodes, self.root)
        ears, values, steps_left = price_ears(graph, prizes, coarseness, uses_tails, max_steps)

        lone_links = single_links(self.ends[deficit > self.min_gain])
        ears = np.concatenate((_distinct(ears[values < -self.min_gain]), lone_links))
        if steps_left < 0:
            return PricingResult(ears, -math.inf, -math.inf, max_steps)
        terms = np.concatenate((prizes.own, (multipliers * cuts.sides)[n - 1 :], -deficit))
        size = np.abs(terms).sum() + np.abs(multipliers).sum()
        estimate = float(terms.sum() - rounding_error(size))
        bound = estimate + float((np.minimum(prizes.own, 0) * self.max_further_visits).sum())
        return PricingResult(
            ears, estimate, bound if coarseness == EXACT else -math.inf, max_steps - steps_left
        )

    def _between_nodes(self, of_link: Floats) -> Floats:
        matrix = np.full((self.instance.n, self.instance.n), np.inf)
        matrix[self.ends, self.ends[:, ::-1]] = of_link[:, None]
        return matrix


def _distinct(ears: Ears) -> Ears:
    """One ear for each set of nodes, since most are found from both ends."""
    by_nodes = {nodes.tobytes(): k for k, nodes in enumerate(np.sort(ears))}
    return ears[list(by_nodes.values())]
