"""The primal-dual hybrid gradient method (PDHG), which is our first-order LP solver.

The iteration is the reflected Halpern scheme of Lu and Yang (2024) with Pock and Chambolle's (2011)
diagonal steps, restarted at each call.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Floats, Ints
from survnet.mip.lp import working_set
from survnet.mip.lp.working_set import Compressed
from survnet.mip.rows import Rows
from survnet.mip.search import FIRST_ORDER_ITERATIONS, Statistics
from survnet.runtime.jit import inner_kernel
from survnet.runtime.phases import Progress, first_part, next_part, part_count, run_in_parts

# The primal weight ω is the ratio of dual to primal steps.
FIRST_WEIGHT = 0.05  # as a share of the median cost, since the multipliers scale with the costs
WEIGHT_RANGE = 20  # ω may fall by this factor; raising it made the multipliers overshoot
WEIGHT_INERTIA = 0.7  # the old ω's share in the geometric mean that gives the new one
RESTART_INTERVAL = 100  # iterations on one working set
MARGIN = 0.6  # times the first ω; a reduced cost seldom falls by more between two restarts

SPARSE_WEIGHTS = 3  # a product visits about one in so many entries, since it skips zeros
BLOCK = 128  # consecutive rows or columns of one thread; small blocks balance the threads' work


class _Side(NamedTuple):
    """The columns with x, or the rows with y.

    Attributes:
        start, place, value: The matrix, by these vectors. Unsigned indices spare numba its check
            for negative ones.
        lower, upper, step: (l, u, τ) or (L, U, σ).
        first, current, stepped: Their part of z⁰, z and z⁺.
        products: For each thread, its vectors' terms of A x̄ or of Aᵀy.
        weights: Work space, for the other side's product and then for x̄ or y.
    """

    start: NDArray[np.uint32]
    place: NDArray[np.uint32]
    value: Floats
    lower: Floats
    upper: Floats
    step: Floats
    first: Floats
    current: Floats
    stepped: Floats
    products: Floats
    weights: Floats

    @classmethod
    def of(
        cls,
        vectors: Compressed,
        lower: Floats,
        upper: Floats,
        step: Floats,
        first: Floats,
        products_shape: tuple[int, int],
    ) -> "_Side":
        products = np.zeros(products_shape)
        # These are copies, and so have the same type in numba whatever the arguments are.
        lower, upper, step, first, current, stepped, weights = np.array(
            [lower, upper, step, first, first, first, first], float
        )
        return cls(*vectors, lower, upper, step, first, current, stepped, products, weights)


class PrimalDual:
    """Steps towards the optimum of an LP whose rows and columns may change between calls.

    Args:
        statistics: Counts the iterations.
        weight: The first and highest ω, as a share of the median cost.
        row_value: The optimum's share for one row, if known. It stands in for a smaller median, as
            where a few expensive columns make up most of the optimum.
        uses_working_set: Whether to restart often, each time on a new `working_set` of columns.
    """

    def __init__(
        self,
        statistics: Statistics,
        weight: float = FIRST_WEIGHT,
        row_value: float = 0.0,
        uses_working_set: bool = False,
    ) -> None:
        self._statistics = statistics
        self._row_value = row_value
        self._uses_working_set = uses_working_set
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
        self._statistics.add(FIRST_ORDER_ITERATIONS, iterations)
        cost, matrix = np.array(cost, float), working_set.compressed(rows.matrix)
        x, y = np.array(start[0], float), np.array(start[1], float)
        restarts = max(iterations // RESTART_INTERVAL, 1) if self._uses_working_set else 1
        primal_distance = dual_distance = 0.0
        for _ in range(restarts):
            columns, u, v = self._working_set(cost, bounds, matrix, rows, (x, y))
            by_row, by_column = working_set.submatrix(matrix, columns, len(cost))
            column_size = working_set.sizes(by_column, v, u)
            row_size = working_set.sizes(by_row, u, v)
            lower, upper = bounds[0][columns], bounds[1][columns]
            tau, sigma = 1 / (self._weight * column_size), self._weight / row_size
            parts = part_count(_iterate, len(by_row[2]) // SPARSE_WEIGHTS + len(columns))
            primal = _Side.of(by_column, lower, upper, tau, x[columns], (parts, len(rows)))
            dual = _Side.of(by_row, rows.lower, rows.upper, sigma, y, (parts, len(columns)))
            run_in_parts(_iterate, parts, cost[columns], primal, dual, iterations // restarts)
            next_x, next_y = primal.stepped, dual.stepped.copy()
            primal_distance += float((column_size * (next_x - x[columns]) ** 2).sum())
            dual_distance += float((row_size * (next_y - y) ** 2).sum())
            x[columns], y = next_x, next_y
        self._balance(primal_distance, dual_distance)
        return x, y

    def _working_set(
        self,
        cost: Floats,
        bounds: tuple[Floats, Floats],
        matrix: Compressed,
        rows: Rows,
        start: tuple[Floats, Floats],
    ) -> tuple[Ints, Floats, Floats]:
        """The columns to iterate on, and the shares of those and of the rows in the steps."""
        (lower, upper), (x, y) = bounds, start
        if not (self._uses_working_set and y.any()):
            return np.arange(len(cost)), np.ones(len(cost)), np.ones(len(rows))
        margin = MARGIN * self._first_weight
        sides = rows.lower, rows.upper
        columns, is_violated = working_set.choose_columns(
            matrix, sides, cost, np.array(upper, float), start, margin
        )
        is_inside = np.minimum(x - lower, upper - x)[columns] > working_set.MOVING
        return columns, working_set.shares(is_inside), working_set.shares(is_violated | (y != 0))

    def _balance(self, primal_distance: float, dual_distance: float) -> None:
        """Move the weight towards the ratio of the distances, given squared, that both went."""
        if primal_distance > 0 and dual_distance > 0:
            ratio = math.sqrt(dual_distance / primal_distance)
            weight = self._weight**WEIGHT_INERTIA * ratio ** (1 - WEIGHT_INERTIA)
            self._weight = min(max(weight, self._first_weight / WEIGHT_RANGE), self._first_weight)


@inner_kernel
def _iterate(
    progress: Progress, own_part: int, cost: Floats, primal: _Side, dual: _Side, iterations: int
) -> None:
    """Approach a saddle point of the Lagrangian of  min c·x,  L ≤ A x ≤ U,  l ≤ x ≤ u.

    Iteration k takes a primal-dual step from z = (x, y) to z⁺,

        x⁺ = clip(x − τ (c − Aᵀy), l, u)
        y⁺ = max(y + σ (L − A x̄), 0) + min(y + σ (U − A x̄), 0),    where x̄ = 2x⁺ − x,

    and then goes to the reflection, drawn back towards the start z⁰:

        z = (1 − λ)(2z⁺ − z) + λ z⁰,    where λ = 1 / (k + 2).

    Here τ = 1 / (ω · size) and σ = ω / size, by `working_set.sizes`. Only z⁺ keeps the bounds and
    the signs. Phase 0 finds Aᵀy⁰. Then phase 2k + 1 updates x, and phase 2k + 2 updates y.
    """
    parts = len(primal.products)
    for phase in range(2 * iterations + 1):
        anchor = 1 / ((phase - 1) // 2 + 2)
        side, other = (primal, dual) if phase % 2 else (dual, primal)
        size = len(side.first)
        block = BLOCK if parts > 1 else max(size, 1)
        part = first_part(progress, phase, own_part)
        while part >= 0:
            product = side.products[part]
            for place in range(len(product)):
                product[place] = 0.0
            for low in range(part * block, size, parts * block):
                high = min(low + block, size)
                if phase > 0:
                    _add_up(other.products, low, side.weights[low:high])
                    if phase % 2:
                        _primal_step(primal, cost, low, high, anchor)
                    else:
                        _dual_step(dual, low, high, anchor)
                _add_vectors(side, low, high, product)
            part = next_part(progress, phase, part)


@inner_kernel
def _add_up(products: Floats, low: int, total: Floats) -> None:
    """Sum the threads' products, on the places from `low` on."""
    terms = products[0][low:]
    for place in range(len(total)):
        total[place] = terms[place]
    for part in range(1, len(products)):
        terms = products[part][low:]
        for place in range(len(total)):
            total[place] += terms[place]


