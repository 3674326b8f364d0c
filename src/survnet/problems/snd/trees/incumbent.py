"""The interface between a tree problem, which has integer costs, and the `Search`."""

import math
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints, adjacency
from survnet.mip.numerics.objective_step import in_steps
from survnet.mip.search import Search
from survnet.problems.snd.bounds.distances import distances_from
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.trees.leaves import with_leaves_marked
from survnet.problems.snd.trees.problem import TreeProblem
from survnet.tolerances import PAIRWISE_ROUNDING

EXACT_BITS = 52  # the first tree costs less than 2^52 units, so sums up to twice that are exact


class Incumbent:
    """Scales costs to integers, and reports trees and bounds to the search.

    The unit is the greatest common step of the amounts. If there is none, or if sums would not be
    exact in doubles, it is a small power of two and amounts are rounded down. In both cases, a
    lower bound in units is valid for the instance.

    With prizes, each customer v gives its place to a new terminal. That has a link to v which costs
    M_v, and one to the root r which costs M_v + p_v and stands for losing the prize. Since
    M_v > d(r, v), the new terminal is a leaf of every optimal tree.

    Attributes:
        problem: The instance in units, without the links that cost more than the first network.
        cost: The cost of the best tree so far, in units. It includes the prizes that are lost.
        links: That tree, as the original links of `problem`.
    """

    def __init__(self, instance: SndInstance, search: Search) -> None:
        assert search.best is not None
        self.instance = instance
        self.search = search
        distance: Floats = np.zeros(instance.n)
        if instance.collects_prizes:
            graph = adjacency(instance.n, instance.ends)
            distance = distances_from(graph, instance.cost, np.array([instance.root]))
        has_prize = (instance.prize > 0) & np.isfinite(distance)
        has_prize[instance.root] = False
        customers = np.flatnonzero(has_prize)
        self._constant = -math.fsum([*instance.prize[customers], instance.prize[instance.root]])

        is_lost = has_prize.copy()
        is_lost[instance.ends[search.best]] = False
        first_cost = instance.cost[search.best].sum() + instance.prize[is_lost].sum()
        largest_sum = first_cost + distance[customers].sum()
        amounts = np.r_[instance.cost, instance.prize[customers]]
        units, self.unit, self._is_exact = _in_units(instance, amounts, largest_sum)
        cost, prize = units[: instance.m], units[instance.m :]
        self.cost = float(cost[search.best].sum() + prize[is_lost[customers]].sum())
        self.links = search.best
        if instance.collects_prizes:
            problem = _with_prizes_as_leaves(instance, cost, customers, prize)
        else:
            problem = TreeProblem.of(instance.ends, cost, instance.pairwise_requirement() > 0)
            problem = with_leaves_marked(problem)
        self.problem = problem.keeping(problem.cost <= self.cost - problem.offset)

    @property
    def is_precise(self) -> bool:
        """Whether the best tree in units is the best in the search's amounts too.

        If not, the reductions may have deleted a better tree that is no cheaper in units, and a
        bound on what is left holds only through `raise_bound`. Amounts without a step may be
        rounded by as much as their sum is anyway.
        """
        search = self.search
        noise = 0.0 if search.step else PAIRWISE_ROUNDING * search.size(search.objective)
        return self._is_exact or self.unit <= noise

    def objective(self, units: float) -> float:
        """The search's value for a cost in units."""
        return units * self.unit + self._constant

    def limit(self, problem: TreeProblem) -> float:
        """The highest cost of a tree of `problem` that would improve on the incumbent."""
        cutoff = float(np.floor((self.search.cutoff - self._constant) / self.unit))
        return min(self.cost - 1, cutoff) - problem.offset

    def design(self, problem: TreeProblem, tree: Ints) -> tuple[Ints, float]:
        links = np.unique(problem.original_links(tree))
        return self.instance.evaluate(links[links < self.instance.m])

    def offer(self, problem: TreeProblem, tree: Ints) -> None:
        cost = problem.offset + float(problem.cost[tree].sum())
        if cost < self.cost:
            self.cost, self.links = cost, problem.original_links(tree)
            self.search.offer(*self.design(problem, tree))

    def raise_bound(self, problem: TreeProblem, bound: float) -> None:
        """Report a bound for `problem`, which contains an optimum if one beats the incumbent."""
        self.search.raise_bound(self.objective(min(problem.offset + bound, self.cost)))


def _in_units(
    instance: SndInstance, amounts: Floats, largest_sum: float
) -> tuple[Floats, float, bool]:
    """The amounts as integers, their unit, and whether that divides them.

    Amounts far above `largest_sum` may be lowered.
    """
    unit = math.ldexp(1, max(math.frexp(largest_sum)[1] - EXACT_BITS, -1074))
    is_positive = amounts > 0
    units = np.floor(np.minimum(amounts, 2 * largest_sum) / unit)
    if instance.origin and instance.has_safe_sums and (step := instance.cost_step()) >= unit:
        return np.rint(amounts / step), step, True  # sums of decimals miss their multiple slightly
    if (fixed := in_steps(amounts[is_positive])) is not None and fixed[1] >= unit:
        units[is_positive] = fixed[0]
        return units, float(fixed[1]), True
    return units, unit, False


def _with_prizes_as_leaves(
    instance: SndInstance, cost: Floats, customers: Ints, prize: Floats
) -> TreeProblem:
    """The new links follow the instance's own. The offset takes the costs M_v off again."""
    root = np.array([instance.root])
    toll = distances_from(adjacency(instance.n, instance.ends), cost, root)[customers] + 1
    leaves = instance.n + np.arange(len(customers))
    ends = np.r_[instance.ends, np.c_[customers, leaves], np.c_[root.repeat(len(leaves)), leaves]]
    is_leaf = np.arange(instance.n + len(leaves)) >= instance.n
    is_terminal = is_leaf.copy()
    is_terminal[root] = True
    problem = TreeProblem.of(ends, np.r_[cost, toll, toll + prize], is_terminal)
    return replace(problem, is_leaf=is_leaf, offset=-float(toll.sum()))
