"""A model as an engine sees it: live columns only, scaled costs, and callbacks that cannot fail."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.costs import solver_scale
from survnet.mip.model import Model, Separator
from survnet.mip.rows import Rows
from survnet.mip.search import Search

FEASIBILITY = 1e-6


class Program:
    """The half of a branch-and-cut run that is the same for every engine.

    Points, rows and objective values that cross this class are in the engine's terms. An engine
    wraps each callback in `guard`, stops when `should_stop`, and ends with `report_bound`.
    """

    def __init__(
        self, model: Model, search: Search, start: Floats | None, elsewhere: float
    ) -> None:
        self.model, self.search = model, search
        self.columns = live = model.live_columns()
        self.scale = solver_scale(model.cost[live], search.step)
        scaled = np.append(model.cost[live], model.offset) * self.scale
        self.whole_objective = bool(search.step) and np.allclose(scaled, np.rint(scaled), 1e-14, 0)
        self.cost: Floats = (np.rint(scaled) if self.whole_objective else scaled)[:-1]
        self.lower, self.upper = model.lower[live], model.upper[live]
        self.integer = model.integer[live]
        self.priority = None if model.priority is None else model.priority[live]
        self.rows = self._narrow(model.rows)
        self.known_cuts = self._narrow([model.known_cuts] if model.known_cuts else [])
        self.start = None if start is None else start[live]
        self.bound = -math.inf
        self.failure: BaseException | None = None
        self._elsewhere = elsewhere

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Hold an exception until the engine has stopped: engines swallow or garble them."""
        try:
            yield
        except BaseException as error:
            self.failure = self.failure or error

    @property
    def should_stop(self) -> bool:
        return self.failure is not None or self.search.done or self.search.settles(self.bound)

    @property
    def cutoff(self) -> float:
        """Only points cheaper than this are of interest. It keeps clear of both whole values."""
        return (self.search.objective - self.search.step / 2 - self.model.offset) * self.scale

    def lazy_rows(self, point: Floats) -> Rows:
        """The lazy constraints that an integer point violates."""
        return self._separate(self.model.lazy, self._rounded(point))

    def cut_rows(self, point: Floats) -> Rows:
        return self._separate(self.model.cuts, self._widen(point))

    def satisfies_lazy(self, point: Floats) -> bool:
        if self.model.lazy is None:
            return True
        with self.search.in_callback():
            return not any(self.model.lazy(self._rounded(point), self.columns))

    def propose(self, point: Floats) -> Floats | None:
        """The heuristic's answer to a fractional point, if it fits in the live columns."""
        if self.model.heuristic is None:
            return None
        with self.search.in_callback():
            proposal = self.model.heuristic(self._widen(point))
        if proposal is None or np.count_nonzero(proposal[self.columns]) < np.count_nonzero(
            proposal
        ):
            return None
        return proposal[self.columns]

    def is_feasible(self, point: Floats) -> bool:
        off_grid = np.abs(point - np.rint(point))[self.integer]
        errors = np.r_[self.lower - point, point - self.upper, off_grid, self.rows.violation(point)]
        return bool((errors <= FEASIBILITY).all()) and self.satisfies_lazy(point)

    def accept(self, point: Floats) -> None:
        """Hand a feasible point to the search."""
        if self.failure is None:
            with self.search.in_callback():
                self.search.offer(*self.model.decode(self._rounded(point)))

    def report_bound(self, bound: float, at_root: bool = False) -> None:
        """Take the engine's bound: inf if nothing is left under the cutoff, -inf if unknown."""
        if self.failure is not None:
            return
        self.bound = max(self.bound, bound / self.scale + self.model.offset)
        self.search.raise_bound(min(self.bound, self._elsewhere))
        if at_root and self.search.statistics.nodes == 0 and self._elsewhere == math.inf:
            self.search.statistics.root_bound = self.search.bound

    def _separate(self, separator: Separator | None, point: Floats) -> Rows:
        with self.search.in_callback():
            batches = separator(point, self.columns) if separator else []
            self.search.statistics.count_cuts(batches)
            return self._narrow(batches)

    def _narrow(self, batches: list[Rows]) -> Rows:
        rows = Rows.stack("rows", batches, self.model.width)
        return rows if len(self.columns) == self.model.width else rows.on_columns(self.columns)

    def _widen(self, point: Floats) -> Floats:
        wide = np.zeros(self.model.width)
        wide[self.columns] = point
        return wide

    def _rounded(self, point: Floats) -> Floats:
        return self._widen(np.where(self.integer, np.rint(point), point))