@inner_kernel
def _primal_step(side: _Side, cost: Floats, low: int, high: int, anchor: float) -> None:
    """The weights are Aᵀy before, and x̄ after."""
    x, next_x, weights = side.current, side.stepped, side.weights
    for j in range(np.uint32(low), np.uint32(high)):
        moved = x[j] - side.step[j] * (cost[j] - weights[j])
        next_x[j] = min(max(moved, side.lower[j]), side.upper[j])
        weights[j] = 2 * next_x[j] - x[j]
        x[j] = (1 - anchor) * weights[j] + anchor * side.first[j]


@inner_kernel
def _dual_step(side: _Side, low: int, high: int, anchor: float) -> None:
    """The weights are A x̄ before, and y after."""
    y, next_y, weights = side.current, side.stepped, side.weights
    for i in range(np.uint32(low), np.uint32(high)):
        next_y[i] = max(y[i] + side.step[i] * (side.lower[i] - weights[i]), 0.0)
        next_y[i] += min(y[i] + side.step[i] * (side.upper[i] - weights[i]), 0.0)
        weights[i] = y[i] = (1 - anchor) * (2 * next_y[i] - y[i]) + anchor * side.first[i]


@inner_kernel
def _add_vectors(side: _Side, low: int, high: int, total: Floats) -> None:
    """Add Σ_k weights[k] · vector k to `total`. Most weights are zero, and cost nothing."""
    start, place, value, weights = side.start, side.place, side.value, side.weights
    for k in range(np.uint32(low), np.uint32(high)):
        weight = weights[k]
        if weight != 0:
            for entry in range(start[k], start[k + 1]):
                total[place[entry]] += weight * value[entry]
