"""Improve a tree of plain MBV by solving the problem exactly on some of the links.

With the links of an LP solution and of a tree, this is the relaxation induced neighbourhood search
(RINS) of Danna, Rothberg and Le Pape (2005).
"""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Bools, Ints
from survnet.mip.parallel.lns import Regions
from survnet.mip.search import Search, Watch
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.preprocessing.contraction import drop_redundant_links

# Subproblems are limited by the engine's rounds of cuts, which are the same in every run.
RINS_ROUNDS = 30
REGION_ROUNDS = 15
REGION_SIZE = 500  # nodes; such a subproblem takes about 0.2 s
REGION_COVER = 1.5  # how many regions of one sweep hold a node, on average

Solver = Callable[[GmbvInstance, Search, float, bool], None]
"""Solves plain MBV for at most so many rounds of cuts, with a dive or without."""


class Neighbourhoods:
    """The subproblems of one instance. The links of each must connect all nodes."""

    def __init__(self, instance: GmbvInstance, solve: Solver, search: Search) -> None:
        self._instance, self._solve, self._search = instance, solve, search
        random = np.random.default_rng(search.settings.seed)
        self._regions = Regions(instance.n, instance.ends, random)

    def rins(self, support: Ints, tree: Ints) -> None:
        self._improve(np.union1d(support, tree), RINS_ROUNDS, dives=True)

    def rins_by_regions(self, support: Ints) -> bool:
        """Add the support to the incumbent in one region after another. Says if that has gained."""
        instance, search = self._instance, self._search
        objective = search.objective
        for _ in range(math.ceil(REGION_COVER * instance.n / REGION_SIZE)):
            if search.best is not None and search.remaining > 0:
                is_inside = self._regions.draw(REGION_SIZE)[instance.ends[support]].all(axis=1)
                links = np.union1d(search.best, support[is_inside])
                self._improve(links, REGION_ROUNDS, dives=False)
        return search.objective < objective

    def solve_region(self, tree: Ints, region: Bools, search: Search) -> tuple[Ints, float] | None:
        """The subproblem of a heuristic worker, on the tree and all links of the region."""
        links = np.union1d(tree, np.flatnonzero(region[self._instance.ends].all(axis=1)))
        return self._best_tree(links, search, math.inf, dives=True)

    def _improve(self, links: Ints, max_rounds: int, dives: bool) -> None:
        search = self._search
        if search.closed:
            return
        # Within a callback, Gurobi would need a second licence.
        settings = replace(
            search.settings, engine="scip", time_limit=search.remaining, gap=0.0, watch=Watch()
        )
        inner = Search(settings, search.step)
        inner.offer(np.empty(0, np.int64), search.objective)  # no tree, only a cutoff
        found = self._best_tree(links, inner, max_rounds, dives)
        search.statistics.add_iterations_of(inner.statistics)
        if found is not None:
            search.offer(*found)

    def _best_tree(
        self, links: Ints, search: Search, max_rounds: float, dives: bool
    ) -> tuple[Ints, float] | None:
        instance = self._instance
        part = drop_redundant_links(replace(instance, ends=instance.ends[links]))
        self._solve(part, search, max_rounds, dives)
        if search.best is None or len(search.best) == 0:
            return None
        pair_number = np.array([instance.n, 1])
        is_used = np.isin(instance.ends @ pair_number, part.ends[search.best] @ pair_number)
        return instance.priced(np.flatnonzero(is_used))
