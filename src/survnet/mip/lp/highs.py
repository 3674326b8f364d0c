"""An LP in HiGHS that holds only some of a model's columns, and proves bounds for all of them."""

import math

import numpy as np
from highspy import HighsModelStatus, HighsStatus, kHighsIInf

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.engines.highs_calls import (
    TAKE_NUMBERS,
    check,
    entries,
    new_highs,
    run,
    set_option,
    simplex_iterations,
)
from survnet.mip.lp.result import LPResult
from survnet.mip.lp.row_pool import RowPool
from survnet.mip.lp.safe_bound import safe_bound
from survnet.mip.model import Model
from survnet.mip.numerics.objective_step import solver_scale
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.tolerances import FEASIBILITY

# A key of the statistics' `counts`: those of `lp_iterations` outside strong branching.
CUT_LOOP_ITERATIONS = "cut_loop_iterations"
OPTIONS: dict[str, bool | int | str] = {
    "presolve": "off",  # each solve starts from the last basis
    "solver": "simplex",
    # Devex: steepest-edge weights would be computed afresh after each change of rows.
    "simplex_dual_edge_weight_strategy": 1,
}


class SimplexLP:
    """Rows are kept at full width in `pool`, and HiGHS sees their part on the `active` columns.

    Attributes:
        slack_rounds: For how many solves in a row each row has been slack.
        binding: The rows that had a multiplier in the last solve.
    """

    def __init__(self, model: Model, search: Search) -> None:
        """The LP starts with the model's rows and known cuts, and with no column."""
        self.search = search
        self.cost = model.cost
        self.offset = model.offset
        self.lower, self.upper = model.lower, model.upper
        self.scale = solver_scale(model.cost[model.live_columns()], search.step)
        self.active: Ints = np.empty(0, np.int64)
        self.is_active: Bools = np.zeros(model.width, bool)
        self.pool = RowPool(model.width)
        self.slack_rounds: Ints = np.empty(0, np.int64)
        self.binding: Bools = np.empty(0, bool)
        self._highs = new_highs(OPTIONS, search.settings.seed)
        self._model_rows = self.add_rows(model.rows)
        if model.known_cuts:
            self.add_rows([model.known_cuts])

    def only_cuts(self, rows: Bools) -> Bools:
        """Those of `rows` that are not the model's own."""
        return rows & (np.arange(len(rows)) >= self._model_rows)

    def add_rows(self, batches: list[Rows]) -> int:
        """Add the rows that are new, and return their number."""
        new = slice(len(self.pool), None)
        added = sum(self.pool.add(rows) for rows in batches)
        self.slack_rounds = np.r_[self.slack_rounds, np.zeros(added, np.int64)]
        self.binding = np.r_[self.binding, np.ones(added, bool)]
        part = self.pool.matrix(self.active, new)
        sides = self.pool.lower[new], self.pool.upper[new]
        check(self._highs.addRows(added, *sides, *entries(part)), TAKE_NUMBERS)
        return added

    def drop_rows(self, dropped: Bools) -> None:
        self.pool.drop(dropped)
        self.slack_rounds = self.slack_rounds[~dropped]
        self.binding = self.binding[~dropped]
        if dropped.any():
            check(self._highs.deleteRows(*_positions(dropped)), "delete rows")

    def add_columns(self, columns: Ints) -> None:
        new = np.unique(columns[~self.is_active[columns]])
        if len(new):
            self.active = np.r_[self.active, new]
            self.is_active[new] = True
            part = self.pool.matrix(new).tocsc()
            vectors = self.cost[new] * self.scale, self.lower[new], self.upper[new]
            check(self._highs.addCols(len(new), *vectors, *entries(part)), TAKE_NUMBERS)

    def drop_columns(self, unwanted: Bools) -> None:
        """Take out those unwanted columns that the last solve left nonbasic at zero."""
        dropped = unwanted[self.active] & (self.lower[self.active] == 0)
        if dropped.any() and self._highs.getModelStatus() == HighsModelStatus.kOptimal:
            dropped &= np.array(self._highs.getSolution().col_value) == 0
            if self._highs.getNumNz():
                status, basic = self._highs.getBasicVariables()
                if status == HighsStatus.kError:
                    return  # keeping the columns only costs time
                dropped[basic[basic >= 0]] = False
            check(self._highs.deleteCols(*_positions(dropped)), "delete columns")
            self.is_active[self.active[dropped]] = False
            self.active = self.active[~dropped]

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper
        # A column outside the LP stands at zero, so zero must be its lower bound.
        self.add_columns(np.flatnonzero(lower))
        positions = np.arange(len(self.active), dtype=np.int32)
        bounds = lower[self.active], upper[self.active]
        check(self._highs.changeColsBounds(len(positions), positions, *bounds), "change bounds")

    def solve(self) -> LPResult:
        """Solve on the active columns, starting from the last basis."""
        highs = self._highs
        pool = self.pool
        if len(self.active) == 0:
            return self._solve_without_columns()
        set_option(highs, "time_limit", highs.getRunTime() + self.search.remaining)
        statistics = self.search.statistics
        iterations_before = statistics.lp_iterations
        status = self._run()
        if status in (HighsModelStatus.kUnknown, HighsModelStatus.kSolveError):
            check(highs.clearSolver(), "forget its basis")
            status = self._run()
        statistics.add(CUT_LOOP_ITERATIONS, statistics.lp_iterations - iterations_before)
        solution = highs.getSolution()
        if status == HighsModelStatus.kInfeasible:
            outcome, has_ray, ray = highs.getDualRay()
            has_ray = has_ray and outcome != HighsStatus.kError
            return self._infeasible(ray if has_ray else np.zeros(len(pool)))
        duals = np.array(solution.row_dual) if solution.dual_valid else np.zeros(len(pool))
        if status == HighsModelStatus.kOptimal:
            return self._optimal(solution.col_value, np.array(solution.row_value), duals)
        # The solve was cut short or failed, but any multipliers give a bound.
        bound, reduced_cost = self._safe_bound(self.cost, self.offset, duals / self.scale)
        return LPResult(None, math.inf, bound, reduced_cost)

    def basic_rows(self) -> Bools:
        """The rows whose slack variable is basic, even if it is zero."""
        is_basic = np.zeros(len(self.pool), bool)
        if self._highs.getNumNz():
            status, basic = self._highs.getBasicVariables()
            if status != HighsStatus.kError:
                is_basic[-1 - basic[basic < 0]] = True
        return is_basic

    def strong_branch(self, column: int, max_iterations: int) -> Floats:
        """The LP's value a few iterations after fixing an active column at 0, and at 1.

        These are estimates, and not bounds. The LP is left with the basis that it had.
        """
        highs = self._highs
        basis = highs.getBasis()
        (place,) = np.flatnonzero(self.active == column)
        values = np.full(2, math.inf)
        set_option(highs, "simplex_iteration_limit", max_iterations)
        for side in (0, 1):
            check(highs.changeColBounds(place, side, side), "change bounds")
            if self._run() != HighsModelStatus.kInfeasible:
                values[side] = highs.getObjectiveValue() / self.scale + self.offset
            check(highs.setBasis(basis), "take a basis")
        check(highs.changeColBounds(place, self.lower[column], self.upper[column]), "change bounds")
        set_option(highs, "simplex_iteration_limit", kHighsIInf)
        return values

    def _run(self) -> HighsModelStatus:
        status = run(self._highs)
        self.search.statistics.lp_iterations += simplex_iterations(self._highs)
        return status

    def _solve_without_columns(self) -> LPResult:
        """The only point is zero. The rows that it violates make a Farkas ray."""
        ray = np.zeros(len(self.pool))
        ray[self.pool.lower > FEASIBILITY] += 1
        ray[self.pool.upper < -FEASIBILITY] -= 1
        if ray.any():
            return self._infeasible(ray)
        zeros = np.zeros(len(self.pool))
        return self._optimal([], activity=zeros, duals=zeros)

    def _optimal(self, values: list[float], activity: Floats, duals: Floats) -> LPResult:
        point = np.zeros(len(self.cost))
        point[self.active] = values
        slack = np.minimum(activity - self.pool.lower, self.pool.upper - activity)
        self.slack_rounds = np.where(slack > FEASIBILITY, self.slack_rounds + 1, 0)
        self.binding = duals != 0
        bound, reduced_cost = self._safe_bound(self.cost, self.offset, duals / self.scale)
        value = float(self.cost @ point)
        return LPResult(point, value + self.offset, bound, reduced_cost)

    def _infeasible(self, ray: Floats) -> LPResult:
        """Try the Farkas ray on all columns: with no costs, a positive bound is a proof."""
        ray = ray / (np.abs(ray).max(initial=0) or 1)
        bound, reduced_cost = self._safe_bound(np.zeros(len(self.cost)), 0.0, ray)
        proven = math.inf if bound > FEASIBILITY else -math.inf
        return LPResult(None, math.inf, proven, reduced_cost)

    def _safe_bound(self, cost: Floats, offset: float, duals: Floats) -> tuple[float, Floats]:
        """The bound of these multipliers over all columns, whether they are active or not."""
        sides = self.pool.lower, self.pool.upper
        is_usable = np.isfinite(np.where(duals > 0, *sides)) & np.isfinite(duals)
        y = np.where(is_usable, duals, 0.0)
        product = self.pool.transposed_product(y)
        return safe_bound(cost, float(offset), (self.lower, self.upper), sides, y, product)


def _positions(chosen: Bools) -> tuple[int, Ints]:
    return int(chosen.sum()), np.flatnonzero(chosen).astype(np.int32)
