"""Between a tree problem, whose costs are whole, and the `Search`, which has the instance's."""

import math

import numpy as np

from survnet.graph.arrays import Ints
from survnet.mip.numerics.objective_step import in_steps
from survnet.mip.search import Search
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.trees.problem import TreeProblem

EXACT_BITS = 52  # the first tree costs less than 2^52 units, so sums up to twice that are exact


class Incumbent:
    """Counts costs in whole units, and tells the search of trees and bounds.

    The unit is the costs' step. If there is none, or doubles cannot count that far, it is a tiny
    power of two and costs are rounded down. Either way, a bound in units is one for the instance.

    Attributes:
        problem: The instance in units, without the links that are dearer than the first network.
        cost: That of the cheapest tree so far, in units.
    """

    def __init__(self, instance: SndInstance, search: Search) -> None:
        assert search.best is not None
        self.instance = instance
        self.search = search
        self.unit = math.ldexp(1, max(math.frexp(search.objective)[1] - EXACT_BITS, -1074))
        affordable = np.minimum(instance.cost, 2 * search.objective)
        units = np.floor(affordable / self.unit)
        is_priced = instance.cost > 0
        if (fixed := in_steps(instance.cost[is_priced])) is not None and fixed[1] >= self.unit:
            units[is_priced], self.unit = fixed[0], float(fixed[1])
        self.cost = float(units[search.best].sum())
        problem = TreeProblem.of(instance.ends, units, instance.pairwise_requirement() > 0)
        self.problem = problem.keeping(problem.cost <= self.cost)

    def limit(self, problem: TreeProblem) -> float:
        """The most that a tree of `problem` may cost, if it is to be better than the best."""
        cutoff = float(np.floor(self.search.cutoff / self.unit))
        return min(self.cost - 1, cutoff) - problem.paid

    def design(self, problem: TreeProblem, tree: Ints) -> tuple[Ints, float]:
        return self.instance.evaluate(np.unique(problem.original_links(tree)))

    def offer(self, problem: TreeProblem, tree: Ints) -> None:
        cost = problem.paid + float(problem.cost[tree].sum())
        if cost < self.cost:
            self.cost = cost
            self.search.offer(*self.design(problem, tree))

    def raise_bound(self, problem: TreeProblem, bound: float) -> None:
        """Record that no tree of `problem`, which holds an optimum or none better, costs less."""
        self.search.raise_bound(min(problem.paid + bound, self.cost) * self.unit)
