"""Branch-cut-and-price: the LP over ears as the relaxation at the nodes of a tree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from survnet.graph.arrays import Bools, Floats
from survnet.mip.lp.elastic_lp import ElasticLP
from survnet.mip.model import is_fractional
from survnet.mip.tree.relaxation import Branching, Candidates
from survnet.problems.rings.ears.master import Cuts, Master, StoredMaster
from survnet.problems.rings.ears.relaxation import DROPPED_SLACK, SPARE_EARS, EarLP
from survnet.tolerances import DEEP_VIOLATION

STRONG_BRANCHING_PIVOTS = 20  # for each child, and without pricing
NODE_BYTES = 4000  # an estimate of Python's objects and the small arrays


@dataclass(frozen=True, slots=True)
class EarNode:
    """Its designs have all `forced` links, only `allowed` ones, and meet the master's rows.

    The master problem has its tableau until the node is solved, and is stored without it then.
    """

    bound: float
    allowed: Bools
    forced: Bools
    master: Master[ElasticLP] | StoredMaster

    @property
    def bytes(self) -> int:
        assert isinstance(self.master, StoredMaster)
        return NODE_BYTES + self.allowed.nbytes + self.forced.nbytes + self.master.bytes


class EarNodeRelaxation:
    """A `NodeRelaxation`. Its variables are the links, the nodes' degrees, and the number of links.

    Args:
        rounding: Offers a rounding of x to the search. A feasible 0/1 point may not cost more.
    """

    is_eager = True  # so that a child goes on from the tableau of its strong branching

    def __init__(self, lp: EarLP, rounding: Callable[[Floats], None]) -> None:
        self.lp = lp
        self.instance = instance = lp.instance
        self.search = lp.search
        self.rounding = rounding
        self.variable_count = instance.m + instance.n + 1
        self._master = lp.master(ElasticLP())  # of the node that is being branched on

    def root(self) -> EarNode:
        all_links = np.ones(self.instance.m, bool)
        return EarNode(-math.inf, all_links, ~all_links, self._master)

    def solve(self, node: EarNode, depth: int, other_nodes_bound: float) -> EarNode:
        search, master = self.search, node.master
        assert isinstance(master, Master)
        bound = max(node.bound, float(self.instance.cost[node.forced].sum()))
        if not search.prunes(bound):
            bound = max(bound, self.lp.solve(master, node.allowed, is_root=depth == 0))
        if search.prunes(bound):
            return replace(node, bound=bound)
        if (node.allowed == node.forced).all():
            self.rounding(1.0 * node.forced)
            return replace(node, bound=math.inf)
        self.rounding(master.link_values())
        master.purge(SPARE_EARS * self.instance.n, DROPPED_SLACK)
        return replace(node, bound=bound, master=master.stored())

    def candidates(self, node: EarNode) -> Candidates:
        assert isinstance(node.master, StoredMaster)
        self._master = master = self.lp.master(ElasticLP(), node.master)
        master.forbid(~node.allowed)
        self.lp.optimise(master)
        instance, x = self.instance, master.link_values()
        is_free = node.allowed & ~node.forced
        degree = np.bincount(instance.ends.ravel(), x.repeat(2), instance.n)
        values: Floats = np.concatenate((x.clip(max=1) * is_free, degree, [x.sum()]))
        variables = np.flatnonzero(is_fractional(values, DEEP_VIOLATION))
        if master.lp.violates_rows(DEEP_VIOLATION):
            variables = variables[variables < instance.m]  # or one branching could recur for ever
        if len(variables) > 0:
            return Candidates(variables, values[variables])
        # The point is integral, but neither cut off nor proven optimal. Fixing any link helps.
        return Candidates(np.flatnonzero(is_free)[[x[is_free].argmax()]], np.array([0.5]))

    def branch(self, node: EarNode, variable: int, value: float) -> Branching[EarNode]:
        m, n = self.instance.m, self.instance.n
        is_variable = np.arange(m) == variable
        down, up = self._master.copy(), self._master.copy()
        if variable < m:
            links = is_variable
            down.forbid(links)
        else:
            links = (self.instance.ends == variable - m).any(axis=1) | (variable == m + n)
            self._add_branching_row(down, -1.0 * links, -math.floor(value))
        self._add_branching_row(up, 1.0 * links, math.ceil(value))
        for child in (down, up):
            self.lp.optimise(child, STRONG_BRANCHING_PIVOTS)
        parent_value = self._master.value()
        return Branching(
            replace(node, allowed=node.allowed & ~is_variable, master=down),
            replace(node, forced=node.forced | is_variable, master=up),
            down.value() - parent_value,
            up.value() - parent_value,
        )

    def _add_branching_row(self, master: Master[ElasticLP], row: Floats, side: float) -> None:
        """row · x ≥ side"""
        cuts = Cuts.none(self.instance)._replace(on_links=row[None], sides=np.full(1, side, float))
        master.add_cuts(cuts, is_permanent=True)
