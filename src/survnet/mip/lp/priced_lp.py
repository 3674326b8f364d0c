"""An LP that holds only some of a model's columns, and still proves bounds for all of them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.lp.row_pool import RowPool
from survnet.mip.model import Model
from survnet.mip.numerics.objective_step import solver_scale
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.tolerances import LAST_DIGITS, PAIRWISE_ROUNDING


@dataclass(frozen=True)
class Relaxation:
    """The outcome of one LP solve, over all of the model's columns.

    Attributes:
        point: The LP's solution; None if it is infeasible or was not solved.
        value: The objective at `point`, which columns outside the LP may still lower.
        bound: Valid for the whole model, whatever the LP lacks; inf if that is infeasible.
        reduced_cost: Moving a column off its cheaper bound raises `bound` at this rate. Of an
            infeasible LP, it is negative on the columns that could mend it.
    """

    point: Floats | None
    value: float
    bound: float
    reduced_cost: Floats


class PricedLP(ABC):
    """Rows are kept at full width, and the algorithm sees their part on the `active` columns.

    Attributes:
        exact: Whether `solve` gives an optimal vertex, rather than a step towards the optimum.
        idle_rounds: For how many solves in a row each row has been slack.
        binding: The rows that had a multiplier in the last solve.
    """

    exact: bool

    def __init__(self, model: Model, search: Search) -> None:
        self.search = search
        self.cost = model.cost
        self.offset = model.offset
        self.lower, self.upper = model.lower, model.upper
        self.scale = solver_scale(model.cost[model.live_columns()], search.step)
        self.active: Ints = np.empty(0, np.int64)
        self.is_active: Bools = np.zeros(model.width, bool)
        self.pool = RowPool(model.width)
        self.idle_rounds: Ints = np.empty(0, np.int64)
        self.binding: Bools = np.empty(0, bool)

    @abstractmethod
    def solve(self) -> Relaxation:
        """Solve on the active columns, starting from the last solve."""

    @abstractmethod
    def drop_columns(self, unwanted: Bools) -> None:
        """Take out those unwanted columns that the last solve left at zero."""

    def add_rows(self, batches: list[Rows]) -> int:
        """Add the rows that are new, and return their number."""
        added = sum(self.pool.add(rows) for rows in batches)
        self.idle_rounds = np.r_[self.idle_rounds, np.zeros(added, np.int64)]
        self.binding = np.r_[self.binding, np.ones(added, bool)]
        return added

    def drop_rows(self, dropped: Bools) -> None:
        self.pool.drop(dropped)
        self.idle_rounds = self.idle_rounds[~dropped]
        self.binding = self.binding[~dropped]

    def add_columns(self, columns: Ints) -> None:
        columns = np.unique(columns[~self.is_active[columns]])
        self.active = np.r_[self.active, columns]
        self.is_active[columns] = True

    def set_bounds(self, lower: Floats, upper: Floats) -> None:
        self.lower, self.upper = lower, upper
        # A column outside the LP stands at zero, so zero must be its lower bound.
        self.add_columns(np.flatnonzero(lower))

    def _deactivate(self, dropped: Bools) -> None:
        self.is_active[self.active[dropped]] = False
        self.active = self.active[~dropped]

    def _lagrangian_bound(self, cost: Floats, duals: Floats) -> tuple[float, Floats]:
        """A bound on  min c·x,  L ≤ A x ≤ U,  l ≤ x ≤ u  over all columns, and d = c − Aᵀy.

            bound = Σ_i y_i (L_i if y_i > 0 else U_i) + Σ_j d_j (l_j if d_j > 0 else u_j)

        It holds for any y, because c·x = y·Ax + d·x and each term is taken at its least. So it
        rests on no solver's tolerance. The rounding error of the sum is taken off.
        """
        side = np.where(duals > 0, self.pool.lower, self.pool.upper)
        used = np.isfinite(side) & np.isfinite(duals)
        duals = np.where(used, duals, 0)
        reduced_cost = cost - self.pool.weighted_sum(duals)
        cheaper_bound = np.where(reduced_cost > 0, self.lower, self.upper)
        terms = np.r_[duals[used] * side[used], reduced_cost * cheaper_bound]
        # Large multipliers cancel, and leave their rounding errors behind. On rows whose side is
        # zero they do so only within the reduced costs.
        reduced_cost_error = LAST_DIGITS * np.abs(duals).max(initial=0)
        affected = np.flatnonzero((reduced_cost <= reduced_cost_error) | (self.lower != 0))
        largest_values = np.maximum(self.upper[affected], -self.lower[affected]).sum()
        rounding = PAIRWISE_ROUNDING * np.abs(terms).sum() + reduced_cost_error * largest_values
        return float(terms.sum() - rounding), reduced_cost
