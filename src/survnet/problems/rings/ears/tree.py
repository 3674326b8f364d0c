"""Branch-cut-and-price: the LP over ears as the relaxation at the nodes of a tree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from survnet.graph.arrays import Bools, Floats
from survnet.mip.lp.elastic_lp import ElasticLP
from survnet.mip.model import is_fractional
from survnet.mip.tree.relaxation import Branching, Candidates
from survnet.problems.rings.ears.columns import closed_values
from survnet.problems.rings.ears.master import Master, StoredMaster
from survnet.problems.rings.ears.relaxation import DROPPED_SLACK, SPARE_EARS, EarLP
from survnet.problems.rings.ears.rows import EarRows
from survnet.tolerances import DEEP_VIOLATION

STRONG_BRANCHING_PIVOTS = 150  # for each child, and without pricing
DEGREES, CLOSED_EARS = range(2)  # the kinds of variables that have one for each node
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
    """A `NodeRelaxation`. Its variables are these, in this order.

    - x_e for each link;
    - the degree of each node, and then the number of links;
    - the number of closed ears at each node, and then that at all nodes;
    - x(F), for the free links F of an integral point.

    Args:
        rounding: Offers a rounding of x to the search. A feasible 0/1 point may not cost more.
    """

    is_eager = True  # so that a child goes on from the tableau of its strong branching

    def __init__(self, lp: EarLP, rounding: Callable[[Floats], None]) -> None:
        self.lp = lp
        self.instance = instance = lp.instance
        self.search = lp.search
        self.rounding = rounding
        self.variable_count = instance.m + 2 * (instance.n + 1) + 1
        self._master = lp.master(ElasticLP())  # of the node that is being branched on
        self._chosen = np.zeros(instance.m, bool)  # and its F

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
        closed = closed_values(*master.support(), instance.n)
        closed *= self.lp.options["closed_ear_branching"]
        values: Floats = np.concatenate(
            (x.clip(max=1) * is_free, degree, [x.sum()], closed, [closed.sum()])
        )
        variables = np.flatnonzero(is_fractional(values, DEEP_VIOLATION))
        violates_rows = master.lp.violates_rows(DEEP_VIOLATION)
        if violates_rows:
            variables = variables[variables < instance.m]  # or one branching could recur for ever
        if len(variables) > 0:
            return Candidates(variables, values[variables])
        # The point is integral, but neither cut off nor proven optimal, as when its cost has no
        # step and the bound falls short by a rounding error. One child gets all of its links.
        self._chosen = is_free & (x > 0.5)
        if self._chosen.any() and not violates_rows:
            return Candidates(
                np.array([self.variable_count - 1]), np.array([self._chosen.sum() - 0.5])
            )
        return Candidates(np.flatnonzero(is_free)[[x[is_free].argmax()]], np.array([0.5]))

    def branch(self, node: EarNode, variable: int, value: float) -> Branching[EarNode]:
        is_variable = np.arange(self.instance.m) == variable
        down, up = self._master.copy(), self._master.copy()
        if is_variable.any():
            down.forbid(is_variable)
        else:
            down.add_cuts(self._row(variable, -1.0, -math.floor(value)), is_permanent=True)
        up.add_cuts(self._row(variable, 1.0, math.ceil(value)), is_permanent=True)
        for child in (down, up):
            self.lp.optimise(child, STRONG_BRANCHING_PIVOTS)
        forced = self._chosen if variable == self.variable_count - 1 else is_variable
        parent_value = self._master.value()
        return Branching(
            replace(node, allowed=node.allowed & ~is_variable, master=down),
            replace(node, forced=node.forced | forced, master=up),
            down.value() - parent_value,
            up.value() - parent_value,
        )

    def _row(self, variable: int, sign: float, side: float) -> EarRows:
        """sign · variable ≥ side"""
        m, n = self.instance.m, self.instance.n
        sides = np.full(1, side, float)
        kind, node = divmod(variable - m, n + 1)  # node n stands for all
        if variable < m:
            links = np.arange(m) == variable
        elif kind == DEGREES:
            links = (self.instance.ends == node).any(axis=1) | (node == n)
        elif kind == CLOSED_EARS:
            nodes = (np.arange(n) == node) | (node == n)
            return EarRows.of_closed_ears(sign * nodes[None], m, sides)
        else:
            links = self._chosen
        return EarRows.of_links(n, sign * links[None], sides)
