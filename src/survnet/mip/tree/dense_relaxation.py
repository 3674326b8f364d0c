"""Node relaxations by the dense simplex method, for a few hundred 0/1 columns and a large tree.

A node owns its rows and only the columns that it has not fixed at zero. So the LPs shrink with
depth, and cuts need to be valid only locally. Strong branching solves both children in full.
"""

import math
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.dense_simplex import Tableau, exchange_cuts, load, optimise
from survnet.mip.lp.reduced_cost_fixing import fixed_bounds
from survnet.mip.lp.tailing_off import has_tailed_off
from survnet.mip.model import Model, is_fractional
from survnet.mip.rows import PackedRows, Rows
from survnet.mip.search import Search
from survnet.mip.tree.relaxation import Branching, Candidates

MAX_CUTS = 300  # in the tableau; a pivot's time grows with the rows in use
MAX_CUTS_PER_ROUND = 40
# These two guard against cycling. The bound of an unfinished LP is still valid.
MAX_PIVOTS = 3000
MAX_ROUNDS = 60
TAILING_OFF = 0.1  # cutting stops at a round that closes less than this share of the node's gap
# Estimates of a node's memory: Python's objects, and a variable's four numbers and one flag.
NODE_BYTES = 1500
VARIABLE_BYTES = 33


class NodeCallbacks(Protocol):
    """The problem's part in solving a node. Arrays span the columns last given to `enter`."""

    def enter(self, columns: Ints) -> None:
        """Move to a node that has fixed all other columns at zero."""

    def separate(self, point: Floats) -> tuple[Floats, Floats]:
        """Dense rows and their lower sides, valid at this node."""

    def round(self, point: Floats) -> None:
        """Offer a rounding of the point to the search. A feasible 0/1 point may not cost more."""


@dataclass(frozen=True, slots=True)
class DenseNode:
    """An LP with its basis. `lower`, `upper`, `value` and `is_basic` span columns and then rows."""

    bound: float
    columns: Ints
    rows: PackedRows
    lower: Floats
    upper: Floats
    value: Floats
    is_basic: Bools

    @property
    def bytes(self) -> int:
        return NODE_BYTES + self.rows.bytes + VARIABLE_BYTES * len(self.lower)


