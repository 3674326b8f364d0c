"""An LP in HiGHS that holds only some of a model's columns, and proves bounds for all of them."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from highspy import HighsModelStatus

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.costs import solver_scale
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search

OPTIONS = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "parallel": "off",
    # Devex: steepest-edge weights would be computed afresh after each change of rows.
    "simplex_dual_edge_weight_strategy": 1,
}
SLACK = 1e-6
FARKAS_MARGIN = 1e-6


@dataclass(frozen=True)
class Relaxation:
    """The outcome of one LP solve, over all of the model's columns.

    Attributes:
        point: The LP's optimum; None if it is infeasible or was not solved.
        value: The objective at `point`, which columns outside the LP may still lower.
        bound: Valid for the whole model, whatever the LP lacks; inf if that is infeasible.
        reduced_cost: Moving a column off its cheaper bound raises `bound` at this rate. Of an
            infeasible LP, it is negative on the columns that could mend it.
    """

    point: Floats | None
    value: float
    bound: float
    reduced_cost: Floats


class PricedLP:
    """Rows are kept at full width here, and HiGHS gets their part on the `active` columns."""

    def __init__(self, model: Model, search: Search) -> None:
        self.search = search
        self.cost, self.offset = model.cost, model.offset
        self.lower, self.upper = model.lower, model.upper
        self.scale = solver_scale(model.cost[model.live_columns()], search.step)
        self.active: Ints = np.empty(0, np.int64)
        self.is_active: Bools = np.zeros(model.width, bool)
        self.rows = Rows.stack("rows", [], model.width)
        self.idle_rounds: Ints = np.empty(0, np.int64)
        self._highs: Any = highspy.Highs()
        for name, value in OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._highs.setOptionValue("random_seed", search.settings.seed % 2**31)

    def add_rows(self, batches: list[Rows]) -> None:
        new = Rows.stack("rows", batches, len(self.cost))
        part = new.matrix[:, self.active]
        self._highs.addRows(
            len(new), new.lower, new.upper, part.nnz, part.indptr[:-1], part.indices, part.data
        )
        self.rows = Rows.stack("rows", [self.rows, new], len(self.cost))
        self.idle_rounds = np.r_[self.idle_rounds, np.zeros(len(new), np.int64)]

    def drop_rows(self, dropped: Bools) -> None:
        if dropped.any():
            self._highs.deleteRows(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32))
            self.rows, self.idle_rounds = self.rows.take(~dropped), self.idle_rounds[~dropped]

    def add_columns(self, columns: Ints) -> None:
        columns = np.unique(columns[~self.is_active[columns]])
        if len(columns) == 0:
            return
        part = self.rows.matrix[:, columns].tocsc()
        vectors = self.cost[columns] * self.scale, self.lower[columns], self.upper[columns]
        self._highs.addCols(
            len(columns), *vectors, part.nnz, part.indptr[:-1], part.indices, part.data
        )
        self.active = np.r_[self.active, columns]
        self.is_active[columns] = True

    def drop_columns(self, unwanted: Bools) -> None:
        """Take columns that rest at zero out of HiGHS. Basic ones stay, to keep the basis."""
        dropped = unwanted[self.active] & (self.lower[self.active] == 0)
        if dropped.any() and self._highs.getModelStatus() == HighsModelStatus.kOptimal:
            basic = self._highs.getBasicVariables()[1] if len(self.rows) else np.empty(0, int)
            dropped[basic[basic >= 0]] = False
            self._highs.deleteCols(int(dropped.sum()), np.flatnonzero(dropped).astype(np.int32))
            self.is_active[self.active[dropped]] = False
            self.active = self.active[~dropped]

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper
        positions = np.arange(len(self.active), dtype=np.int32)
        self._highs.changeColsBounds(
            len(positions), positions, lower[self.active], upper[self.active]
        )
        # A column outside the LP stands at zero, so zero must be its lower bound.
        self.add_columns(np.flatnonzero(lower))

    def solve(self) -> Relaxation:
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + self.search.remaining)
        highs.run()
        status = highs.getModelStatus()
        if status in (HighsModelStatus.kUnknown, HighsModelStatus.kSolveError):
            highs.clearSolver()
            highs.run()
            status = highs.getModelStatus()
        self.search.statistics.add("lps", 1)
        self.search.statistics.add("lp_iterations", highs.getInfo().simplex_iteration_count)
        if status == HighsModelStatus.kInfeasible:
            return self._infeasible()
        solution = highs.getSolution()
        duals = np.array(solution.row_dual) if solution.dual_valid else np.zeros(len(self.rows))
        bound, reduced_cost = self._lagrangian(self.cost, duals / self.scale)
        if status != HighsModelStatus.kOptimal:
            return Relaxation(None, math.inf, bound + self.offset, reduced_cost)
        point = np.zeros(len(self.cost))
        point[self.active] = solution.col_value
        activity = np.array(solution.row_value)
        slack = np.minimum(activity - self.rows.lower, self.rows.upper - activity)
        self.idle_rounds = np.where(slack > SLACK, self.idle_rounds + 1, 0)
        value = float(self.cost @ point) + self.offset
        return Relaxation(point, value, bound + self.offset, reduced_cost)

    def _infeasible(self) -> Relaxation:
        """Try the Farkas ray on all columns: with no costs, a positive bound is a proof."""
        _, has_ray, ray = self._highs.getDualRay()
        ray = ray / np.abs(ray).max() if has_ray and ray.any() else np.zeros(len(self.rows))
        bound, reduced_cost = self._lagrangian(np.zeros(len(self.cost)), ray)
        return Relaxation(
            None, math.inf, math.inf if bound > FARKAS_MARGIN else -math.inf, reduced_cost
        )

    def _lagrangian(self, cost: Floats, duals: Floats) -> tuple[float, Floats]:
        """Weak duality holds for any multipliers, so this bound rests on no solver tolerance."""
        side = np.where(duals > 0, self.rows.lower, self.rows.upper)
        used = np.isfinite(side) & np.isfinite(duals)
        duals = np.where(used, duals, 0)
        reduced_cost = cost - duals @ self.rows.matrix
        cheapest = np.where(reduced_cost > 0, self.lower, self.upper)
        return float(duals[used] @ side[used] + reduced_cost @ cheapest), reduced_cost
