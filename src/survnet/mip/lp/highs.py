"""The priced LP solved exactly, by HiGHS's simplex method."""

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
from survnet.mip.lp.priced_lp import PricedLP, Relaxation
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.tolerances import FEASIBILITY

# A key of the statistics' `counts`: those of `lp_iterations` that `solve` took, and not `probe`.
CUT_LOOP_ITERATIONS = "cut_loop_iterations"
OPTIONS: dict[str, bool | int | str] = {
    "presolve": "off",  # each solve starts from the last basis
    "solver": "simplex",
    # Devex: steepest-edge weights would be computed afresh after each change of rows.
    "simplex_dual_edge_weight_strategy": 1,
}


class SimplexLP(PricedLP):
    """Mirrors each change into HiGHS, which keeps its basis."""

    exact = True

    def __init__(self, model: Model, search: Search) -> None:
        super().__init__(model, search)
        self._highs = new_highs(OPTIONS, search.settings.seed)

    def add_rows(self, batches: list[Rows]) -> int:
        new = slice(len(self.pool), None)
        added = super().add_rows(batches)
        part = self.pool.matrix(self.active, new)
        sides = self.pool.lower[new], self.pool.upper[new]
        check(self._highs.addRows(added, *sides, *entries(part)), TAKE_NUMBERS)
        return added

    def drop_rows(self, dropped: Bools) -> None:
        super().drop_rows(dropped)
        if dropped.any():
            check(self._highs.deleteRows(*_positions(dropped)), "delete rows")

    def add_columns(self, columns: Ints) -> None:
        before = len(self.active)
        super().add_columns(columns)
        new = self.active[before:]
        if len(new):
            part = self.pool.matrix(new).tocsc()
            vectors = self.cost[new] * self.scale, self.lower[new], self.upper[new]
            check(self._highs.addCols(len(new), *vectors, *entries(part)), TAKE_NUMBERS)

    def drop_columns(self, unwanted: Bools) -> None:
        dropped = unwanted[self.active] & (self.lower[self.active] == 0)
        if dropped.any() and self._highs.getModelStatus() == HighsModelStatus.kOptimal:
            dropped &= np.array(self._highs.getSolution().col_value) == 0
            if self._highs.getNumNz():
                status, basic = self._highs.getBasicVariables()
                if status == HighsStatus.kError:
                    return  # keeping the columns only costs time
                dropped[basic[basic >= 0]] = False
            check(self._highs.deleteCols(*_positions(dropped)), "delete columns")
            self._deactivate(dropped)

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        super().set_bounds(lower, upper)
        positions = np.arange(len(self.active), dtype=np.int32)
        bounds = lower[self.active], upper[self.active]
        check(self._highs.changeColsBounds(len(positions), positions, *bounds), "change bounds")

    def solve(self) -> Relaxation:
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
        bound, reduced_cost = self._lagrangian_bound(self.cost, duals / self.scale)
        return Relaxation(None, math.inf, bound + self.offset, reduced_cost)

    def basic_rows(self) -> Bools:
        """The rows that the last vertex does not rest on, be they slack or tight."""
        is_basic = np.zeros(len(self.pool), bool)
        if self._highs.getNumNz():
            status, basic = self._highs.getBasicVariables()
            if status != HighsStatus.kError:
                is_basic[-1 - basic[basic < 0]] = True
        return is_basic

    def probe(self, columns: Ints, pivots: int) -> Floats:
        """For each active column, the LP's value a few pivots after fixing it at 0, and at 1.

        These are estimates, and no bounds. The LP is left with the basis that it had.
        """
        highs = self._highs
        basis = highs.getBasis()
        place = np.zeros(len(self.cost), np.int64)
        place[self.active] = np.arange(len(self.active))
        values = np.full((len(columns), 2), math.inf)
        set_option(highs, "simplex_iteration_limit", pivots)
        for k, j in enumerate(columns):
            for side in (0, 1):
                check(highs.changeColBounds(place[j], side, side), "change bounds")
                if self._run() != HighsModelStatus.kInfeasible:
                    values[k, side] = highs.getObjectiveValue() / self.scale + self.offset
                check(highs.setBasis(basis), "take a basis")
            check(highs.changeColBounds(place[j], self.lower[j], self.upper[j]), "change bounds")
        set_option(highs, "simplex_iteration_limit", kHighsIInf)
        return values

    def _run(self) -> HighsModelStatus:
        status = run(self._highs)
        self.search.statistics.lp_iterations += simplex_iterations(self._highs)
        return status

    def _solve_without_columns(self) -> Relaxation:
        """The only point is zero. The rows that it violates make a Farkas ray."""
        ray = np.zeros(len(self.pool))
        ray[self.pool.lower > FEASIBILITY] += 1
        ray[self.pool.upper < -FEASIBILITY] -= 1
        if ray.any():
            return self._infeasible(ray)
        zeros = np.zeros(len(self.pool))
        return self._optimal([], activity=zeros, duals=zeros)

    def _optimal(self, values: list[float], activity: Floats, duals: Floats) -> Relaxation:
        point = np.zeros(len(self.cost))
        point[self.active] = values
        slack = np.minimum(activity - self.pool.lower, self.pool.upper - activity)
        self.idle_rounds = np.where(slack > FEASIBILITY, self.idle_rounds + 1, 0)
        self.binding = duals != 0
        bound, reduced_cost = self._lagrangian_bound(self.cost, duals / self.scale)
        value = float(self.cost @ point)
        return Relaxation(point, value + self.offset, bound + self.offset, reduced_cost)

    def _infeasible(self, ray: Floats) -> Relaxation:
        """Try the Farkas ray on all columns: with no costs, a positive bound is a proof."""
        ray = ray / (np.abs(ray).max(initial=0) or 1)
        bound, reduced_cost = self._lagrangian_bound(np.zeros(len(self.cost)), ray)
        proven = math.inf if bound > FEASIBILITY else -math.inf
        return Relaxation(None, math.inf, proven, reduced_cost)


def _positions(chosen: Bools) -> tuple[int, Ints]:
    return int(chosen.sum()), np.flatnonzero(chosen).astype(np.int32)
