"""The root LP of `best`, solved roughly by a first-order method.

Unlike `RootLP`, it keeps no cut at full width. Each round writes the cuts out on the few active
columns, and prices all others from the cuts' sets.
"""

import math
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.lp.priced_lp import Relaxation
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import fix_by_reduced_cost
from survnet.mip.rough_node import RoughNode
from survnet.mip.rows import Rows
from survnet.mip.search import FIRST_ORDER_ITERATIONS, Search
from survnet.problems.star.cuts.assignment_cuts import (
    MAX_ENTRIES,
    AssignmentSeparator,
    linked_pairs,
    support_of,
)
from survnet.problems.star.cuts.assignment_rows import cut_rows, joined, weighted_sum
from survnet.problems.star.model import linking_rows
from survnet.tolerances import SUPPORT, rounding_error

# These were chosen by trial. They change the speed, never the answer.
ITERATIONS = 100  # in one round
PRICED_PER_NODE = 4  # columns that one round may add, for each node
IDLE_LIMIT = 2  # rounds that a cut may stay without a multiplier
DROPPED_REDUCED_COST = 0.2  # of the bound's share for one node; a column that is dearer leaves
STALL_WINDOW = 6  # rounds over which progress is judged, since single rounds often make none
MAX_ROUNDS = 250  # a first-order method cannot tell that the LP is solved, or infeasible
MAX_LP_ENTRIES = 10_000_000  # in the cuts; the latest are dropped beyond it
MIN_GAP, LARGEST_GAP = 1e-3, 0.1  # as shares of the LP's value, when progress is judged


