"""The primal heuristic of plain MBV: round an LP solution, and anneal the tree."""

import math
from collections.abc import Callable

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.search import Search
from survnet.problems.gmbv.heuristics.rotations import Schedule, anneal_tree
from survnet.problems.gmbv.heuristics.rounding import round_to_trees
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.arborescence import link_values

FIRST_SCHEDULE = Schedule(0.85, 0.5, 7.0, 14.0)
# A rounded tree is annealed cold, so that it keeps what the LP knows.
PLANAR_SCHEDULE = Schedule(0.85, 0.5, 12.0, 17.0)
HUB_SCHEDULE = Schedule(0.5, 0.7, 20.0, 26.0)  # better where some nodes have a high degree
# Whether each run starts from the best tree and not from the rounded one, and its schedule.
RUNS = (
    (False, PLANAR_SCHEDULE),
    (False, HUB_SCHEDULE),
    (False, PLANAR_SCHEDULE),
    (True, PLANAR_SCHEDULE),
)
# Steps for each node. Those of the first run grow with the graph, and take about a tenth of the
# root LP's time. Later runs start short, since most small instances need only a few.
FIRST_STEPS_PER_NODE = 4
MAX_FIRST_STEPS = 20_000
STEPS_PER_RUN = 100
MAX_STEPS = 3000
MAX_FAILURES = 20  # runs in a row without a gain; after that, they get shorter again


class PrimalHeuristic:
    """Finds spanning trees of `graph`, and offers what `priced` makes of them to the search.

    Attributes:
        latest: The tree that it found last.
    """

    def __init__(
        self,
        graph: GmbvInstance,
        priced: Callable[[Ints], tuple[Ints, float]],
        search: Search,
        anneals: bool,
    ) -> None:
        self._graph, self._priced, self._search, self._anneals = graph, priced, search, anneals
        self._random = np.random.default_rng(search.settings.seed)
        self._best, self._best_cost = np.empty(0, np.int64), math.inf
        self._runs = self._failures = 0
        self.latest = self._best

    def construct(self) -> None:
        """A greedy tree, without an LP solution."""
        self._round(np.zeros(2 * self._graph.m + self._graph.n))

    def improve(self) -> None:
        """Anneal the best tree from a high temperature."""
        if len(self._best) > 0:
            steps = min(FIRST_STEPS_PER_NODE * self._graph.n, MAX_FIRST_STEPS)
            self._anneal(self._best, np.zeros(self._graph.m), FIRST_SCHEDULE, steps)

    def from_point(self, point: Floats) -> None:
        """Round a point of the arborescence model, and anneal under the guidance of its x."""
        objective = self._search.objective
        tree = self._round(point)
        from_best, schedule = RUNS[self._runs % len(RUNS)]
        self._runs += 1
        steps = min(max(STEPS_PER_RUN * self._runs, self._graph.n), MAX_STEPS)
        steps = steps * MAX_FAILURES // max(self._failures, MAX_FAILURES)
        x = link_values(self._graph, point)
        self._anneal(self._best if from_best else tree, x, schedule, steps)
        self._failures = 0 if self._search.objective < objective else self._failures + 1

    def _round(self, point: Floats) -> Ints:
        trees = round_to_trees(self._graph, point, self._random)
        tree = min(trees, key=lambda links: self._graph.priced(links)[1])
        self._offer(tree)
        return tree

    def _anneal(self, tree: Ints, x: Floats, schedule: Schedule, steps: int) -> None:
        if self._anneals and not self._search.closed:
            self._offer(anneal_tree(self._graph, tree, x, schedule, steps, self._random))

    def _offer(self, tree: Ints) -> None:
        links, cost = self._priced(tree)
        self._search.offer(links, cost)
        self.latest = tree
        if cost <= self._best_cost:
            self._best, self._best_cost = tree, cost
