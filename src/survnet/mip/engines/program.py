"""The adapter between a `Model` and an engine: fewer columns, scaled costs and safe callbacks."""

import logging
import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from survnet.errors import EngineError
from survnet.graph.arrays import Floats
from survnet.mip.engines.objective import EngineObjective
from survnet.mip.model import Model, Separator
from survnet.mip.parallel.subtree_split import SharedTree
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.runtime.deadline import checkpoint
from survnet.tolerances import FEASIBILITY

# If an engine keeps returning to a rejected point, the violation is within its own tolerance.
REJECTIONS_BEFORE_NO_GOOD = 3  # once or twice is normal, as an engine may not have the rows yet
MAX_REJECTIONS = 100  # of a point that no such cut removes; an error is better than an endless loop
# A finished search may report its cutoff a little low. This share of the resolution is far less
# than the half that lies between the cutoff and the next better value.
CUTOFF_SLACK = 0.1


class Program:
    """The integer program that an engine solves, and the callback logic that all engines share.

    The engine sees only the columns that are not fixed at zero, with the costs of an
    `EngineObjective`. All points, rows and objective values in this interface refer to those. An
    engine wraps each callback in `guard`, stops when `should_interrupt`, and ends with
    `report_bound` or, if it has searched its whole tree, with `report_proof`.
    """

    def __init__(
        self, model: Model, search: Search, start: Floats | None, other_branches_bound: float
    ) -> None:
        self.model = model
        self.search = search
        self.columns = columns = model.live_columns()
        self.objective = EngineObjective(model, columns, search)
        self.cost = self.objective.cost
        self.has_integral_objective = self.objective.is_integral
        self.lower, self.upper = model.lower[columns], model.upper[columns]
        self.integer = model.integer[columns]
        self.priority = None if model.priority is None else model.priority[columns]
        self.rows = self._to_engine_rows(model.rows)
        self.known_cuts = self._to_engine_rows([model.known_cuts] if model.known_cuts else [])
        self._no_rows = self._to_engine_rows([])
        self.start = None if start is None else start[columns]
        self.bound = -math.inf
        self.tree = SharedTree()
        self.failure: BaseException | None = None
        self._other_branches_bound = other_branches_bound
        self._counted_iterations = 0
        self._given_up = False
        self._rejections: Counter[int] = Counter()

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Hold an exception until the engine has stopped: engines swallow or garble them."""
        try:
            yield
        except BaseException as error:
            if self.failure is None:
                self.failure = error

    @property
    def should_stop(self) -> bool:
        if self.failure is not None or self._given_up:
            return True
        return self.search.done or self.search.meets_gap_limit(self.bound)

    @property
    def should_interrupt(self) -> bool:
        """`should_stop` for a callback, which must not raise even if the solve is abandoned."""
        with self.guard():
            return self.should_stop
        return True

    @property
    def cutoff(self) -> float:
        """Only points cheaper than this are of interest."""
        return self.objective.cutoff

    @property
    def resolution(self) -> float:
        """The smallest difference between objective values that the engine is asked to resolve."""
        return self.objective.resolution if self.objective.is_trusted else math.inf

    @property
    def may_be_shared(self) -> bool:
        """Whether a worker that searches a subtree would return a proof that can be accepted."""
        return self.objective.is_trusted and not self.should_stop

    def count_iterations(self, so_far: int, has_ended: bool = False) -> None:
        """Record the simplex iterations of the engine's current run. The next starts from 0."""
        self.search.statistics.lp_iterations += so_far - self._counted_iterations
        self._counted_iterations = 0 if has_ended else so_far

    def lazy_rows(self, point: Floats) -> Rows:
        """Rows that cut off an integer point; none if it is feasible."""
        rounded = self._rounded(point)
        rows = self._separate(self.model.lazy, self._to_model_point(rounded))
        rows = rows or self._violated_rows(rounded)
        if not rows:
            return rows
        if not (rows.violation(rounded) > 0).any():
            raise RuntimeError("the lazy separator returned only rows that its point satisfies")
        key = hash(rounded.tobytes())
        self._rejections[key] += 1
        if self._rejections[key] >= REJECTIONS_BEFORE_NO_GOOD and self._is_binary():
            return Rows.stack("rows", [rows, _no_good_cut(rounded)], len(rounded))
        if self._rejections[key] >= MAX_REJECTIONS:
            raise EngineError(
                "a constraint is violated by less than the engine's tolerance, so the search "
                "cannot go on; use smaller numbers in the constraints, or the other engine"
            )
        return rows

    def cut_rows(self, point: Floats) -> Rows:
        """Cuts that a fractional point violates."""
        return self._separate(self.model.cuts, self._to_model_point(point))

    def satisfies_lazy_rows(self, point: Floats) -> bool:
        """Whether `lazy_rows` would find nothing. No rows are counted."""
        rounded = self._rounded(point)
        if self._violated_rows(rounded):
            return False
        if self.model.lazy is None:
            return True
        with self._callback():
            return not any(self.model.lazy(self._to_model_point(rounded), self.columns))

    def run_heuristic(self, point: Floats) -> Floats | None:
        """The heuristic's solution for a fractional point, unless it uses a column fixed at 0."""
        if self.model.heuristic is None:
            return None
        with self._callback():
            proposal = self.model.heuristic(self._to_model_point(point))
        if proposal is None or not np.isfinite(proposal).all():
            return None
        if np.count_nonzero(proposal[self.columns]) < np.count_nonzero(proposal):
            return None
        return proposal[self.columns]

    def is_feasible(self, point: Floats) -> bool:
        return self._satisfies_rows(point) and self.satisfies_lazy_rows(point)

    def accept(self, point: Floats) -> None:
        """Hand a feasible point to the search."""
        rounded = self._rounded(point)
        with self._callback():
            self.search.offer(*self.model.decode(self._to_model_point(rounded)))
        self.objective.record_incumbent(rounded)

    def report_proof(self, bound: float, at_root: bool) -> None:
        """Record the bound of a finished search: its best point's value, the cutoff, or inf."""
        slack = CUTOFF_SLACK * self.objective.resolution
        reaches_cutoff = bound == math.inf or bound >= self.cutoff - slack
        if reaches_cutoff and self.objective.is_trusted:
            self.conclude(math.inf, at_root)
        else:
            self.report_bound(bound, at_root)

    def report_bound(self, bound: float, at_root: bool = False) -> None:
        """Record the engine's bound on the points under the cutoff; -inf if it has none."""
        self.conclude(self.objective.safe_bound(bound), at_root)

    def conclude(self, bound: float, at_root: bool = False) -> None:
        """Record a safe bound on the model's objective: one that rests on no engine tolerance."""
        if self.failure is not None:
            return
        self.bound = max(self.bound, self.tree.bound(bound))
        self.search.raise_bound(min(self.bound, self._other_branches_bound))
        if at_root and self.search.statistics.nodes == 0 and self._other_branches_bound == math.inf:
            self.search.statistics.root_bound = self.search.bound

    def warn(self, message: str) -> None:
        """Tell the user, unless the answer has been given without this run."""
        checkpoint()
        logging.getLogger(__name__).warning("%s", message)

    def give_up(self, reason: str) -> None:
        """End without a proof and without another try. The search keeps its design and bound."""
        self.warn(reason)
        self._given_up = True
        self.search.numerical_issue = reason

    def _satisfies_rows(self, point: Floats) -> bool:
        """Whether the point meets the bounds, integrality and rows that the engine has."""
        fractionality = np.abs(point - np.rint(point))[self.integer]
        errors = np.r_[
            self.lower - point, point - self.upper, fractionality, self.rows.violation(point)
        ]
        return bool((errors <= FEASIBILITY).all())

    @contextmanager
    def _callback(self) -> Iterator[None]:
        # Engines call back while they stop, when the problem's own state may be broken.
        if self.failure is not None:
            raise RuntimeError("the run has failed already")
        with self.search.in_callback():
            yield

    def _is_binary(self) -> bool:
        return bool((self.integer & (self.lower >= 0) & (self.upper <= 1)).all())

    def _violated_rows(self, rounded: Floats) -> Rows:
        """Violated rows that an engine accepted, as its tolerance grows with the coefficients."""
        violated = (self.rows.violation(rounded) > FEASIBILITY) & self.integer.all()
        return self.rows.take(violated) if violated.any() else self._no_rows

    def _separate(self, separator: Separator | None, point: Floats) -> Rows:
        with self._callback():
            batches = separator(point, self.columns) if separator else []
            self.search.statistics.count_cuts(batches)
            return self._to_engine_rows(batches)

    def _to_engine_rows(self, batches: list[Rows]) -> Rows:
        """The model's rows as one batch on the engine's columns."""
        rows = Rows.stack("rows", batches, self.model.width)
        return rows if len(self.columns) == self.model.width else rows.on_columns(self.columns)

    def _to_model_point(self, point: Floats) -> Floats:
        """The engine's point on all of the model's columns."""
        full = np.zeros(self.model.width)
        full[self.columns] = point
        return full

    def _rounded(self, point: Floats) -> Floats:
        # Adding zero turns -0.0 into 0.0, so that equal points have equal bytes.
        return np.where(self.integer, np.rint(point), point) + 0.0


def _no_good_cut(point: Floats) -> Rows:
    """Σ_{j: point_j = 0} x_j + Σ_{j: point_j = 1} (1 − x_j) ≥ 1, which cuts off one 0/1 point."""
    return Rows.of("rows", [1 - 2 * point], lower=1 - point.sum())
