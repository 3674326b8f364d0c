"""The primal-dual hybrid gradient method (PDHG), which is our first-order LP solver.

The iteration is the reflected Halpern scheme of Lu and Yang (2024) with Pock and Chambolle's (2011)
diagonal steps, restarted at each call.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from survnet.graph.arrays import Floats
from survnet.mip.rows import Rows
from survnet.mip.search import FIRST_ORDER_ITERATIONS, Statistics
from survnet.runtime.jit import inner_kernel, kernel

# The primal weight ω is the ratio of dual to primal steps.
FIRST_WEIGHT = 0.05  # as a share of the median cost, since the multipliers scale with the costs
WEIGHT_RANGE = 20  # ω may fall by this factor; raising it made the multipliers overshoot
WEIGHT_INERTIA = 0.7  # the old ω's share in the geometric mean that gives the new one

Compressed = tuple[NDArray[np.uint32], NDArray[np.uint32], Floats]


class PrimalDual:
    """Steps towards the optimum of an LP whose rows and columns may change between calls.

    Args:
        statistics: Counts the iterations.
        weight: The first and highest ω, as a share of the median cost.
        row_value: The optimum's share for one row, if known. It stands in for a smaller median, as
            where a few expensive columns make up most of the optimum.
    """

    def __init__(
        self, statistics: Statistics, weight: float = FIRST_WEIGHT, row_value: float = 0.0
    ) -> None:
        self._statistics = statistics
        self._row_value = row_value
        self._share = weight
        self._weight = self._first_weight = 0.0

    def iterate(
        self,
        cost: Floats,
        bounds: tuple[Floats, Floats],
        rows: Rows,
        start: tuple[Floats, Floats],
        iterations: int,
    ) -> tuple[Floats, Floats]:
        """The point x and the multipliers y that `iterations` steps reach from `start`."""
        if self._weight == 0:
            typical = float(np.median(np.abs(cost[cost != 0]))) if cost.any() else 1.0
            self._weight = self._first_weight = self._share * max(typical, self._row_value)
        by_row, by_column = rows.matrix, rows.matrix.tocsc()
        column_size = np.maximum(np.bincount(by_row.indices, abs(by_row.data), len(cost)), 1)
        row_size = np.maximum(np.bincount(by_column.indices, abs(by_column.data), len(rows)), 1)
        x, y = _iterate(
            _compressed(by_row),
            _compressed(by_column),
            cost,
            (*bounds, 1 / (self._weight * column_size)),
            (rows.lower, rows.upper, self._weight / row_size),
            *start,
            iterations,
        )
        self._statistics.add(FIRST_ORDER_ITERATIONS, iterations)
        primal_distance = float(column_size @ (x - start[0]) ** 2)
        self._balance(primal_distance, float(row_size @ (y - start[1]) ** 2))
        return x, y

    def _balance(self, primal_distance: float, dual_distance: float) -> None:
        """Move the weight towards the ratio of the distances, given squared, that both went."""
        if primal_distance > 0 and dual_distance > 0:
            ratio = math.sqrt(dual_distance / primal_distance)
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
    x_lower, x_upper, x_step = columns
    row_lower, row_upper, y_step = rows
    x = first_x.copy()
    y = first_y.copy()
    next_x = first_x.copy()
    next_y = first_y.copy()
    reflected = first_x.copy()
    price = first_x.copy()
    activity = first_y.copy()
    for k in range(iterations):
        anchor = 1 / (k + 2)
        _combine(by_row, y, price)
        for j in range(len(x)):
            next_x[j] = min(max(x[j] - x_step[j] * (cost[j] - price[j]), x_lower[j]), x_upper[j])
            reflected[j] = 2 * next_x[j] - x[j]
            x[j] = (1 - anchor) * reflected[j] + anchor * first_x[j]
        _combine(by_column, reflected, activity)
        for i in range(len(y)):
            next_y[i] = max(y[i] + y_step[i] * (row_lower[i] - activity[i]), 0.0)
            next_y[i] += min(y[i] + y_step[i] * (row_upper[i] - activity[i]), 0.0)
            y[i] = (1 - anchor) * (2 * next_y[i] - y[i]) + anchor * first_y[i]
    return next_x, next_y


@inner_kernel
def _combine(vectors: Compressed, weights: Floats, total: Floats) -> None:
    """Set `total` to Σ_k weights[k] · vector k. Most weights are zero, and cost nothing."""
    start, index, value = vectors
    for place in range(len(total)):
        total[place] = 0.0
    for k in range(len(weights)):
        weight = weights[k]
        if weight != 0:
            for entry in range(start[k], start[k + 1]):
                total[index[entry]] += weight * value[entry]