class DenseRelaxation:
    """A `NodeRelaxation` of a binary program. `callbacks` take the place of the model's own.

    The variables are the model's columns, and then the activities of its rows, such as degrees.
    Only a row with integer coefficients is branched on. Rows and cuts need finite lower sides.
    """

    is_eager = True

    def __init__(self, model: Model, search: Search, callbacks: NodeCallbacks) -> None:
        self.model = model
        self.search = search
        self.callbacks = callbacks
        self._model_rows = sum(map(len, model.rows))
        self.variable_count = model.width + self._model_rows
        rows = Rows.stack("rows", model.rows, model.width)
        self._is_integer = np.r_[np.ones(model.width, bool), rows.has_integer_coefficients()]
        live = model.live_columns()
        slots = self._model_rows + len(model.known_cuts or ()) + MAX_CUTS
        self._buffers = np.empty((2, slots, len(live)))
        # The tableau's tolerances suit costs of about 1. Dividing by a power of two is exact.
        sizes = np.abs(model.cost[live])
        typical_cost = np.median(sizes[sizes > 0]) if sizes.any() else 1.0
        self._cost_unit = 2.0 ** round(math.log2(typical_cost))
        # These belong to the node that is being branched on.
        self._rows: Floats = np.empty((0, 0))
        self._variables: Ints = np.empty(0, np.int64)

    def root(self) -> DenseNode:
        """All of its rows are basic."""
        model = self.model
        live = model.live_columns()
        batches = [*model.rows, *filter(None, [model.known_cuts])]
        rows = Rows.stack("rows", batches, model.width).on_columns(live)
        lower = np.r_[model.lower[live], rows.lower]
        return DenseNode(
            bound=self.search.bound,
            columns=live,
            rows=PackedRows.of(rows.matrix.toarray()),
            lower=lower,
            upper=np.r_[model.upper[live], rows.upper],
            value=lower,
            is_basic=np.arange(len(lower)) >= len(live),
        )

    def solve(self, node: DenseNode, depth: int, other_nodes_bound: float) -> DenseNode:
        if depth > 0:
            return node  # `branch` has solved it
        return self._solve_child(node, node.rows.unpack(), node.lower, node.upper)

    def candidates(self, node: DenseNode) -> Candidates:
        m = len(node.columns)
        self._rows = node.rows.unpack()
        row_variables = np.arange(self.model.width, self.variable_count)
        self._variables = np.concatenate((node.columns, row_variables))
        integer = slice(m + self._model_rows)
        values = node.value[integer].clip(node.lower[integer], node.upper[integer])
        is_candidate = is_fractional(values) & self._is_integer[self._variables]
        if is_candidate.any():
            return Candidates(self._variables[is_candidate], values[is_candidate])
        # The point is integral, but neither cut off nor proven optimal. Any branching helps.
        first_free = (node.lower < node.upper)[:m].argmax()
        return Candidates(node.columns[[first_free]], np.array([0.5]))

    def branch(self, node: DenseNode, variable: int, value: float) -> Branching[DenseNode]:
        place = self._variables.searchsorted(variable)
        upper = node.upper.copy()
        upper[place] = math.floor(value)
        down = self._solve_child(node, self._rows, node.lower, upper)
        lower = node.lower.copy()
        lower[place] = math.ceil(value)
        up = self._solve_child(node, self._rows, lower, node.upper)
        return Branching(down, up, down.bound - node.bound, up.bound - node.bound)

    def _solve_child(
        self, parent: DenseNode, rows: Floats, lower: Floats, upper: Floats
    ) -> DenseNode:
        """The child with these bounds, solved from the parent's basis."""
        search = self.search
        m = len(parent.columns)
        if (lower > upper).any():
            return replace(parent, bound=math.inf)
        with search.in_callback():
            self.callbacks.enter(parent.columns)
            if (lower[:m] == upper[:m]).all():
                self.callbacks.round(lower[:m])
                return replace(parent, bound=math.inf)

        cost = self.model.cost[parent.columns] / self._cost_unit
        lp = load(self._buffers, cost, rows, lower, upper, parent.is_basic)
        bound, reduced_cost = self._cut(lp)
        if not search.prunes(bound):
            with search.in_callback():
                self.callbacks.round(lp.value[:m])
        if search.prunes(bound):
            return replace(parent, bound=bound)  # it will never need its own basis
        if self.model.reduced_cost_fixing:
            bounds = fixed_bounds(bound, reduced_cost, lp.lower[:m], lp.upper[:m], search)
            lp.lower[:m], lp.upper[:m] = bounds
        return self._stored(lp, parent.columns, max(parent.bound, bound))

    def _cut(self, lp: Tableau) -> tuple[float, Floats]:
        """The cutting-plane loop of one node. Returns its last bound and reduced costs."""
        search, unit = self.search, self._cost_unit
        point = lp.value[: len(lp.cost)]  # a view, which follows the pivots
        cutoff, offset = search.cutoff, self.model.offset
        bounds = []
        while True:
            bound, reduced_cost, pivots = optimise(lp, offset / unit, cutoff / unit, MAX_PIVOTS)
            search.statistics.lp_iterations += pivots
            bounds.append(bound * unit)
            if search.prunes(bounds[-1]) or len(bounds) > MAX_ROUNDS:
                break
            # An integral point has no candidate for branching, so its cutting never tails off.
            is_slow = has_tailed_off(bounds, 2, TAILING_OFF * (cutoff - bounds[-1]))
            if is_slow and is_fractional(point).any():
                break
            with search.in_callback():
                cuts, sides = self.callbacks.separate(point)
            if not exchange_cuts(lp, self._model_rows, cuts, sides, MAX_CUTS_PER_ROUND):
                break
        return bounds[-1], reduced_cost * unit

    def _stored(self, lp: Tableau, columns: Ints, bound: float) -> DenseNode:
        """What a child needs: the basis, the binding rows, and the columns not fixed at zero."""
        m = len(columns)
        is_basic = np.zeros(len(lp.value), bool)
        is_basic[lp.basic[: lp.line_count[0]]] = True
        kept_columns = (lp.upper[:m] > 0) | is_basic[:m]
        kept_rows = lp.in_use & ~is_basic[m:]
        kept_rows[: self._model_rows] = True
        kept = np.concatenate((kept_columns, kept_rows))
        return DenseNode(
            bound=bound,
            columns=columns[kept_columns],
            rows=PackedRows.of(lp.rows[kept_rows][:, kept_columns]),
            lower=lp.lower[kept],
            upper=lp.upper[kept],
            value=lp.value[kept],
            is_basic=is_basic[kept],
        )
