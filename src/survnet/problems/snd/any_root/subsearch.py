"""The search of one rooted subproblem, which shares the incumbent of the search over all roots."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from survnet.core.checking import as_written, total
from survnet.graph.arrays import Ints
from survnet.mip.search import Search
from survnet.problems.snd.any_root.instance import UnrootedInstance
from survnet.problems.snd.any_root.valid_roots import valid_root
from survnet.problems.snd.heuristics.pruning import drop_branches
from survnet.problems.snd.instance import SndInstance, original_links


@dataclass(frozen=True)
class Subproblem:
    """A rooted instance on a subgraph of `parent`.

    Attributes:
        root: The root's index in `parent`.
        links: For each link of the instance's origin, its number in `parent`.
    """

    parent: UnrootedInstance
    root: int
    instance: SndInstance
    links: Ints

    def links_in_parent(self, solution: Ints) -> Ints:
        return self.links[original_links(self.instance, solution)]

    def exact_cost(self, solution: Ints) -> Fraction:
        parent, links = self.parent, self.links_in_parent(solution)
        inside = np.union1d(parent.ends[links], [self.root])
        return as_written(total(np.r_[parent.cost[links], -parent.prize[inside]].tolist()))

    def solution_of_parent(self, solution: Ints) -> tuple[Ints, float] | None:
        """The network in the unrooted instance, and its objective; None if it has no valid root.

        Unprofitable subtrees are removed, since one might end at the midpoint of a duct.
        """
        parent, links = self.parent, self.links_in_parent(solution)
        kept = drop_branches(parent.ends[links], parent.cost[links], parent.prize.copy(), self.root)
        links, objective = parent.rooted_at(self.root).evaluate(links[kept])
        root = self.root if self.instance.nodes_fail else valid_root(parent, links, self.root)
        return None if root is None else (np.r_[root, links], objective)


class Subsearch(Search):
    """A search that prunes by the incumbent of its parent, and reports improvements to it at once.

    Args:
        report_bound: Receives each lower bound on the networks that beat the parent's incumbent.
    """

    def __init__(
        self,
        parent: Search,
        subproblem: Subproblem,
        seconds: float,
        report_bound: Callable[[float], None],
    ) -> None:
        super().__init__(
            replace(parent.settings, time_limit=seconds),
            parent.step,
            prizes=-subproblem.parent.trivial_bound,
            exact_cost=subproblem.exact_cost,
            rescaling=parent.rescaling,
        )
        self._parent = parent
        self._subproblem = subproblem
        self._report_bound = report_bound

    @property
    def _leads(self) -> bool:
        """Whether the incumbent beats the parent's, which only that of a relaxation can."""
        is_relaxation = not self._subproblem.instance.nodes_fail
        return is_relaxation and not self._parent.prunes(self.objective)

    @property
    def cutoff(self) -> float:
        return super().cutoff if self._leads else self._parent.cutoff

    @property
    def _min_pruned_bound(self) -> float:
        return super()._min_pruned_bound if self._leads else self._parent._min_pruned_bound

    def meets_gap_limit(self, bound: float) -> bool:
        return self.prunes(bound) or (self.settings.gap > 0 and self._parent.meets_gap_limit(bound))

    def offer(self, solution: Ints, cost: float) -> bool:
        # The parent comes first, since its incumbent decides whether this search is closed.
        is_promising = cost - self._parent.tolerance(cost) < self._parent.objective
        if is_promising and (network := self._subproblem.solution_of_parent(solution)):
            self._parent.offer(*network)
        is_better = super().offer(solution, cost)
        self._pass_bound_on()
        return is_better

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(bound)
        self._pass_bound_on()

    def in_parent(self, solution: Ints, cost: float) -> tuple[Ints, float]:
        """Map a worker's solution to the parent for checking, or fall back on its incumbent."""
        assert self._parent.best is not None
        incumbent = self._parent.best, self._parent.objective
        return self._subproblem.solution_of_parent(solution) or incumbent

    def _pass_bound_on(self) -> None:
        if self._leads:  # the parent must not apply the tolerance a second time
            self._report_bound(self.bound - self.tolerance(self.objective))
        else:
            self._report_bound(math.inf if self.closed else self.bound)
