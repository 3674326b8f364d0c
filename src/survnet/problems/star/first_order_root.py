"""The root LP of `best`, solved inexactly by the first-order method.

Unlike `RootLP`, it keeps no cut at full width. Each round writes the cuts out on the few active
columns, and prices all others from the cuts' sets.
"""

import math
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.lp.first_order import MAX_CUT_AGE, MAX_ROOT_ROUNDS, FirstOrderLP
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.lp.reduced_cost_fixing import fix_by_reduced_cost
from survnet.mip.lp.result import LPResult
from survnet.mip.lp.safe_bound import safe_bound
from survnet.mip.lp.tailing_off import root_has_tailed_off
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.star.cuts.assignment_cuts import (
    MAX_NONZEROS,
    AssignmentSeparator,
    linked_pairs,
    support_of,
)
from survnet.problems.star.cuts.assignment_rows import concatenate_cuts, cut_rows, weighted_sum
from survnet.problems.star.model import linking_rows
from survnet.tolerances import SUPPORT

ITERATIONS = 100  # in one round; with more, the cuts and columns would come later
PRICED_PER_NODE = 4  # columns that one round may add, for each node
DROPPED_REDUCED_COST = 0.2  # of the bound's share for one node; a column above it leaves the LP
FEW_COLUMNS = 0.05  # as a share of all
MAX_LP_ENTRIES = 10_000_000  # in the cuts; the latest are dropped beyond it


