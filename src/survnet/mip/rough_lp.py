"""The counterpart of `ElasticLP` for thousands of rows: sparse, and solved roughly."""

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Bools, Floats
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.rows import Rows

# These values were chosen by trial.
ITERATIONS = 300  # of one solve; the next goes on from there
PRIMAL_WEIGHT = 0.025


class RoughLP:
    """min c·y with y ≥ 0, by primal-dual steps. It starts empty.

    A solve moves the multipliers only so far. So rows need no penalties, and of their multipliers'
    ranges only the sign counts.
    """

    def __init__(self) -> None:
        self._method = PrimalDual(PRIMAL_WEIGHT)
        self._matrix = sparse.csr_array((0, 0))
        nothing: Floats = np.empty(0)
        self._cost = self._point = nothing
        self._lower = self._upper = self._multipliers = nothing

    def add_columns(self, cost: Floats, matrix: Floats) -> None:
        self._matrix = sparse.hstack((self._matrix, sparse.csr_array(matrix)), format="csr")
        self._cost = np.concatenate((self._cost, cost))
        self._point = np.concatenate((self._point, np.zeros(len(cost))))

    def add_rows(
        self, matrix: Floats, sides: Floats, low: Floats, high: Floats, start: Floats
    ) -> None:
        self._matrix = sparse.vstack((self._matrix, sparse.csr_array(matrix)), format="csr")
        self._lower = np.concatenate((self._lower, sides))
        self._upper = np.concatenate((self._upper, np.where(low < 0, sides, np.inf)))
        self._multipliers = np.concatenate((self._multipliers, start))

    def drop(self, columns: Bools, rows: Bools) -> tuple[Bools, Bools]:
        """Drop those of these columns and rows that are not in use. Returns which are kept."""
        columns, rows = ~columns | (self._point > 0), ~rows | (self._multipliers != 0)
        self._matrix = self._matrix[rows][:, columns]
        self._cost, self._point = self._cost[columns], self._point[columns]
        self._lower, self._upper = self._lower[rows], self._upper[rows]
        self._multipliers = self._multipliers[rows]
        return columns, rows

    def solve(self) -> int:
        """Returns the number of iterations."""
        if len(self._cost) == 0:
            self._multipliers = np.ones(len(self._lower))
            return 0
        bounds = np.zeros(len(self._cost)), np.full(len(self._cost), np.inf)
        rows = Rows("rows", self._matrix, self._lower, self._upper)
        start = self._point, self._multipliers
        self._point, self._multipliers = self._method.advance(
            self._cost, bounds, rows, start, ITERATIONS
        )
        return ITERATIONS

    def point(self) -> Floats:
        return self._point

    def surplus(self) -> Floats:
        return self._matrix @ self._point - self._lower

    def reduced_costs(self) -> Floats:
        return self._cost - self._multipliers @ self._matrix

    def multipliers(self) -> Floats:
        return self._multipliers
