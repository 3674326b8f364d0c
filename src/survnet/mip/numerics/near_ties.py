"""The last resort of a proof: enumerate the points that an engine cannot tell from the best."""

import math
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.engines.program import Program
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search


class NearTieEnumeration(Program):
    """A run whose cutoff lies above the best solution, by more than the engine's noise.

    Each feasible point goes to the search, which compares costs exactly, and is then cut off. So
    the engine never holds a solution, and its proof is that no point is left. Every column that
    has a cost must be integer. The run stops once it has found `max_ties` points.
    """

    def __init__(
        self, model: Model, search: Search, other_branches_bound: float, max_ties: int
    ) -> None:
        lazy = model.lazy or (lambda point, live: [])
        model = replace(model, lazy=lazy, heuristic=None, engine_heuristics=False)
        super().__init__(model, search, None, other_branches_bound)
        self.has_integral_objective = False
        self.ties = 0
        # One row cannot cut off a point that lies between others.
        has_two_values = (self.upper - self.lower)[model.cost[self.columns] != 0] <= 1
        self._max_ties = max_ties if has_two_values.all() else 1

    @property
    def overflowed(self) -> bool:
        return self.ties >= self._max_ties

    @property
    def should_stop(self) -> bool:
        return self.overflowed or super().should_stop

    @property
    def cutoff(self) -> float:
        search = self.search
        objective = self.objective
        best = (max(search.objective, search.cutoff) - objective.offset) * objective.scale
        # Both the incumbent's value and another point's may be off by the noise.
        return best + 2 * objective.noise(best)

    @property
    def resolution(self) -> float:
        return math.inf

    @property
    def may_be_shared(self) -> bool:
        return False  # the ties are counted in one process

    def lazy_rows(self, point: Floats) -> Rows:
        if rows := super().lazy_rows(point):
            return rows
        self.accept(point)
        self.ties += 1
        return self._no_good_cut(self._rounded(point))

    def satisfies_lazy_rows(self, point: Floats) -> bool:
        # An engine may check a point and never enforce it, as when presolving has fixed it all.
        if self._satisfies_rows(point) and super().satisfies_lazy_rows(point):
            self.accept(point)
        return False

    def is_feasible(self, point: Floats) -> bool:
        return self._satisfies_rows(point) and super().satisfies_lazy_rows(point)

    def report_proof(self, bound: float, at_root: bool) -> None:
        if bound >= self.cutoff:
            self.conclude(math.inf, at_root)

    def conclude(self, bound: float, at_root: bool = False) -> None:
        if not self.overflowed:
            super().conclude(bound)

    def _no_good_cut(self, point: Floats) -> Rows:
        """The no-good cut  Σ_{j ∈ P} sign(c_j) x_j ≤ Σ_{j ∈ P} sign(c_j) point_j − 1.

        P holds the columns that `point` has off their cheaper bound. To cost less, another point
        must move one of them there.
        """
        sign = np.sign(self.model.cost[self.columns])
        cheaper_bound = np.where(sign > 0, self.lower, self.upper)
        row = np.where(point != cheaper_bound, sign, 0.0)
        return Rows.of("rows", [row], upper=row @ point - 1)
