"""The LP at one node of `rough_tree`, on the columns that the node has not fixed at zero."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.tolerances import rounding_error

# These values were chosen by trial. They change the speed, never the answer.
IDLE_LIMIT = 2  # rounds that a cut may stay without a multiplier
ACTIVE_SHARE = 0.3  # of the columns at zero, the cheapest that may move in a round


@dataclass(frozen=True)
class RoughNode:
    """A 0/1 program, with a point and multipliers that are near its LP's optimum.

    Attributes:
        columns: The model's columns that it has. The other arrays are by place in this one.
        rows: The model's own rows, and then cuts that are valid at this node.
        idle_rounds: For how many rounds in a row each row has had no multiplier.
        bound: No point of the node that beats the best solution costs less.
    """

    columns: Ints
    cost: Floats
    lower: Floats
    upper: Floats
    rows: Rows
    idle_rounds: Ints
    point: Floats
    duals: Floats
    bound: float

    @property
    def bytes(self) -> int:
        """About how much memory it takes."""
        return 16 * self.rows.matrix.nnz + 40 * (len(self.columns) + len(self.rows))

    def with_parities(self, model_rows: int, width: int) -> "RoughNode":
        """With a column p_i that takes the odd part of the slack of each of the model's rows.

        A row a·x ≥ b becomes a·x − p_i ≥ b. Every point has a p for which all these slacks are
        even, and only that p is searched for. These columns are numbered from `width` on.
        """
        rows = self.rows
        loose = np.flatnonzero(rows.lower[:model_rows] < rows.upper[:model_rows])
        sign = np.where(np.isfinite(rows.lower[loose]), -1.0, 1.0)
        new = np.arange(len(loose))
        parities = sparse.csr_array((sign, (loose, new)), (len(rows), len(new)))
        return replace(
            self,
            columns=np.r_[self.columns, width + new],
            cost=np.pad(self.cost, (0, len(new))),
            lower=np.pad(self.lower, (0, len(new))),
            upper=np.pad(self.upper, (0, len(new)), constant_values=1),
            rows=replace(rows, matrix=sparse.hstack([rows.matrix, parities], format="csr")),
            point=np.pad(self.point, (0, len(new))),
        )

    def lagrangian(self) -> tuple[float, Floats]:
        """The bound of the multipliers y, and the reduced costs d = c − Aᵀy.

            bound = Σ_i y_i (L_i if y_i > 0 else U_i) + Σ_j d_j (l_j if d_j > 0 else u_j)

        It holds for any y, since c·x = y·Ax + d·x. As x ≥ 0, it still does when each d_j is lowered
        by its rounding error.
        """
        y, rows = self.duals, self.rows
        largest_terms = np.abs(rows.matrix.data).max(initial=0) * np.abs(y).sum()
        reduced_cost = self.cost - y @ rows.matrix - rounding_error(2 * largest_terms)
        side = np.where(y > 0, rows.lower, np.where(y < 0, rows.upper, 0))
        terms = np.r_[y * side, reduced_cost * np.where(reduced_cost > 0, self.lower, self.upper)]
        return float(terms.sum()) - rounding_error(float(np.abs(terms).sum())), reduced_cost

    def advanced(self, method: PrimalDual, iterations: int) -> "RoughNode":
        """After some steps, in which dear columns stay at zero."""
        reduced_cost = self.cost - self.duals @ self.rows.matrix
        is_used = (self.point > 0) | (self.lower > 0)
        threshold = np.quantile(reduced_cost[~is_used], ACTIVE_SHARE) if not is_used.all() else 0
        active = np.flatnonzero(is_used | (reduced_cost <= max(threshold, 0)))
        bounds = self.lower[active], self.upper[active]
        start = self.point[active], self.duals
        rows = self.rows.on_columns(active)
        point = np.zeros(len(self.columns))
        point[active], duals = method.advance(self.cost[active], bounds, rows, start, iterations)
        return replace(self, point=point, duals=duals)

    def fixing(self, place: int, value: float) -> "RoughNode":
        """The child in which one column takes `value`."""
        lower, upper, point = self.lower.copy(), self.upper.copy(), self.point.copy()
        lower[place] = upper[place] = point[place] = value
        return replace(self, lower=lower, upper=upper, point=point)

    def tightened(self, cutoff: float) -> "RoughNode":
        """With the multipliers' bound, and with columns fixed as by `fix_by_reduced_cost`."""
        bound, reduced_cost = self.lagrangian()
        is_fixed = bound + np.abs(reduced_cost) > cutoff
        lower = np.where(is_fixed & (reduced_cost < 0), self.upper, self.lower)
        upper = np.where(is_fixed & (reduced_cost > 0), self.lower, self.upper)
        live = np.flatnonzero(upper)
        return replace(
            self,
            columns=self.columns[live],
            cost=self.cost[live],
            lower=lower[live],
            upper=upper[live],
            rows=self.rows if len(live) == len(upper) else self.rows.on_columns(live),
            point=np.maximum(self.point, lower)[live],
            bound=max(self.bound, bound),
        )

    def exchanging(self, cuts: list[Rows], model_rows: int) -> "RoughNode":
        """With new cuts in place of the idle ones. The first `model_rows` rows always stay."""
        idle_rounds = np.where(self.duals == 0, self.idle_rounds + 1, 0)
        kept: Bools = idle_rounds < IDLE_LIMIT
        kept[:model_rows] = True
        rows = Rows.stack("rows", [self.rows.take(kept), *cuts], len(self.columns))
        new = (0, sum(map(len, cuts)))
        duals, idle_rounds = np.pad(self.duals[kept], new), np.pad(idle_rounds[kept], new)
        return replace(self, rows=rows, duals=duals, idle_rounds=idle_rounds)

    def widened(self, values: Floats, width: int) -> Floats:
        """Values of the node's columns on all of the model's, with zeros for the others."""
        wide = np.zeros(width)
        own = self.columns < width
        wide[self.columns[own]] = values[own]
        return wide

    def as_model(self, model: Model, model_rows: int) -> Model:
        """The model within this node's bounds, starting from the binding cuts."""
        has_parity = abs(self.rows.matrix) @ (self.columns >= model.width) > 0
        binding = np.flatnonzero((self.duals != 0) & ~has_parity)
        cuts = self.rows.take(binding[binding >= model_rows])
        matrix = cuts.matrix
        entries = matrix.data, self.columns[matrix.indices], matrix.indptr
        wide = replace(cuts, matrix=sparse.csr_array(entries, shape=(len(cuts), model.width)))
        lower, upper = self.widened(self.lower, model.width), self.widened(self.upper, model.width)
        return replace(model, lower=lower, upper=upper, known_cuts=wide)
