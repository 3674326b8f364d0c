"""From any multipliers of the LP over ears to a valid bound, and to the ears that the LP lacks."""

import math
from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, adjacency
from survnet.problems.rings.ears.columns import Ears, single_links
from survnet.problems.rings.ears.joining import FAILED, Partitions
from survnet.problems.rings.ears.master import Cuts
from survnet.problems.rings.ears.paths import EarGraph
from survnet.problems.rings.ears.pricing import Prizes, price_ears
from survnet.problems.rings.instance import RingsInstance
from survnet.tolerances import rounding_error


class PricingResult(NamedTuple):
    """What one pricing found.

    Attributes:
        estimate: Of the LP's value over all ears, or -inf if the search ran out of steps.
        bound: The same after an exact search, and -inf after a heuristic one.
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
        self.length = self._between_nodes(instance.length[self.links])

    def price(
        self, cuts: Cuts, multipliers: Floats, is_heuristic: bool, max_steps: int
    ) -> PricingResult:
        """Make the multipliers feasible for the dual over all ears, and add up its objective.

        A link whose ear of one link has d < 0 is made that much heavier, which is a multiplier on
        x_e ≤ 1. The search then lowers π until no longer ear has d < 0.
        """
        instance, n = self.instance, self.instance.n
        of_set, of_partition, of_row = cuts.split(multipliers)
        partitions, of_partition = cuts.partitions[of_partition > 0], of_partition[of_partition > 0]
        one, other = partitions[:, self.ends[:, 0]], partitions[:, self.ends[:, 1]]
        earned_alone = of_partition @ ((one != other) & (one != FAILED) & (other != FAILED))
        weight = (instance.cost - of_row @ cuts.on_links)[self.links]
        deficit = np.maximum(earned_alone - weight, 0.0)

        weights = self._between_nodes(weight + deficit)
        graph = EarGraph(
            self.links_at, weights, self.length, instance.distance, instance.limit, self.root
        )
        of_node = np.insert(of_set[: n - 1], self.root, 0.0)
        paying = n - 1 + np.flatnonzero(of_set[n - 1 :])
        prizes = _prizes(of_node, cuts.sets[paying], of_set[paying], partitions, of_partition)
        ears, values, steps_left = price_ears(graph, prizes, is_heuristic, max_steps)

        lone_links = single_links(self.ends[deficit > self.min_gain])
        ears = np.concatenate((_distinct(ears[values < -self.min_gain]), lone_links))
        if steps_left < 0:
            return PricingResult(ears, -math.inf, -math.inf, max_steps)
        terms = np.concatenate((prizes.of_node, (multipliers * cuts.sides)[n - 1 :], -deficit))
        size = np.abs(terms).sum() + np.abs(multipliers).sum()
        estimate = float(terms.sum() - rounding_error(size))
        return PricingResult(
            ears, estimate, -math.inf if is_heuristic else estimate, max_steps - steps_left
        )

    def _between_nodes(self, of_link: Floats) -> Floats:
        matrix = np.full((self.instance.n, self.instance.n), np.inf)
        matrix[self.ends, self.ends[:, ::-1]] = of_link[:, None]
        return matrix


def _prizes(
    of_node: Floats, sets: Bools, of_set: Floats, partitions: Partitions, of_partition: Floats
) -> Prizes:
    """The sets, and then each part of each partition as a set that pays wherever an ear ends."""
    n = len(of_node)
    part_counts = partitions.max(axis=1) + 1
    first_part = len(sets) + part_counts.cumsum() - part_counts
    holder, member = np.nonzero(sets)
    partition, node = np.nonzero(partitions != FAILED)
    holder = np.concatenate((holder, first_part[partition] + partitions[partition, node]))
    pairs = np.column_stack((np.concatenate((member, node)), n + holder))
    of_part = of_partition.repeat(part_counts)
    return Prizes(
        of_node=of_node,
        of_set=np.concatenate((of_set, of_part)),
        lost_if_ending=np.concatenate((of_set, np.zeros(len(of_part)))),
        of_failure=of_partition @ (partitions == FAILED),
        incidence=adjacency(n + len(sets) + len(of_part), pairs),
    )


def _distinct(ears: Ears) -> Ears:
    """One ear for each set of nodes, since most are found from both ends."""
    by_nodes = {nodes.tobytes(): k for k, nodes in enumerate(np.sort(ears))}
    return ears[list(by_nodes.values())]
