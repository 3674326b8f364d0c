"""Upper bounds: a first network, rounding, the tabu search and simulated annealing."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.moves import anneal, tabu_step
from survnet.problems.rings.preprocessing import on_short_rings
from survnet.problems.rings.web import Web, is_feasible, new_web, prune, toggle_all

CHOICES = 14  # a move takes its new links from so many cheapest at a node
TABU_ITERATIONS = 600
CHUNK = 4_000_000  # steps times nodes between two looks at the clock
COLD = 0.02  # temperatures are in mean costs of a link of the best network


class Heuristics:
    """All of them offer what they find to the search."""

    def __init__(self, instance: RingsInstance, search: Search) -> None:
        self.instance, self.search = instance, search
        self.state = np.random.default_rng(search.settings.seed).integers(2**62, size=1)
        self.web = new_web(instance, np.empty(0, np.int64))
        between = instance.link_between
        price = np.where(between >= 0, instance.cost[between], np.inf)
        self.by_cost = np.take_along_axis(between, price.argsort(axis=1, kind="stable"), axis=1)
        self.cheapest = self.by_cost[:, : min(CHOICES, (between >= 0).sum(axis=1).max())].copy()

    def start(self) -> None:
        """Prune the sparsest nearest-neighbour graph that is feasible."""
        count = 3
        while not self.round_up(np.setdiff1d(self.by_cost[:, :count], [-1]), self.instance.cost):
            count += 1 + count // 2

    def round_up(self, links: Ints, dislike: Floats) -> bool:
        """Prune these links, the most disliked first, if they are feasible."""
        if not is_feasible(web := self._holding(links)):
            return False
        prune(web, links[np.argsort(-dislike[links], kind="stable")])
        self._offer(np.flatnonzero(web.has))
        return True

    def tabu_search(self) -> None:
        web, free_from = self._holding(self.search.best), np.zeros(self.instance.m, np.int64)
        for iteration in range(TABU_ITERATIONS):
            if self.search.done:
                return
            tabu_step(web, self.instance.cost, self.cheapest, free_from, iteration, self.state)
            self._offer(np.flatnonzero(web.has))

    def annealing(self, hot: float, steps: int, from_best: bool = True) -> None:
        """Cool down from the best network, or else from the last one that was made."""
        search, n = self.search, self.instance.n
        web = self._holding(search.best) if from_best else self.web
        chunks = -(-steps * n // CHUNK)
        heats = np.geomspace(hot, COLD, chunks + 1) * (search.objective / n or 1)
        for k in range(chunks):
            if not search.done:
                span = heats[k], heats[k + 1], steps // chunks
                self._offer(anneal(web, self.instance.cost, self.cheapest, *span, self.state))

    def _holding(self, links: Ints | None) -> Web:
        toggle_all(self.web, np.flatnonzero(self.web.has))
        if links is not None:
            toggle_all(self.web, links)
        return self.web

    def _offer(self, links: Ints) -> None:
        if self.instance.cost[links].sum() < self.search.objective:
            self.search.offer(*self.instance.priced(on_short_rings(self.instance, links)))
