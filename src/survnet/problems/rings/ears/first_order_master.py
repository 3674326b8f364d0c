"""The master LP of a large network, which has too many rows for a dense tableau."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from survnet.graph.arrays import Bools, Floats
from survnet.mip.lp.first_order import FirstOrderLP
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.rows import Rows
from survnet.mip.search import Statistics

ITERATIONS = 300  # between two pricings
PRIMAL_WEIGHT = 0.025  # low, so that the multipliers do not overshoot while ears are missing


class FirstOrderMasterLP:
    """A `FirstOrderLP` with the interface of `ElasticLP`.

    One solve moves the multipliers only so far. So the rows need no penalties.
    """

    def __init__(self, statistics: Statistics) -> None:
        self._method = PrimalDual(statistics, PRIMAL_WEIGHT)
        self._lp = FirstOrderLP.empty()

    def add_columns(self, cost: Floats, matrix: Floats) -> None:
        columns = np.arange(len(cost))  # no model numbers them
        self._lp = self._lp.with_columns(columns, cost, np.inf, sparse.csr_array(matrix))

    def add_rows(self, matrix: Floats, sides: Floats, penalty: Floats, start: Floats) -> None:
        lp = self._lp
        rows = Rows.of("rows", matrix, sides)
        extended = lp.with_rows(np.ones(len(lp.rows), bool), [rows])
        self._lp = replace(extended, multipliers=np.r_[lp.multipliers, start])

    def drop(self, columns: Bools, rows: Bools) -> tuple[Bools, Bools]:
        """Drop those of these columns and rows that are not in use. Returns which are kept."""
        lp = self._lp
        kept_columns, kept_rows = ~columns | (lp.point > 0), ~rows | (lp.multipliers != 0)
        self._lp = lp.with_rows(kept_rows, []).on_columns(np.flatnonzero(kept_columns))
        return kept_columns, kept_rows

    def solve(self) -> None:
        lp = self._lp
        if len(lp.columns) == 0:
            self._lp = replace(lp, multipliers=np.ones(len(lp.rows)))
        else:
            self._lp = lp.iterated(self._method, ITERATIONS)

    def point(self) -> Floats:
        return self._lp.point

    def surplus(self) -> Floats:
        return self._lp.rows.matrix @ self._lp.point - self._lp.rows.lower

    def reduced_costs(self) -> Floats:
        return self._lp.reduced_costs()

    def multipliers(self) -> Floats:
        return self._lp.multipliers
