"""Branch-cut-and-price on the LP over ears."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from survnet.graph.arrays import Bools, Floats
from survnet.mip.best_first import BestFirst
from survnet.mip.elastic_lp import ElasticLP
from survnet.mip.tree.pseudocosts import Pseudocosts
from survnet.problems.rings.ears.master import Cuts, Master, Saved
from survnet.problems.rings.ears.relaxation import DROPPED_SLACK, SPARE_EARS, EarRelaxation
from survnet.tolerances import DEEP_VIOLATION

# Chosen by trial.
CANDIDATES = 10  # for one branching
TRIAL_PIVOTS = 20  # for each child of a candidate
NODE_BYTES = 4000  # an estimate of Python's objects and the small arrays

Children = tuple[Master[ElasticLP], Master[ElasticLP]]


@dataclass(frozen=True, slots=True)
class Node:
    """Its designs have all `forced` links, only `allowed` ones, and meet the master's rows."""

    bound: float
    allowed: Bools
    forced: Bools
    master: Saved

    @property
    def bytes(self) -> int:
        return NODE_BYTES + self.allowed.nbytes + self.forced.nbytes + self.master.bytes


class EarTree:
    """A variable is a link, then the degree of a node, and last the number of links.

    Args:
        offer: Rounds a point x for the search. A feasible 0/1 point must not get dearer.
    """

    def __init__(self, relaxation: EarRelaxation, offer: Callable[[Floats], None]) -> None:
        self.relaxation = relaxation
        self.instance = instance = relaxation.instance
        self.search = relaxation.search
        self.offer = offer
        self.pseudocosts = Pseudocosts(instance.m + instance.n + 1)

    def search_from(self, master: Master[ElasticLP]) -> None:
        """Search all designs, from the solved root."""
        all_links = np.ones(self.instance.m, bool)
        root = self._node(master, self.search.bound, all_links, ~all_links)
        BestFirst(root, self._branch, self.search).finish()

    def _branch(self, node: Node) -> list[Node | None]:
        if self.search.excludes(node.bound):
            return []
        master = self.relaxation.master(ElasticLP(), node.master)
        master.forbid(~node.allowed)
        self.relaxation.optimise(master)
        variable, (down, up) = self._choose(node, master)
        is_link = np.arange(self.instance.m) == variable
        return [
            self._solve(down, node.bound, node.allowed & ~is_link, node.forced),
            self._solve(up, node.bound, node.allowed, node.forced | is_link),
        ]

    def _choose(self, node: Node, master: Master[ElasticLP]) -> tuple[int, Children]:
        """Strong branching: a few pivots, without new ears, for the most promising variables."""
        instance, x = self.instance, master.link_values()
        is_free = node.allowed & ~node.forced
        degree = np.bincount(instance.ends.ravel(), x.repeat(2), instance.n)
        value = np.concatenate((x.clip(max=1) * is_free, degree, [x.sum()]))
        fraction = value - np.floor(value)
        variables = np.flatnonzero(np.minimum(fraction, 1 - fraction) > DEEP_VIOLATION)
        if master.lp.misses_rows(DEEP_VIOLATION):
            variables = variables[variables < instance.m]  # or one branching could recur for ever
        if len(variables) == 0:
            # A point that is neither cut off nor proven best: to fix a link makes progress.
            link = int(np.flatnonzero(is_free)[x[is_free].argmax()])
            return link, self._split(master, link, 0.5)

        before = master.value()
        gap = max(self.search.objective - before, 0.0)
        estimates = self.pseudocosts.scores(variables, fraction[variables])
        best_score = -1.0
        for variable in variables[np.argsort(-estimates)[:CANDIDATES]].tolist():
            children = self._split(master, variable, value[variable])
            for child in children:
                self.relaxation.optimise(child, TRIAL_PIVOTS)
            down, up = (min(max(child.value() - before, 0.0), gap) for child in children)
            score = self.pseudocosts.learn(variable, fraction[variable], down, up)
            if score > best_score:
                best_score = score
                best = variable, children
        return best

    def _split(self, master: Master[ElasticLP], variable: int, value: float) -> Children:
        """The branches  variable ≤ ⌊value⌋  and  variable ≥ ⌈value⌉."""
        m, n = self.instance.m, self.instance.n
        down, up = master.copy(), master.copy()
        if variable < m:
            links = np.arange(m) == variable
            down.forbid(links)
        else:
            links = (self.instance.ends == variable - m).any(axis=1) | (variable == m + n)
            self._demand(down, -1.0 * links, -math.floor(value))
        self._demand(up, 1.0 * links, math.ceil(value))
        return down, up

    def _demand(self, master: Master[ElasticLP], row: Floats, side: float) -> None:
        cuts = Cuts.none(self.instance)._replace(on_links=row[None], sides=np.full(1, side, float))
        master.add_cuts(cuts, is_permanent=True)

    def _solve(
        self, master: Master[ElasticLP], bound: float, allowed: Bools, forced: Bools
    ) -> Node | None:
        self.search.statistics.nodes += 1
        bound = max(bound, float(self.instance.cost[forced].sum()))
        if not self.search.excludes(bound):
            bound = max(bound, self.relaxation.solve(master, allowed))
        return self._node(master, bound, allowed, forced)

    def _node(
        self, master: Master[ElasticLP], bound: float, allowed: Bools, forced: Bools
    ) -> Node | None:
        """The node to queue, or None if it holds nothing better."""
        if self.search.excludes(bound):
            return None
        is_leaf = (allowed == forced).all()
        self.offer(1.0 * forced if is_leaf else master.link_values())
        if is_leaf or self.search.excludes(bound):
            return None
        master.trim(SPARE_EARS * self.instance.n, DROPPED_SLACK)
        return Node(bound, allowed, forced, master.saved())
