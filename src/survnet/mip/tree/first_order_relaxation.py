"""Node relaxations by the first-order method, for binary programs with large, degenerate LPs.

A node owns its rows and only the columns that it has not fixed at zero. The LP's point never
serves as a proof, so a node that inexact LPs cannot decide is handed to the engine.
"""

import copy
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Floats
from survnet.mip.lp.first_order import FirstOrderLP
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.lp.reduced_cost_fixing import Propagator, fixed_bounds
from survnet.mip.lp.result import LPResult
from survnet.mip.lp.tailing_off import ROOT_ROUNDS, has_tailed_off
from survnet.mip.model import Model, is_fractional
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.separators.zero_half import zero_half_cuts
from survnet.mip.tree.engine_leaf import solve_leaf
from survnet.mip.tree.relaxation import NO_CANDIDATES, Branching, Candidates
from survnet.mip.tree.reliability_branching import MAX_STRONG_BRANCHINGS
from survnet.runtime.parallel_loop import parallel_map

PRIMAL_WEIGHT = 0.075  # higher than at the root: a node's multipliers matter more than its point
ITERATIONS = 300  # in one round of cuts
STRONG_BRANCHING_ITERATIONS = 300  # for each child
# Cutting stops when the bound and the values of so many rounds lie within this share of the gap.
NODE_ROUNDS = 3
TAILING_OFF = 0.1
MAX_ROUNDS_FACTOR = 8  # times those rounds, since the method cannot tell that an LP is solved
PROPAGATION_INTERVAL = 6  # rounds; a propagator works on all of the model's columns
MIN_FRACTIONALITY = 0.1  # of a candidate for branching
EQUIVALENT_CHANGE = 0.85  # a column that differs so much between two children is equivalent
MIN_RELATIVE_GAP = 1e-5  # the method is slow to close a smaller relative gap


@dataclass(frozen=True)
class FirstOrderNode:
    """The rows of its LP are the model's own, and then cuts that are valid at this node."""

    bound: float
    lp: FirstOrderLP

    @property
    def bytes(self) -> int:
        return self.lp.bytes


