"""Node relaxations by HiGHS's simplex method, for binary programs with sparse rows and few nodes.

All nodes share one LP, so every cut must be valid for the whole model.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.lp.highs import SimplexLP
from survnet.mip.lp.reduced_cost_fixing import Propagator, fix_by_reduced_cost
from survnet.mip.lp.result import LPResult
from survnet.mip.lp.tailing_off import has_tailed_off
from survnet.mip.model import Model, is_fractional
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.separators.zero_half import ZeroHalfPool
from survnet.mip.tree.engine_leaf import solve_leaf
from survnet.mip.tree.relaxation import NO_CANDIDATES, Branching, Candidates

# Cutting stops when the bounds of so many rounds lie within this share of the node's gap.
ROOT_TAILING_OFF = (7, 0.05)
NODE_TAILING_OFF = (3, 0.15)
HEURISTIC_INTERVAL = 10  # rounds at the root, where an early incumbent lets more columns be fixed
MAX_CUT_AGE = 3  # solves in a row in which a cut's slack is basic, before the cut is dropped
STRONG_BRANCHING_ITERATIONS = 30  # for each child


@dataclass(frozen=True)
class HighsNode:
    """The columns that the node fixes at zero and at one. The root fixes none."""

    bound: float
    zeros: Ints
    ones: Ints

    @property
    def bytes(self) -> int:
        return self.zeros.nbytes + self.ones.nbytes


class HighsRelaxation:
    """A `NodeRelaxation` of a binary program, with the model's separators and heuristic.

    Args:
        zero_half: Whether to separate {0, ½}-cuts as well.
    """

    is_eager = False  # strong branching needs the basis of the node that was solved last

    def __init__(
        self,
        model: Model,
        search: Search,
        propagate: Propagator = fix_by_reduced_cost,
        zero_half: bool = True,
    ) -> None:
        self.model = model
        self.search = search
        self.propagate = propagate
        self.variable_count = model.width
        self._zero_half = ZeroHalfPool(model.width, search.settings.seed) if zero_half else None
        self._lp = SimplexLP(model, search)
        self._lp.add_columns(model.live_columns())
        self._cut_ages = np.zeros(len(self._lp.pool), np.int64)
        self._root_lp = LPResult(None, math.inf, -math.inf, model.cost)
        self._last_value = math.inf
        self._candidates = NO_CANDIDATES

    def root(self) -> HighsNode:
        return HighsNode(self.search.bound, np.empty(0, np.int64), np.empty(0, np.int64))

    def solve(self, node: HighsNode, depth: int, other_nodes_bound: float) -> HighsNode:
        search = self.search
        while True:
            self._propagate_globally()
            subproblem = self.model.fixing(node.zeros, 0).fixing(node.ones, 1)
            if subproblem.has_crossed_bounds():
                return replace(node, bound=math.inf)
            last = self._cut(subproblem, depth == 0, other_nodes_bound)
            if depth == 0:
                subproblem = self.model  # the root has tightened the bounds of the model itself
            self._run_heuristic(last)
            subproblem = self.propagate(subproblem, last, search)
            node = HighsNode(
                math.inf if subproblem.has_crossed_bounds() else max(node.bound, last.bound),
                zeros=np.flatnonzero(subproblem.upper < self.model.upper),
                ones=np.flatnonzero(subproblem.lower > self.model.lower),
            )
            if search.done or search.prunes(node.bound):
                return node
            if last.point is None or not is_fractional(last.point).any():
                # The LP failed, or its rounding errors hide the proof. An engine copes with both.
                self._candidates = NO_CANDIDATES
                return replace(
                    node, bound=solve_leaf(subproblem, node.bound, search, other_nodes_bound)
                )
            free = np.flatnonzero(is_fractional(last.point) & (subproblem.lower < subproblem.upper))
            if len(free) > 0:
                self._candidates = Candidates(free, last.point[free])
                self._last_value = last.value
                return node
            # All fractional columns have just been fixed, so the LP must be solved again. Its
            # reduced costs then hold for this node's bounds only, even if the node is the root.
            depth += 1

    def candidates(self, node: HighsNode) -> Candidates:
        return self._candidates

    def branch(self, node: HighsNode, variable: int, value: float) -> Branching[HighsNode]:
        down, up = self._lp.strong_branch(variable, STRONG_BRANCHING_ITERATIONS)
        return Branching(
            replace(node, zeros=np.append(node.zeros, variable)),
            replace(node, ones=np.append(node.ones, variable)),
            down - self._last_value,
            up - self._last_value,
        )

    def _propagate_globally(self) -> None:
        """A better incumbent lets the root's reduced costs fix more columns, at all nodes."""
        self.model = self.propagate(self.model, self._root_lp, self.search)
        self._lp.drop_columns(self.model.upper == 0)

    def _cut(self, subproblem: Model, is_root: bool, other_nodes_bound: float) -> LPResult:
        """The cutting-plane loop of one node. Returns its last LP."""
        lp, search = self._lp, self.search
        rounds, share = ROOT_TAILING_OFF if is_root else NODE_TAILING_OFF
        lp.set_bounds(subproblem.lower, subproblem.upper)
        bounds: list[float] = []
        while True:
            last = lp.solve()
            search.statistics.add("lps", 1)
            search.raise_bound(min(last.bound, other_nodes_bound))
            if last.point is None or search.prunes(last.bound) or search.done:
                return last
            has_risen = last.bound > max(bounds, default=-math.inf)
            bounds.append(last.bound)
            self._cut_ages = np.where(lp.basic_rows(), self._cut_ages + 1, 0)
            if is_root and has_risen:
                self._root_lp = last
            is_integral = not is_fractional(last.point).any()
            min_progress = share * (search.objective - last.bound)
            if not is_integral and has_tailed_off(bounds, rounds, min_progress):
                return last
            with search.in_callback():
                cuts = self._separate(last.point, is_integral)
            if is_root and len(bounds) % HEURISTIC_INTERVAL == 0:
                self._run_heuristic(last)
            if is_root and any(cuts):
                self._propagate_globally()
                if self.model.has_crossed_bounds():
                    return LPResult(None, math.inf, math.inf, last.reduced_cost)
                lp.set_bounds(self.model.lower, self.model.upper)
            # Cuts are dropped only at a new best bound, or the same ones could return for ever.
            if self._exchange_cuts(cuts, may_drop=has_risen) == 0:
                return last

    def _exchange_cuts(self, cuts: list[Rows], may_drop: bool) -> int:
        """Drop the aged cuts, and add `cuts`. Returns how many of those are new."""
        is_dropped = self._lp.only_cuts(self._cut_ages > MAX_CUT_AGE) & may_drop
        self._lp.drop_rows(is_dropped)
        self.search.statistics.count_cuts(cuts)
        added = self._lp.add_rows(cuts)
        self._cut_ages = np.r_[self._cut_ages[~is_dropped], np.zeros(added, np.int64)]
        return added

    def _separate(self, point: Floats, is_integral: bool) -> list[Rows]:
        """Violated rows. An integral point that violates none is offered to the search."""
        model = self.model
        live = model.live_columns()
        if is_integral:
            return self.search.offer_if_feasible(model, point.round(), live)
        cuts = [rows for rows in model.cuts(point, live) if rows] if model.cuts else []
        if self._zero_half:
            rows = self._lp.pool.rows("rows", np.ones(len(self._lp.pool), bool), live)
            cuts += self._zero_half.separate(rows, point, model.lower, model.upper)
        return cuts

    def _run_heuristic(self, last: LPResult) -> None:
        search, heuristic = self.search, self.model.heuristic
        if heuristic and last.point is not None and not (search.done or search.prunes(last.bound)):
            with search.in_callback():
                if (point := heuristic(last.point)) is not None:
                    search.offer_if_feasible(self.model, point, np.flatnonzero(point))
