"""The priced LP solved roughly, by the primal-dual hybrid gradient method.

On large degenerate LPs, a few hundred matrix-vector products take in a round of cuts far sooner
than the simplex method does. Rough multipliers still give a valid bound. The iteration is the
reflected Halpern scheme of Lu and Yang (2024) with Pock and Chambolle's (2011) diagonal steps,
restarted at each solve.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import Bools, Floats
from survnet.mip.model import Model
from survnet.mip.priced_lp import PricedLP, Relaxation
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.runtime.jit import kernel

# These values were chosen by trial. The primal weight ω is the ratio of dual to primal steps.
ITERATIONS = 200  # for each round of cuts; the next round goes on from there
FIRST_WEIGHT = 0.05  # as a share of the median cost, since the multipliers scale with the costs
WEIGHT_RANGE = 20  # ω may fall by this factor; raising it made the multipliers overshoot
WEIGHT_INERTIA = 0.7  # the old ω's share in the geometric mean that gives the new one

Compressed = tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]


class FirstOrderLP(PricedLP):
    """Each solve goes on from the point and multipliers of the last."""

    exact = False

    def __init__(self, model: Model, search: Search) -> None:
        super().__init__(model, search)
        self._point = np.zeros(model.width)
        self._duals: Floats = np.empty(0)
        self._weight = self._first_weight = 0.0

    def add_rows(self, batches: list[Rows]) -> int:
        added = super().add_rows(batches)
        self._duals = np.r_[self._duals, np.zeros(added)]
        return added

    def drop_rows(self, dropped: Bools) -> None:
        super().drop_rows(dropped)
        self._duals = self._duals[~dropped]

    def drop_columns(self, unwanted: Bools) -> None:
        self._deactivate((unwanted & (self._point == 0) & (self.lower == 0))[self.active])

    def solve(self) -> Relaxation:
        active = self.active
        matrix = self.pool.matrix(active)
        cost = self.cost[active]
        if self._weight == 0:
            typical = float(np.median(np.abs(cost[cost != 0]))) if cost.any() else 1.0
            self._weight = self._first_weight = FIRST_WEIGHT * typical
        sizes = abs(matrix)
        column_size = np.maximum(sizes.sum(axis=0), 1)
        row_size = np.maximum(sizes.sum(axis=1), 1)
        values, duals = _iterate(
            _compressed(matrix),
            _compressed(matrix.tocsc()),
            cost,
            (self.lower[active], self.upper[active], 1 / (self._weight * column_size)),
            (self.pool.lower, self.pool.upper, self._weight / row_size),
            self._point[active],
            self._duals,
            ITERATIONS,
        )
        primal_travel = column_size @ (values - self._point[active]) ** 2
        dual_travel = row_size @ (duals - self._duals) ** 2
        self._balance(primal_travel, dual_travel)
        self._point = np.zeros(len(self.cost))
        self._point[active] = values
        self._duals = duals
        self.idle_rounds = np.where(duals == 0, self.idle_rounds + 1, 0)
        self.binding = duals != 0
        bound, reduced_cost = self._lagrangian_bound(self.cost, duals)
        value = float(cost @ values)
        return Relaxation(self._point, value + self.offset, bound + self.offset, reduced_cost)

    def _balance(self, primal_travel: float, dual_travel: float) -> None:
        """Move the weight towards the ratio of the distances, given squared, that both went."""
        if primal_travel > 0 and dual_travel > 0:
            ratio = math.sqrt(dual_travel / primal_travel)
            weight = self._weight**WEIGHT_INERTIA * ratio ** (1 - WEIGHT_INERTIA)
            self._weight = min(max(weight, self._first_weight / WEIGHT_RANGE), self._first_weight)


def _compressed(matrix: sparse.csr_array | sparse.csc_array) -> Compressed:
    # Unsigned indices spare numba its check for negative ones.
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data


@kernel
def _iterate(
    by_row: Compressed,
    by_column: Compressed,
    cost: Floats,
    columns: tuple[Floats, Floats, Floats],
    rows: tuple[Floats, Floats, Floats],
    first_x: Floats,
    first_y: Floats,
    iterations: int,
) -> tuple[Floats, Floats]:
    """Approach a saddle point of the Lagrangian of  min c·x,  L ≤ A x ≤ U,  l ≤ x ≤ u.

    Iteration k takes a primal-dual step from z = (x, y) to z⁺,

        x⁺ = clip(x − τ (c − Aᵀy), l, u)
        y⁺ = max(y + σ (L − A x̄), 0) + min(y + σ (U − A x̄), 0),    where x̄ = 2x⁺ − x,

    and then goes to the reflection, drawn back towards the start z⁰:

        z = (1 − λ)(2z⁺ − z) + λ z⁰,    where λ = 1 / (k + 2).

    `columns` is (l, u, τ) and `rows` is (L, U, σ), with τ_j = 1 / (ω Σ_i |A_ij|) and
    σ_i = ω / Σ_j |A_ij|. Returns the last z⁺, since only that keeps the bounds and the signs.
    """
    row_start, row_index, row_value = by_row
    column_start, column_index, column_value = by_column
    x_lower, x_upper, x_step = columns
    row_lower, row_upper, y_step = rows
    x = first_x.copy()
    y = first_y.copy()
    next_x = first_x.copy()
    next_y = first_y.copy()
    reflected = first_x.copy()
    for k in range(iterations):
        anchor = 1 / (k + 2)
        for j in range(len(x)):
            reduced_cost = cost[j]
            for entry in range(column_start[j], column_start[j + 1]):
                reduced_cost -= column_value[entry] * y[column_index[entry]]
            next_x[j] = min(max(x[j] - x_step[j] * reduced_cost, x_lower[j]), x_upper[j])
            reflected[j] = 2 * next_x[j] - x[j]
            x[j] = (1 - anchor) * reflected[j] + anchor * first_x[j]
        for i in range(len(y)):
            activity = 0.0
            for entry in range(row_start[i], row_start[i + 1]):
                activity += row_value[entry] * reflected[row_index[entry]]
            next_y[i] = max(y[i] + y_step[i] * (row_lower[i] - activity), 0.0)
            next_y[i] += min(y[i] + y_step[i] * (row_upper[i] - activity), 0.0)
            y[i] = (1 - anchor) * (2 * next_y[i] - y[i]) + anchor * first_y[i]
    return next_x, next_y
