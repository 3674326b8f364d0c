"""Upper bounds: a first network, rounding, the tabu search and simulated annealing."""

import numpy as np

from survnet.graph.arrays import Floats, Ints, adjacency
from survnet.mip.search import Search
from survnet.problems.rings.construction import construct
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
        self.cheapest = _cheapest_links(instance)

    def start(self) -> None:
        """Prune a union of short rings. The instance must be feasible."""
        if (links := construct(self.instance)) is None:
            raise RuntimeError("the construction found no network in a feasible instance")
        self._offer(links)
        self.round_up(links, self.instance.cost)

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
        mean_cost, seconds, started = search.objective / n or 1, search.remaining, search.elapsed
        progress = 0.0  # from 0 to 1, by the steps or, if they are too slow, by the clock
        for chunk in range(chunks):
            if progress >= 1 or search.done:
                return
            heat = mean_cost * hot * (COLD / hot) ** progress
            span = heat, heat * (COLD / hot) ** (1 / chunks), steps // chunks
            self._offer(anneal(web, self.instance.cost, self.cheapest, *span, self.state))
            progress = max((chunk + 1) / chunks, (search.elapsed - started) / seconds)

    def _holding(self, links: Ints | None) -> Web:
        toggle_all(self.web, np.flatnonzero(self.web.has))
        if links is not None:
            toggle_all(self.web, links)
        return self.web

    def _offer(self, links: Ints) -> None:
        if self.search.may_improve(float(self.instance.cost[links].sum())):
            self.search.offer(*self.instance.priced(on_short_rings(self.instance, links)))


def _cheapest_links(instance: RingsInstance) -> Ints:
    """Row v holds the cheapest links at node v, rising, and -1 where it has too few."""
    by_cost = np.argsort(instance.cost, kind="stable")
    start, _, place = adjacency(instance.n, instance.ends[by_cost])
    slots = start[:-1, None] + np.arange(min(CHOICES, np.diff(start).max()))
    return np.where(slots < start[1:, None], by_cost[place.take(slots, mode="clip")], -1)
