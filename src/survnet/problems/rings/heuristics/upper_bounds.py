"""Upper bounds: a first network, rounding, the tabu search and simulated annealing.

All count steps and not seconds, so that a seed gives the same run until the time limit ends it.
"""

import math

import numpy as np

from survnet.graph.arrays import Floats, Ints, adjacency
from survnet.mip.search import Search
from survnet.problems.rings.feasibility import (
    Subgraph,
    is_feasible,
    new_subgraph,
    prune,
    toggle_all,
)
from survnet.problems.rings.heuristics.construction import union_of_short_rings
from survnet.problems.rings.heuristics.moves import anneal, tabu_step
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.preprocessing import on_short_rings

TABU_ITERATIONS = 600  # as in section 7.7
CANDIDATES_PER_NODE = 14  # a move adds only these cheapest links at a node; more dilute the search
FINAL_TEMPERATURE = 0.02  # as a fraction of the incumbent's cost per node
STAGE_WORK = 4_000_000  # steps times nodes; after each stage, annealing offers its best network


class Heuristics:
    """The heuristics of one solve. Each offers what it finds to the search."""

    def __init__(self, instance: RingsInstance, search: Search) -> None:
        self.instance = instance
        self.search = search
        self.random_state = np.random.default_rng(search.settings.seed).integers(2**62, size=1)
        self.subgraph = new_subgraph(instance, np.empty(0, np.int64))
        self.cheapest = _cheapest_links(instance)

    def construct(self) -> None:
        """Prune a union of short rings. The instance must be feasible."""
        links = union_of_short_rings(self.instance)
        if links is None:
            raise RuntimeError("the construction found no network in a feasible instance")
        self._offer(links)
        self.prune_and_offer(links, drop_priority=self.instance.cost)

    def prune_and_offer(self, links: Ints, drop_priority: Floats) -> bool:
        """Whether these links are feasible. If so, they are pruned by priority and offered."""
        subgraph = self._subgraph_of(links)
        if not is_feasible(subgraph):
            return False
        prune(subgraph, links[np.argsort(-drop_priority[links], kind="stable")])
        self._offer(np.flatnonzero(subgraph.has))
        return True

    def tabu_search(self) -> None:
        """Run the tabu search from the incumbent."""
        cost = self.instance.cost
        subgraph = self._subgraph_of(self.search.best)
        tabu_until = np.zeros(self.instance.m, np.int64)
        for iteration in range(TABU_ITERATIONS):
            if self.search.done:
                return
            tabu_step(subgraph, cost, self.cheapest, tabu_until, iteration, self.random_state)
            self._offer(np.flatnonzero(subgraph.has))

    def annealing(self, start_temperature: float, steps: int, from_best: bool = True) -> None:
        """Run simulated annealing from the incumbent, or else from the most recent network."""
        search, instance = self.search, self.instance
        subgraph = self._subgraph_of(search.best) if from_best else self.subgraph
        stages = math.ceil(steps * instance.n / STAGE_WORK)
        cost_per_node = search.objective / instance.n or 1
        cooling = FINAL_TEMPERATURE / start_temperature
        for stage in range(stages):
            if search.done:
                return
            temperature = cost_per_node * start_temperature * cooling ** (stage / stages)
            links = anneal(
                subgraph,
                instance.cost,
                self.cheapest,
                temperature,
                temperature * cooling ** (1 / stages),
                steps // stages,
                self.random_state,
            )
            self._offer(links)

    def _subgraph_of(self, links: Ints | None) -> Subgraph:
        """The one subgraph that all heuristics share, set to these links."""
        toggle_all(self.subgraph, np.flatnonzero(self.subgraph.has))
        if links is not None:
            toggle_all(self.subgraph, links)
        return self.subgraph

    def _offer(self, links: Ints) -> None:
        """Hand F_K to the search, for a feasible set of links F."""
        if self.search.may_improve(float(self.instance.cost[links].sum())):
            self.search.offer(*self.instance.with_cost(on_short_rings(self.instance, links)))


def _cheapest_links(instance: RingsInstance) -> Ints:
    """Row v holds the cheapest links at node v in order of cost, and -1 where it has too few."""
    by_cost = np.argsort(instance.cost, kind="stable")
    start, _, rank = adjacency(instance.n, instance.ends[by_cost])
    width = min(CANDIDATES_PER_NODE, np.diff(start).max())
    slots = start[:-1, None] + np.arange(width)
    is_own_slot = slots < start[1:, None]
    return np.where(is_own_slot, by_cost[rank.take(slots, mode="clip")], -1)
