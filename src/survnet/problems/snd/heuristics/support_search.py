"""Solve the problem on the links that an LP point or the incumbent uses.

Most nodes of that subgraph have degree 2, so the reductions shrink it to a small instance. The idea
is that of RINS (Danna, Rothberg and Le Pape 2005).
"""

from collections.abc import Callable
from dataclasses import replace

from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import SndInstance, origin_of, original_links
from survnet.problems.snd.preprocessing.reductions import reduce

MIN_VALUE = 0.02  # of a link in the point; a first-order point has many smaller ones
MAX_LPS = 100  # of one search, which is a limit that does not depend on the machine

Solver = Callable[[SndInstance, Search], None]


def search_support(builder: Builder, z: Floats, solve: Solver) -> None:
    """Offer the networks that `solve` finds on the incumbent's links and those with large z."""
    instance, search = builder.instance, builder.search
    is_kept = z >= MIN_VALUE
    for network in (search.best, *builder.local_optima):
        is_kept[network] = True
    itself = origin_of(replace(instance, origin=None))
    reduced = reduce(replace(instance, origin=itself).keeping(is_kept))

    def offer(network: Ints) -> None:
        search.offer(*instance.evaluate(original_links(reduced, network)))

    inner = _RestrictedSearch(search, offer)
    solve(reduced, inner)
    search.statistics.add_iterations_of(inner.statistics)
    search.statistics.add("support_searches", 1)


class _RestrictedSearch(Search):
    """It prunes by its parent's incumbent and passes its solutions on, but never its bound."""

    def __init__(self, parent: Search, offer: Callable[[Ints], None]) -> None:
        super().__init__(replace(parent.settings, threads=1, gap=0.0), parent.step)
        self._parent = parent
        self._offer = offer

    @property
    def remaining(self) -> float:
        return self._parent.remaining if self.statistics.counts.get("lps", 0) < MAX_LPS else 0.0

    @property
    def cutoff(self) -> float:
        return self._parent.cutoff

    def offer(self, solution: Ints, cost: float) -> bool:
        if self._parent.may_improve(cost):
            self._offer(solution)
        return super().offer(solution, cost)