class RoughRoot:
    """A point and multipliers that each round brings closer to the LP's optimum.

    Attributes:
        point: It satisfies the rows only nearly.
        proof: The round with the best bound, which is valid however rough the multipliers were.
        values: The point's cost in each round.
    """

    def __init__(
        self, model: Model, separator: AssignmentSeparator, search: Search, active: Ints | None
    ) -> None:
        """The LP starts with the `active` columns. With None it has all, and keeps them."""
        self._prices = active is not None
        active = np.arange(model.width) if active is None else active
        self.model = model
        self.separator = separator
        self.search = search
        self.columns = separator.columns
        self.active = np.unique(active[model.upper[active] > 0])
        self.point = np.zeros(model.width)
        self.proof = Relaxation(None, math.inf, -math.inf, model.cost)
        self.values: list[float] = []
        n = self.columns.instance.n
        self._barred = np.flatnonzero(model.upper == 0)
        self._base = Rows.stack("base", model.rows, model.width)
        row_value = 0 if search.best is None else search.objective / len(self._base)
        self._method = PrimalDual(row_value=row_value)
        self._base_by_column = self._base.matrix.tocsc()
        self._base_duals: Floats = np.zeros(len(self._base))
        self._pairs = linked_pairs(self.columns, self.active)
        self._pair_duals = np.zeros((n, n))
        self._cuts = joined(n, [])
        self._cut_duals: Floats = np.empty(0)
        self._idle_rounds = np.empty(0, np.int64)

    def solve(self, stall: float) -> bool:
        """Go on until progress is under the share `stall` of the gap, and say whether it got so."""
        while not self.search.done and len(self.values) < MAX_ROUNDS:
            self._advance()
            if self._has_stalled(stall):
                return True
        return False

    def _advance(self) -> None:
        """One round: step, bound, and exchange cuts and columns."""
        linking = linking_rows(self.columns, self._pairs)
        self._step(linking)
        reduced_cost = self._reduced_cost(linking)
        self._bound(reduced_cost)
        self.search.statistics.add("lps", 1)
        if not self.search.done:
            self._exchange_cuts()
            self._exchange_columns(reduced_cost)

    def _has_stalled(self, share: float) -> bool:
        """Whether the bound and the last few values lie within this share of the gap."""
        if len(self.values) <= STALL_WINDOW:
            return False
        value = self.values[-1]
        gap = np.clip(self.search.objective - value, MIN_GAP * value, LARGEST_GAP * value)
        return bool(np.ptp([*self.values[-STALL_WINDOW:], self.proof.bound]) <= share * gap)

    def remainder(self) -> Model:
        """The model as reduced costs fix it, starting from the cuts that bind most."""
        model = fix_by_reduced_cost(self.model, self.proof, self.search)
        by_weight = np.argsort(-self._cut_duals, kind="stable")
        binding = self._cuts.take(by_weight[: np.count_nonzero(self._cut_duals)])
        rows = [
            linking_rows(self.columns, np.argwhere(self._pair_duals)),
            cut_rows("cuts", self.columns, binding, model.live_columns(), MAX_ENTRIES),
        ]
        return replace(model, known_cuts=Rows.stack("cuts", rows, model.width))

    def core(self, size: int) -> tuple[RoughNode, float]:
        """The LP on about `size` columns of least reduced cost, and a bound on all other points.

        Such a point has some column j outside the core at 1, so it costs at least bound + d_j.
        """
        model = fix_by_reduced_cost(self.model, self.proof, self.search)
        live = model.live_columns()
        reduced_cost = np.where(model.lower[live] > 0, 0, self.proof.reduced_cost[live])
        threshold = np.partition(reduced_cost, size)[size] if len(live) > size else math.inf
        is_inside = reduced_cost <= max(threshold, 0)
        bound_outside = self.proof.bound + reduced_cost[~is_inside].min(initial=math.inf)
        core = live[is_inside]
        rows = self._rows_on(core, linking_rows(self.columns, self._pairs))
        node = RoughNode(
            columns=core,
            cost=model.cost[core],
            lower=model.lower[core],
            upper=model.upper[core],
            rows=rows,
            idle_rounds=np.zeros(len(rows), np.int64),
            point=self.point[core],
            duals=self._duals()[: len(rows)],
            bound=self.proof.bound,
        )
        return node, float(bound_outside)

    def _rows_on(self, among: Ints, linking: Rows) -> Rows:
        """(3) to (5), then (6) and (7), then as many cuts as there is room for."""
        base = replace(self._base, matrix=self._base_by_column[:, among].tocsr())
        cuts = cut_rows("cuts", self.columns, self._cuts, among, MAX_LP_ENTRIES)
        batches = [base, linking.on_columns(among), cuts.on_columns(among)]
        return Rows.stack("rows", batches, len(among))

    def _duals(self) -> Floats:
        return np.r_[self._base_duals, self._pair_duals[*self._pairs.T], self._cut_duals]

    def _step(self, linking: Rows) -> None:
        model, active = self.model, self.active
        rows = self._rows_on(active, linking)
        first_cut = len(self._base) + len(linking)
        self._keep_cuts(np.arange(len(rows) - first_cut))
        bounds = model.lower[active], model.upper[active]
        start = self.point[active], self._duals()
        x, y = self._method.advance(model.cost[active], bounds, rows, start, ITERATIONS)
        self.search.statistics.add(FIRST_ORDER_ITERATIONS, ITERATIONS)
        self.point[active] = x
        self.values.append(float(model.cost[active] @ x))
        self._base_duals, pair_duals, self._cut_duals = np.split(y, [len(self._base), first_cut])
        self._pair_duals[*self._pairs.T] = pair_duals

    def _reduced_cost(self, linking: Rows) -> Floats:
        """d = c − Aᵀy on all columns, lowered by its rounding error; infinite where x must be 0."""
        pair_duals = self._pair_duals[*self._pairs.T]
        binding = self._cut_duals != 0
        price = weighted_sum(self.columns, self._cuts.take(binding), self._cut_duals[binding])
        price += self._base_by_column.T @ self._base_duals
        price += linking.matrix.T @ pair_duals
        # No coefficient is above 2 in size, and a cost that nearly cancels is as large as these.
        price += rounding_error(4 * np.abs(self._duals()).sum())
        reduced_cost: Floats = np.subtract(self.model.cost, price, out=price)
        reduced_cost[self._barred] = np.inf
        return reduced_cost

    def _bound(self, reduced_cost: Floats) -> None:
        """Report the Lagrangian bound, with the best multipliers of (4) for the others' values.

            bound = y·b + Σ_i min_j d(y_ij) + Σ_e min(d(x_e), 0)

        Every point has c·x = y·Ax + d·x. The multipliers have the signs for y·Ax ≥ y·b, where b is
        each row's finite side. By (4) each node i takes one y_ij, and each x_e is 0 or 1.
        """
        columns = self.columns
        by_pair = np.where(columns.y_of >= 0, reduced_cost[columns.y_of], np.inf)
        least = by_pair.min(axis=1)
        links = reduced_cost[columns.instance.n : columns.first_y]
        terms = np.r_[self._base_duals * self._base.lower, least, links[links < 0]]
        bound = float(terms.sum()) - rounding_error(float(np.abs(terms).sum()))
        if bound > self.proof.bound:
            shifted = reduced_cost.copy()
            shifted[columns.h] -= least
            shifted[columns.first_y :] -= least[columns.ends[columns.first_y :, 0]]
            self.proof = Relaxation(None, self.values[-1], bound, shifted)
            self.search.raise_bound(bound)

    def _exchange_cuts(self) -> None:
        columns, separator = self.columns, self.separator
        self._idle_rounds = np.where(self._cut_duals == 0, self._idle_rounds + 1, 0)
        self._keep_cuts(np.flatnonzero(self._idle_rounds < IDLE_LIMIT))
        with self.search.in_callback():
            positive = self.active[self.point[self.active] > SUPPORT]
            support, h = support_of(columns, self.point, positive), self.point[columns.h]
            found = separator.violated_cuts(support, h)
        self.search.statistics.cuts.update({kind: len(cuts.i) for kind, cuts in found.items()})
        self._cuts = joined(len(h), [self._cuts, *found.values()])
        new = (0, len(self._cuts.i) - len(self._cut_duals))
        self._cut_duals = np.pad(self._cut_duals, new)
        self._idle_rounds = np.pad(self._idle_rounds, new)

    def _keep_cuts(self, kept: Ints) -> None:
        self._cuts = self._cuts.take(kept)
        self._cut_duals = self._cut_duals[kept]
        self._idle_rounds = self._idle_rounds[kept]

    def _exchange_columns(self, reduced_cost: Floats) -> None:
        n, active = self.columns.instance.n, self.active
        is_cheap = reduced_cost[active] <= DROPPED_REDUCED_COST * abs(self.values[-1]) / n
        kept = (
            active[is_cheap | (self.point[active] > 0) | (active < n)] if self._prices else active
        )
        wanted = np.setdiff1d(np.flatnonzero(reduced_cost < 0), active, assume_unique=True)
        entering = wanted[np.argsort(reduced_cost[wanted], kind="stable")[: PRICED_PER_NODE * n]]
        self.search.statistics.add("columns_priced", len(entering))
        self.active = np.sort(np.r_[kept, entering])
        # (6) and (7) are kept where they bind, and added for each column that may be positive.
        binding = self._pairs[self._pair_duals[*self._pairs.T] != 0]
        linked = np.r_[entering, active[self.point[active] > 0]]
        pairs = np.r_[linked_pairs(self.columns, linked), binding]
        self._pairs = np.column_stack(np.divmod(np.unique(pairs @ [n, 1]), n))