class FirstOrderRelaxation:
    """A `NodeRelaxation` of a binary program, with the model's separators.

    Args:
        rounding: Is shown the point of each node, and may offer solutions.
        zero_half: Whether to separate {0, ½}-cuts as well.
        propagate: Fixes more columns than their own reduced costs do.
        working_set: Whether the first-order method iterates on a working set of columns.
        max_strong_branchings: How many candidates the branching rule may try at one node.
    """

    is_eager = False

    def __init__(
        self,
        model: Model,
        search: Search,
        rounding: Callable[[Floats], None],
        zero_half: bool = True,
        propagate: Propagator | None = None,
        working_set: bool = True,
        max_strong_branchings: int = MAX_STRONG_BRANCHINGS,
    ) -> None:
        self.model = model
        self.search = search
        self.rounding = rounding
        self.propagate = propagate
        self.max_strong_branchings = max_strong_branchings
        self.variable_count = model.width
        self._zero_half = zero_half
        self._model_rows = sum(map(len, model.rows))
        row_value = abs(search.objective) / max(self._model_rows, 1)
        self._method = PrimalDual(search.statistics, PRIMAL_WEIGHT, row_value, working_set)
        self._random = np.random.default_rng(search.settings.seed)
        self._candidates = NO_CANDIDATES
        self._parent_bound = -math.inf  # that of the multipliers of the node that is branched on

    def root(self, lp: FirstOrderLP, bound: float) -> FirstOrderNode:
        """The node of this LP, with a parity column p_i for each of the model's inequalities.

        A row a·x ≥ b becomes a·x − p_i ≥ b, where the binary p_i takes the odd part of the slack.
        Only solutions whose remaining slacks are even are searched for, so {0, ½}-cuts can leave
        those slacks out. The rows must have integer coefficients and sides. The parity columns
        are numbered from the model's width on.
        """
        rows = lp.rows
        inequalities = np.flatnonzero((rows.lower < rows.upper)[: self._model_rows])
        sign = np.where(np.isfinite(rows.lower[inequalities]), -1.0, 1.0)
        new = np.arange(len(inequalities))
        parities = sparse.csr_array((sign, (inequalities, new)), (len(rows), len(new)))
        extended = lp.with_columns(self.model.width + new, np.zeros(len(new)), 1.0, parities)
        return FirstOrderNode(bound, extended)

    def solve(self, node: FirstOrderNode, depth: int, other_nodes_bound: float) -> FirstOrderNode:
        search = self.search
        node = self._cut(node, NODE_ROUNDS if depth > 0 else ROOT_ROUNDS, other_nodes_bound)
        if not self._is_finished(node):
            point = node.lp.widened(node.lp.point, self.model.width)
            nearest = np.rint(point)
            search.offer_if_feasible(self.model, nearest, np.flatnonzero(nearest))
            self.rounding(point)
        self._candidates = self.fractional_columns(node)
        if self._is_finished(node) or len(self._candidates.values) > 0:
            return node
        leaf = self._as_model(self._fixed(node).lp)
        return replace(node, bound=solve_leaf(leaf, node.bound, search, other_nodes_bound))

    def candidates(self, node: FirstOrderNode) -> Candidates:
        self._parent_bound = node.lp.bound()[0]
        return self._candidates

    def fractional_columns(self, node: FirstOrderNode) -> Candidates:
        """The fractional columns of the highest priority, or none if the gap is too small.

        A subclass may override this to choose other candidates for branching. They must be columns
        of the model that the node has not fixed, with their values in its point. It is also called
        between rounds of cuts, so it must change nothing. A node without any goes to the engine.
        """
        lp, search = node.lp, self.search
        is_candidate = is_fractional(lp.point, MIN_FRACTIONALITY)
        is_candidate &= search.objective - node.bound > MIN_RELATIVE_GAP * search.size(node.bound)
        places = np.flatnonzero(is_candidate & (lp.columns < self.model.width))
        if self.model.priority is not None and len(places) > 0:
            priority = self.model.priority[lp.columns[places]]
            places = places[priority == priority.max()]
        return Candidates(lp.columns[places], lp.point[places])

    def branch(
        self, node: FirstOrderNode, variable: int, value: float
    ) -> Branching[FirstOrderNode]:
        is_variable = node.lp.columns == variable

        def child(side: float) -> tuple[FirstOrderNode, float]:
            lower = np.where(is_variable, side, node.lp.lower)
            upper = np.where(is_variable, side, node.lp.upper)
            method = copy.copy(self._method)  # a trial must not change the primal weight
            lp = node.lp.with_bounds(lower, upper).iterated(method, STRONG_BRANCHING_ITERATIONS)
            bound = lp.bound()[0]
            return FirstOrderNode(max(node.bound, bound), lp), bound - self._parent_bound

        work = node.lp.rows.matrix.nnz * STRONG_BRANCHING_ITERATIONS
        (down, down_gain), (up, up_gain) = parallel_map(child, (0.0, 1.0), work)
        is_equivalent = np.abs(down.lp.point - up.lp.point) > EQUIVALENT_CHANGE
        equivalent = frozenset(node.lp.columns[is_equivalent].tolist())
        return Branching(down, up, down_gain, up_gain, equivalent)

    def _is_finished(self, node: FirstOrderNode) -> bool:
        return self.search.done or self.search.prunes(node.bound)

    def _cut(self, node: FirstOrderNode, rounds: int, other_nodes_bound: float) -> FirstOrderNode:
        """Iterate and separate in turn, until the node is pruned or its bound tails off."""
        search = self.search
        values: list[float] = []
        while True:
            node = replace(node, lp=node.lp.iterated(self._method, ITERATIONS))
            node = self._fixed(node, propagates=len(values) % PROPAGATION_INTERVAL == 0)
            search.statistics.add("lps", 1)
            search.raise_bound(min(node.bound, other_nodes_bound))
            values.append(node.lp.value)
            if self._is_finished(node) or len(values) >= MAX_ROUNDS_FACTOR * rounds:
                return node
            min_progress = TAILING_OFF * (search.objective - node.bound)
            is_slow = has_tailed_off(values, rounds, min_progress, node.bound)
            if is_slow and len(self.fractional_columns(node).values) > 0:
                return node
            cuts = self._separate(node.lp)
            if not any(cuts) and has_tailed_off(values, 1, min_progress, node.bound):
                return node
            node = replace(node, lp=node.lp.with_cuts(cuts, self._model_rows))

    def _fixed(self, node: FirstOrderNode, propagates: bool = True) -> FirstOrderNode:
        """With the bound of its multipliers, and without the columns that they fix at zero."""
        lp = node.lp
        bound, reduced_cost = lp.bound()
        if self.propagate and propagates:
            lp = self._propagated(self.propagate, lp, bound, reduced_cost)
            if (lp.lower > lp.upper).any():
                return FirstOrderNode(math.inf, node.lp)
        if self.model.reduced_cost_fixing:
            lp = lp.with_bounds(*fixed_bounds(bound, reduced_cost, lp.lower, lp.upper, self.search))
        return FirstOrderNode(max(node.bound, bound), lp.on_columns(np.flatnonzero(lp.upper)))

    def _propagated(
        self, propagate: Propagator, lp: FirstOrderLP, bound: float, reduced_cost: Floats
    ) -> FirstOrderLP:
        """The LP with tighter bounds on the model's columns, which precede the parity columns."""
        width = self.model.width
        proof = LPResult(None, math.inf, bound, lp.widened(reduced_cost, width))
        model = propagate(self._within_bounds(lp), proof, self.search)
        own = lp.columns[lp.columns < width]
        lower = np.r_[model.lower[own], lp.lower[len(own) :]]
        return lp.with_bounds(lower, np.r_[model.upper[own], lp.upper[len(own) :]])

    def _within_bounds(self, lp: FirstOrderLP) -> Model:
        width = self.model.width
        lower, upper = lp.widened(lp.lower, width), lp.widened(lp.upper, width)
        return replace(self.model, lower=lower, upper=upper)

    def _separate(self, lp: FirstOrderLP) -> list[Rows]:
        """The model's cuts and {0, ½}-cuts, on the LP's columns."""
        separators = [self._model_cuts, self._zero_half_cuts][: 1 + self._zero_half]
        with self.search.in_callback():
            found = parallel_map(lambda separate: separate(lp), separators, lp.rows.matrix.nnz)
        cuts = [rows for batches in found for rows in batches]
        self.search.statistics.count_cuts(cuts)
        return cuts

    def _model_cuts(self, lp: FirstOrderLP) -> list[Rows]:
        if self.model.cuts is None:
            return []
        own = lp.columns[lp.columns < self.model.width]
        found = self.model.cuts(lp.widened(lp.point, self.model.width), own)
        cuts = [rows.on_columns(own) for rows in found if rows]
        for rows in cuts:
            rows.matrix.resize(len(rows), len(lp.columns))
        return cuts

    def _zero_half_cuts(self, lp: FirstOrderLP) -> list[Rows]:
        bounds, even_rows = (lp.lower, lp.upper), self._model_rows
        return [
            zero_half_cuts(
                lp.rows, lp.point, bounds, self._random, is_inexact=True, even_rows=even_rows
            )
        ]

    def _as_model(self, lp: FirstOrderLP) -> Model:
        """The model within the LP's bounds, with the binding cuts that have no parity column."""
        width = self.model.width
        has_parity = abs(lp.rows.matrix) @ (lp.columns >= width) > 0
        binding = np.flatnonzero((lp.multipliers != 0) & ~has_parity)
        cuts = lp.rows.take(binding[binding >= self._model_rows]).widened(lp.columns, width)
        return replace(self._within_bounds(lp), known_cuts=cuts)
