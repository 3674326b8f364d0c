"""The interface between a tree problem, which has integer costs, and the `Search`."""

import math

import numpy as np

from survnet.graph.arrays import Ints
from survnet.mip.numerics.objective_step import in_steps
from survnet.mip.search import Search
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.trees.problem import TreeProblem

EXACT_BITS = 52  # the first tree costs less than 2^52 units, so sums up to twice that are exact


class Incumbent:
    """Scales costs to integers, and reports trees and bounds to the search.

    The unit is the greatest common step of the costs. If there is none, or if sums would not be
    exact in doubles, it is a small power of two and costs are rounded down. In both cases, a lower
    bound in units is valid for the instance.

    Attributes:
        problem: The instance in units, without the links that cost more than the first network.
        cost: The cost of the best tree so far, in units.
    """

    def __init__(self, instance: SndInstance, search: Search) -> None:
        assert search.best is not None
        self.instance = instance
        self.search = search
        self.unit = math.ldexp(1, max(math.frexp(search.objective)[1] - EXACT_BITS, -1074))
        affordable = np.minimum(instance.cost, 2 * search.objective)
        units = np.floor(affordable / self.unit)
        is_positive = instance.cost > 0
        if (fixed := in_steps(instance.cost[is_positive])) is not None and fixed[1] >= self.unit:
            units[is_positive], self.unit = fixed[0], float(fixed[1])
        self.cost = float(units[search.best].sum())
        problem = TreeProblem.of(instance.ends, units, instance.pairwise_requirement() > 0)
        self.problem = problem.keeping(problem.cost <= self.cost)

    def limit(self, problem: TreeProblem) -> float:
        """The highest cost of a tree of `problem` that would improve on the incumbent."""
        cutoff = float(np.floor(self.search.cutoff / self.unit))
        return min(self.cost - 1, cutoff) - problem.offset

    def design(self, problem: TreeProblem, tree: Ints) -> tuple[Ints, float]:
        return self.instance.evaluate(np.unique(problem.original_links(tree)))

    def offer(self, problem: TreeProblem, tree: Ints) -> None:
        cost = problem.offset + float(problem.cost[tree].sum())
        if cost < self.cost:
            self.cost = cost
            self.search.offer(*self.design(problem, tree))

    def raise_bound(self, problem: TreeProblem, bound: float) -> None:
        """Report a bound for `problem`, which contains an optimum if one beats the incumbent."""
        self.search.raise_bound(min(problem.offset + bound, self.cost) * self.unit)
