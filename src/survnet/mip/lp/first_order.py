"""The priced LP solved roughly, by the primal-dual hybrid gradient method.

On large degenerate LPs, a few hundred matrix-vector products take in a round of cuts far sooner
than the simplex method does. Rough multipliers still give a valid bound.
"""

import numpy as np

from survnet.graph.arrays import Bools, Floats
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.lp.priced_lp import PricedLP, Relaxation
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import FIRST_ORDER_ITERATIONS, Search

ITERATIONS = 200  # for each round of cuts, by trial; the next round goes on from there


class FirstOrderLP(PricedLP):
    """Each solve goes on from the point and multipliers of the last."""

    exact = False

    def __init__(self, model: Model, search: Search) -> None:
        super().__init__(model, search)
        self._point = np.zeros(model.width)
        self._duals: Floats = np.empty(0)
        self._method = PrimalDual()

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
        cost = self.cost[active]
        rows = Rows("rows", self.pool.matrix(active), self.pool.lower, self.pool.upper)
        bounds = self.lower[active], self.upper[active]
        start = self._point[active], self._duals
        values, duals = self._method.advance(cost, bounds, rows, start, ITERATIONS)
        self.search.statistics.add(FIRST_ORDER_ITERATIONS, ITERATIONS)
        self._point = np.zeros(len(self.cost))
        self._point[active] = values
        self._duals = duals
        self.idle_rounds = np.where(duals == 0, self.idle_rounds + 1, 0)
        self.binding = duals != 0
        bound, reduced_cost = self._lagrangian_bound(self.cost, duals)
        value = float(cost @ values)
        return Relaxation(self._point, value + self.offset, bound + self.offset, reduced_cost)