class FirstOrderRoot:
    """A point and multipliers that each round brings closer to the LP's optimum.

    Attributes:
        point: It satisfies the rows only nearly.
        proof: The round with the best bound, which is valid however inexact the multipliers were.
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
        self.proof = LPResult(None, math.inf, -math.inf, model.cost)
        self.values: list[float] = []
        n = self.columns.instance.n
        self._fixed_at_zero = np.flatnonzero(model.upper == 0)
        self._base = Rows.stack("base", model.rows, model.width)
        row_value = 0 if search.best is None else search.objective / len(self._base)
        self._method = PrimalDual(search.statistics, row_value=row_value)
        self._base_by_column = self._base.matrix.tocsc()
        self._base_duals: Floats = np.zeros(len(self._base))
        self._pairs = linked_pairs(self.columns, self.active)
        self._pair_duals = np.zeros((n, n))
        self._cuts = concatenate_cuts(n, [])
        self._cut_duals: Floats = np.empty(0)
        self._cut_ages = np.empty(0, np.int64)

    def solve(self, tailing_off: float) -> bool:
        """Go on until progress is under this share of the gap or few columns are left.

        Returns whether one of these happened.
        """
        search = self.search
        while not search.done and len(self.values) < MAX_ROOT_ROUNDS:
            self._do_round()
            bound = self.proof.bound
            if root_has_tailed_off(self.values, search.objective, tailing_off, bound=bound):
                return True
            if tailing_off > 0 and self._has_few_columns_left():
                return True
        return False

    def _has_few_columns_left(self) -> bool:
        """Whether so many columns can be fixed that the tree, which does not price, is faster."""
        model = fix_by_reduced_cost(self.model, self.proof, self.search)
        return bool(np.count_nonzero(model.upper) < FEW_COLUMNS * model.width)

    def _do_round(self) -> None:
        """One round: iterate, bound, and exchange cuts and columns."""
        linking = linking_rows(self.columns, self._pairs)
        self._iterate(linking)
        price = self._price(linking)
        reduced_cost = self.model.cost - price
        reduced_cost[self._fixed_at_zero] = np.inf
        self._bound(price, reduced_cost)
        self.search.statistics.add("lps", 1)
        if not self.search.done:
            self._exchange_cuts()
            self._exchange_columns(reduced_cost)

    def remainder(self) -> Model:
        """The model as reduced costs fix it, starting from the cuts that bind most."""
        model = fix_by_reduced_cost(self.model, self.proof, self.search)
        by_weight = np.argsort(-self._cut_duals, kind="stable")
        binding = self._cuts.take(by_weight[: np.count_nonzero(self._cut_duals)])
        rows = [
            linking_rows(self.columns, np.argwhere(self._pair_duals)),
            cut_rows("cuts", self.columns, binding, model.live_columns(), MAX_NONZEROS),
        ]
        return replace(model, known_cuts=Rows.stack("cuts", rows, model.width))

    def fixed_lp(self) -> FirstOrderLP:
        """The LP as reduced costs fix it, for the root of a tree."""
        model = fix_by_reduced_cost(self.model, self.proof, self.search)
        live = model.live_columns()
        lp = self._lp_on(live, linking_rows(self.columns, self._pairs))
        return lp.with_bounds(model.lower[live], model.upper[live])

    def _lp_on(self, among: Ints, linking: Rows) -> FirstOrderLP:
        """Its rows are (3) to (5), then (6) and (7), then as many cuts as there is room for."""
        base = replace(self._base, matrix=self._base_by_column[:, among].tocsr())
        cuts = cut_rows("cuts", self.columns, self._cuts, among, MAX_LP_ENTRIES)
        batches = [base, linking.on_columns(among), cuts.on_columns(among)]
        rows = Rows.stack("rows", batches, len(among))
        lp = FirstOrderLP.of(self.model, among, rows)
        return replace(lp, point=self.point[among], multipliers=self._duals()[: len(rows)])

    def _duals(self) -> Floats:
        return np.r_[self._base_duals, self._pair_duals[*self._pairs.T], self._cut_duals]

    def _iterate(self, linking: Rows) -> None:
        lp = self._lp_on(self.active, linking).iterated(self._method, ITERATIONS)
        self.point[self.active] = lp.point
        self.values.append(lp.value)
        first_cut = len(self._base) + len(linking)
        self._keep_cuts(np.arange(len(lp.rows) - first_cut))
        self._base_duals, pair_duals, self._cut_duals = np.split(
            lp.multipliers, [len(self._base), first_cut]
        )
        self._pair_duals[*self._pairs.T] = pair_duals

    def _price(self, linking: Rows) -> Floats:
        """Aᵀy on all columns. The cuts' part comes from their sets, without writing them out."""
        binding = self._cut_duals != 0
        price = weighted_sum(self.columns, self._cuts.take(binding), self._cut_duals[binding])
        price += self._base_by_column.T @ self._base_duals
        price += linking.matrix.T @ self._pair_duals[*self._pairs.T]
        return price

    def _bound(self, price: Floats, reduced_cost: Floats) -> None:
        """Report the safe bound, with the best multipliers of (4) for the others' values.

        By (4), node i takes exactly one y_ij, where y_ii is h_i. Raising the multiplier of that
        row by min_j d(y_ij) raises the bound, and leaves none of its reduced costs negative.
        """
        columns, model = self.columns, self.model
        n = columns.instance.n
        shift = np.where(columns.y_of >= 0, reduced_cost[columns.y_of], np.inf).min(axis=1)
        shift[np.isinf(shift)] = 0
        price[columns.h] += shift
        price[columns.first_y :] += shift[columns.ends[columns.first_y :, 0]]
        # The other rows have the side 0 and multipliers of the right sign, so they add no term.
        multipliers = np.r_[self._base_duals, shift]
        sides = np.r_[self._base.lower, np.ones(n)], np.r_[self._base.upper, np.ones(n)]
        # A row adds at most two terms to a price, each a product and a partial sum. No coefficient
        # is above 2 in size, so none of those results is above 4 Σ|y|.
        duals = np.r_[self._duals(), shift]
        operations, largest_result = 4 * np.count_nonzero(duals), 4 * np.abs(duals).sum()
        product = price, np.full(model.width, operations * largest_result)
        bounds = model.lower, model.upper
        bound, shifted_cost = safe_bound(
            model.cost, model.offset, bounds, sides, multipliers, product
        )
        if bound > self.proof.bound:
            self.proof = LPResult(None, self.values[-1], bound, shifted_cost)
            self.search.raise_bound(bound)

    def _exchange_cuts(self) -> None:
        columns, separator = self.columns, self.separator
        self._cut_ages = np.where(self._cut_duals == 0, self._cut_ages + 1, 0)
        self._keep_cuts(np.flatnonzero(self._cut_ages <= MAX_CUT_AGE))
        with self.search.in_callback():
            positive = self.active[self.point[self.active] > SUPPORT]
            support, h = support_of(columns, self.point, positive), self.point[columns.h]
            found = separator.violated_cuts(support, h)
        self.search.statistics.cuts.update({kind: len(cuts.i) for kind, cuts in found.items()})
        self._cuts = concatenate_cuts(len(h), [self._cuts, *found.values()])
        new = (0, len(self._cuts.i) - len(self._cut_duals))
        self._cut_duals = np.pad(self._cut_duals, new)
        self._cut_ages = np.pad(self._cut_ages, new)

    def _keep_cuts(self, kept: Ints) -> None:
        self._cuts = self._cuts.take(kept)
        self._cut_duals = self._cut_duals[kept]
        self._cut_ages = self._cut_ages[kept]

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
