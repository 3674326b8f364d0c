"""A model as an engine sees it: live columns only, scaled costs, and callbacks that cannot fail."""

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

# An engine that keeps coming back to a rejected point finds it within its tolerance of the rows.
REJECTIONS_BEFORE_NO_GOOD = 3  # once or twice is normal, as an engine may not have the rows yet
MAX_REJECTIONS = 100  # of a point that no such cut removes; an error beats a solve without end
# A finished search may report its cutoff a little low. This share of the resolution is far less
# than the half that lies between the cutoff and the next better value.
CUTOFF_SLACK = 0.1


class Program:
    """The half of a branch-and-cut run that is the same for every engine.

    Points, rows and objective values that cross this class are in the engine's terms. An engine
    wraps each callback in `guard`, stops when `should_interrupt`, and ends with `report_bound`
    or, if it has searched its whole tree, with `report_proof`.
    """

    def __init__(
        self, model: Model, search: Search, start: Floats | None, other_branches_bound: float
    ) -> None:
        self.model = model
        self.search = search
        self.columns = live = model.live_columns()
        self.objective = EngineObjective(model, live, search)
        self.cost = self.objective.cost
        self.whole_objective = self.objective.is_whole
        self.lower, self.upper = model.lower[live], model.upper[live]
        self.integer = model.integer[live]
        self.priority = None if model.priority is None else model.priority[live]
        self.rows = self._narrow(model.rows)
        self.known_cuts = self._narrow([model.known_cuts] if model.known_cuts else [])
        self._no_rows = self._narrow([])
        self.start = None if start is None else start[live]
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
        return self.search.done or self.search.settles(self.bound)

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
        """The least difference between two objective values that the engine is asked to tell."""
        return self.objective.resolution if self.objective.is_trusted else math.inf

    @property
    def may_be_shared(self) -> bool:
        """Whether another process that searches a part of the tree would come back with a proof."""
        return self.objective.is_trusted and not self.should_stop

    def count_iterations(self, so_far: int, has_ended: bool = False) -> None:
        """Take the simplex iterations of the engine's present run. The next starts from 0."""
        self.search.statistics.lp_iterations += so_far - self._counted_iterations
        self._counted_iterations = 0 if has_ended else so_far

    def lazy_rows(self, point: Floats) -> Rows:
        """Rows that cut off an integer point; none if it is feasible."""
        whole = self._rounded(point)
        rows = self._separate(self.model.lazy, self._widen(whole)) or self._violated_rows(whole)
        if not rows:
            return rows
        if not (rows.violation(whole) > 0).any():
            raise RuntimeError("the lazy separator returned only rows that its point satisfies")
        key = hash(whole.tobytes())
        self._rejections[key] += 1
        if self._rejections[key] >= REJECTIONS_BEFORE_NO_GOOD and self._is_binary():
            return Rows.stack("rows", [rows, _no_good_cut(whole)], len(whole))
        if self._rejections[key] >= MAX_REJECTIONS:
            raise EngineError(
                "a constraint is violated by less than the engine's tolerance, so the search "
                "cannot go on; use smaller numbers in the constraints, or the other engine"
            )
        return rows

    def cut_rows(self, point: Floats) -> Rows:
        """Cuts that a fractional point violates."""
        return self._separate(self.model.cuts, self._widen(point))

    def passes(self, point: Floats) -> bool:
        """Whether `lazy_rows` would find nothing. No rows are counted."""
        whole = self._rounded(point)
        if self._violated_rows(whole):
            return False
        if self.model.lazy is None:
            return True
        with self._callback():
            return not any(self.model.lazy(self._widen(whole), self.columns))

    def propose(self, point: Floats) -> Floats | None:
        """The heuristic's answer to a fractional point, if it fits in the live columns."""
        if self.model.heuristic is None:
            return None
        with self._callback():
            proposal = self.model.heuristic(self._widen(point))
        if proposal is None or not np.isfinite(proposal).all():
            return None
        if np.count_nonzero(proposal[self.columns]) < np.count_nonzero(proposal):
            return None
        return proposal[self.columns]

    def is_feasible(self, point: Floats) -> bool:
        return self._satisfies_rows(point) and self.passes(point)

    def accept(self, point: Floats) -> None:
        """Hand a feasible point to the search."""
        whole = self._rounded(point)
        with self._callback():
            self.search.offer(*self.model.decode(self._widen(whole)))
        self.objective.record_incumbent(whole)

    def report_proof(self, bound: float, at_root: bool) -> None:
        """Take the bound of a finished search: its best point's value, the cutoff, or inf."""
        slack = CUTOFF_SLACK * self.objective.resolution
        reaches_cutoff = bound == math.inf or bound >= self.cutoff - slack
        if reaches_cutoff and self.objective.is_trusted:
            self.conclude(math.inf, at_root)
        else:
            self.report_bound(bound, at_root)

    def report_bound(self, bound: float, at_root: bool = False) -> None:
        """Take the engine's bound on the points under the cutoff; -inf if it has none."""
        self.conclude(self.objective.safe_bound(bound), at_root)

    def conclude(self, bound: float, at_root: bool = False) -> None:
        """Take a bound in the model's terms, which rests on no tolerance of the engine."""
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
        # Engines call back on their way out, when the problem's own state may be broken.
        if self.failure is not None:
            raise RuntimeError("the run has failed already")
        with self.search.in_callback():
            yield

    def _is_binary(self) -> bool:
        return bool((self.integer & (self.lower >= 0) & (self.upper <= 1)).all())

    def _violated_rows(self, whole: Floats) -> Rows:
        """The model's rows that an engine let pass: its tolerance grows with their numbers."""
        violated = (self.rows.violation(whole) > FEASIBILITY) & self.integer.all()
        return self.rows.take(violated) if violated.any() else self._no_rows

    def _separate(self, separator: Separator | None, point: Floats) -> Rows:
        with self._callback():
            batches = separator(point, self.columns) if separator else []
            self.search.statistics.count_cuts(batches)
            return self._narrow(batches)

    def _narrow(self, batches: list[Rows]) -> Rows:
        """The model's rows as one batch on the live columns."""
        rows = Rows.stack("rows", batches, self.model.width)
        return rows if len(self.columns) == self.model.width else rows.on_columns(self.columns)

    def _widen(self, point: Floats) -> Floats:
        """The engine's point on all of the model's columns."""
        wide = np.zeros(self.model.width)
        wide[self.columns] = point
        return wide

    def _rounded(self, point: Floats) -> Floats:
        # Adding zero turns -0.0 into 0.0, so that equal points have equal bytes.
        return np.where(self.integer, np.rint(point), point) + 0.0


def _no_good_cut(point: Floats) -> Rows:
    """Σ_{j: point_j = 0} x_j + Σ_{j: point_j = 1} (1 − x_j) ≥ 1, which cuts off one 0/1 point."""
    return Rows.of("rows", [1 - 2 * point], lower=1 - point.sum())
