"""The state of one solve: its limits, its best solution, its bound and its statistics."""

import copy
import math
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Protocol, overload

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.model import Model
from survnet.mip.numerics.cost_rescaling import CostRescaling
from survnet.mip.rows import Rows
from survnet.runtime.clock import own_clock
from survnet.runtime.deadline import checkpoint, phase, time_is_up
from survnet.tolerances import ENGINE_NOISE, FEASIBILITY, OPTIMALITY, PAIRWISE_ROUNDING, STEP_SLACK

SEARCH_GAP = OPTIMALITY / 4  # the rest of it is left for the engines and for rounding
TIMELINE_SPACING = 0.01  # the share of the elapsed time within which bound updates merge
MIN_OVERLAP_NODES = 150  # on a smaller network, a heuristic takes hardly longer than a fork
FIRST_ORDER_ITERATIONS = "first_order_iterations"  # a key of `Statistics.counts`
OWN_ENGINE = "survnet"  # the result's `engine` where our own tree or first-order LP has searched


SearchStep = Callable[["Search"], None]
"""A method or a primal heuristic. A heuristic worker calls it again and again with new seeds."""


class OtherCores(Protocol):
    """What a search needs of `WorkerPool`."""

    def exchange(self) -> None: ...

    def start_heuristic(self, heuristic: Callable[[], object]) -> bool: ...

    def await_heuristics(self) -> None: ...


@dataclass
class Watch:
    """Lets another thread or a signal handler see the search, and end it as a time limit would."""

    search: "Search | None" = None
    stopped: bool = False


@dataclass(frozen=True)
class Settings:
    """Limits of a solve.

    Attributes:
        gap: Relative. Stopping at a positive one is not `optimal`.
        count_reading: Whether turning the graph into arrays uses up the time limit. It does for
            someone who waits for the answer, and does not in a study of the methods.
        options: Those that the user has set. A method gets its own as arguments and does not read
            them here, so they do not reach another algorithm that runs with these settings.
    """

    engine: str = "scip"
    time_limit: float = math.inf
    threads: int = 1
    gap: float = 0.0
    seed: int = 0
    watch: Watch = field(default_factory=Watch, compare=False, repr=False)
    count_reading: bool = False
    options: Mapping[str, bool | int | float | str] = field(default_factory=dict, hash=False)


@dataclass
class Statistics:
    """What a solve did.

    Attributes:
        root_bound: The bound before the first branching.
        lp_iterations: Simplex iterations of all LP solvers and engines, with strong branching.
            Those of first-order methods are not comparable, and are an entry of `counts`.
        cuts: Rows separated, by class.
        callback_seconds: Time in separation and heuristics, under the root LP or an engine.
        counts: Other figures that a method keeps, such as columns priced or seconds in a phase.
        timeline: (seconds, bound, objective) as they moved; infinite where there is none yet.
    """

    root_bound: float | None = None
    nodes: int = 0
    cuts: Counter[str] = field(default_factory=Counter)
    callback_seconds: float = 0.0
    counts: dict[str, float] = field(default_factory=dict)
    timeline: list[tuple[float, float, float]] = field(default_factory=list)
    lp_iterations: int = 0

    def add(self, name: str, amount: float) -> None:
        self.counts[name] = self.counts.get(name, 0) + amount

    def add_iterations_of(self, other: "Statistics") -> None:
        """Count the LP iterations of a search that was a step of this one."""
        self.lp_iterations += other.lp_iterations
        if FIRST_ORDER_ITERATIONS in other.counts:
            self.add(FIRST_ORDER_ITERATIONS, other.counts[FIRST_ORDER_ITERATIONS])

    def copy(self) -> "Statistics":
        return replace(
            self, cuts=Counter(dict(self.cuts)), counts=dict(self.counts), timeline=self.timeline[:]
        )

    def count_cuts(self, batches: list[Rows]) -> None:
        for rows in filter(None, batches):
            self.cuts[rows.kind] += len(rows)


class Search:
    """Heuristics, LPs and engines all report here, so the answer is at hand at any moment.

    Args:
        step: A number of which every solution's cost is a multiple, or 0. Bounds round up to it.
        spent: Seconds of the time limit that preprocessing has used.
        prizes: The sum of the amounts that a solution may earn, which can cancel its costs.
        exact_cost: Ranks two solutions whose costs are too close for doubles.
        rescaling: The way from the search's values back to the user's amounts.

    Attributes:
        best, objective: The incumbent, which is the best solution so far, and its cost.
        bound: No solution costs less.
        closed: Whether the incumbent is proven optimal or, without one, the instance infeasible.
        numerical_issue: Why a part of the search ended without a proof, though no limit stopped it.
        workers: The other processes, if the solve has several cores. What they have found comes in
            whenever `done` is asked, and at no other time.
        improver: What heuristic workers run. Until a method names one, none starts.
        bound_with_workers: In a shared tree, turns a bound on this process's nodes into one on all.
    """

    def __init__(
        self,
        settings: Settings,
        step: float = 0.0,
        spent: float = 0.0,
        *,
        prizes: float = 0.0,
        exact_cost: Callable[[Ints], Fraction] | None = None,
        rescaling: CostRescaling | None = None,
    ) -> None:
        self.settings = settings
        self.engine = settings.engine  # a method that brings its own solver puts its name here
        self.step = step
        self.statistics = Statistics()
        self.best: Ints | None = None
        self.objective = math.inf
        self.bound = -math.inf
        self.closed = False
        self.numerical_issue: str | None = None
        self.rescaling = rescaling or CostRescaling()
        self.workers: OtherCores | None = None
        self.improver: SearchStep | None = None
        self.bound_with_workers: Callable[[float], float] | None = None
        self._prizes = prizes
        self._exact_cost = exact_cost
        self._exact_step = Fraction(repr(float(step)))
        self._clock = own_clock()  # an engine's threads and the line of progress read it too
        self._started = self._clock() - spent
        self._lock = threading.Lock()

    def snapshot(self) -> "Search":
        """A copy that a solve which is still running in another thread cannot change."""
        with self._lock:
            frozen = copy.copy(self)
            frozen.statistics = self.statistics.copy()
        frozen._lock = threading.Lock()
        frozen.workers = frozen.bound_with_workers = None
        return frozen

    def incumbent(self) -> tuple[Ints | None, float]:
        """The best solution and its cost, for another thread."""
        with self._lock:
            return self.best, self.objective

    @property
    def elapsed(self) -> float:
        return self._clock() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left; 0 once the solve has been told to stop."""
        checkpoint()
        if self.settings.watch.stopped or time_is_up():
            return 0.0
        return max(0.0, self.settings.time_limit - self.elapsed)

    def size(self, value: float) -> float:
        """The size of the terms of a solution that costs `value`."""
        return abs(value) + self._prizes

    def tolerance(self, value: float) -> float:
        """Costs this close to `value` are not told apart from it. It is 0 where steps are."""
        if not self.step:
            return SEARCH_GAP * self.size(value)
        rounding = PAIRWISE_ROUNDING * self.size(value)
        return rounding if rounding > self.step / 2 else 0.0

    @property
    def cutoff(self) -> float:
        """A subproblem whose bound is above this holds nothing better than the incumbent.

            cutoff = objective − step + slack    if costs have a step,
            cutoff = objective − tolerance       if not.

        The slack allows for a bound's rounding. Where doubles cannot count the steps of a cost,
        it exceeds the step, and the cutoff lies above the objective.
        """
        if self.best is None:
            return math.inf
        if self.step:
            return self.objective - self.step + self._rounding_slack(self.objective)
        return self.objective - self.tolerance(self.objective)

    @overload
    def prunes(self, bound: float) -> bool: ...

    @overload
    def prunes(self, bound: Floats) -> Bools: ...

    def prunes(self, bound: float | Floats) -> bool | Bools:
        """Whether a subproblem with this lower bound holds nothing better than the incumbent.

        This is the one test by which nodes are pruned and columns are fixed:  bound > cutoff.
        """
        return bound >= self._min_pruned_bound

    @property
    def _min_pruned_bound(self) -> float:
        """The next double above the cutoff.

        The cutoff itself will do if it is not below the objective, as when both are infinite.
        """
        cutoff = self.cutoff
        return math.nextafter(cutoff, math.inf) if cutoff < self.objective else cutoff

    def meets_gap_limit(self, bound: float) -> bool:
        """Whether a subproblem with this bound is pruned, or is within the user's gap limit."""
        if self.prunes(bound):
            return True
        if self.best is None or not self.settings.gap:
            return False
        # The gap limit is meant in the user's amounts.
        objective = self.rescaling.original(self.objective)
        return objective - self.rescaling.original(bound) <= self.settings.gap * abs(objective)

    @property
    def done(self) -> bool:
        """Whether to stop: for a proof, the gap limit or the time limit."""
        if self.workers is not None:
            self.workers.exchange()
        return self.closed or self.meets_gap_limit(self.bound) or self.remaining == 0

    def overlap(self, heuristic: Callable[[], object], node_count: int) -> None:
        """Call a heuristic on a spare core while the method goes on or, if there is none, here.

        Only the solutions that it offers are sure to be kept, and nothing else that it changes.
        """
        workers = self.workers if node_count >= MIN_OVERLAP_NODES else None
        if workers is None or not workers.start_heuristic(heuristic):
            heuristic()

    def await_heuristics(self) -> None:
        """Wait for those of `overlap`, before a step that gains much from a better incumbent."""
        if self.workers is not None:
            self.workers.await_heuristics()

    def may_improve(self, cost: float) -> bool:
        """Whether a solution of this cost is worth offering."""
        return cost < self.objective or cost < self.cutoff

    def offer(self, solution: Ints, cost: float) -> bool:
        """Keep a feasible solution if it is the best so far, and say whether it was."""
        if not self._is_better(solution, cost):
            return False
        with self._lock:
            self.best = solution.copy()
            self.objective = float(cost)
            if self.closed or self.prunes(self.bound):
                self.closed = True
                self.bound = self.objective
            self._record()
        return True

    def offer_if_feasible(self, model: Model, point: Floats, live: Ints) -> list[Rows]:
        """Offer an integral point of a model, or return the lazy constraints that it violates."""
        if any((rows.violation(point) >= FEASIBILITY).any() for rows in model.rows):
            return []
        violated = [rows for rows in model.lazy(point, live) if rows] if model.lazy else []
        if not violated:
            self.offer(*model.decode(point))
        return violated

    def raise_bound(self, bound: float) -> None:
        """Record that no solution better than the best one costs less than `bound`.

        If costs have a step, the bound is rounded up to  ⌈(bound − slack) / step⌉ · step.
        """
        if self.bound_with_workers is not None:
            bound = self.bound_with_workers(bound)
        closed = self.prunes(bound)
        if not closed and self.step and math.isfinite(bound):
            steps = math.ceil((bound - self._rounding_slack(bound)) / self.step)
            bound = steps * self._exact_step.numerator / self._exact_step.denominator
            closed = self.prunes(bound)
        bound = self.objective if closed else min(bound, self.objective)
        if not self.closed and (closed or bound > self.bound):
            with self._lock:
                self.closed = closed
                self.bound = float(bound)
                self._record()

    def _is_better(self, solution: Ints, cost: float) -> bool:
        """Compare with the incumbent in doubles or, where those cannot tell, in fractions."""
        if self.best is None or self._exact_cost is None or not self.step:
            return cost < self.objective
        if abs(cost - self.objective) >= self.tolerance(self.objective):
            return cost < self.objective
        is_same = np.array_equal(solution, self.best)
        return not is_same and self._exact_cost(solution) < self._exact_cost(self.best)

    @contextmanager
    def limited_to(self, seconds: float) -> Iterator[None]:
        """Let the time inside run out early, so that one phase leaves some for the next."""
        whole = self.settings
        self.settings = replace(whole, time_limit=min(whole.time_limit, self.elapsed + seconds))
        try:
            with phase(seconds):
                yield
        finally:
            self.settings = whole

    @contextmanager
    def in_callback(self) -> Iterator[None]:
        """Count the time inside as callback time."""
        checkpoint()
        since = self._clock()
        try:
            yield
        finally:
            self.statistics.callback_seconds += self._clock() - since

    def _rounding_slack(self, value: float) -> float:
        """How much too high a bound near `value` may be."""
        noise = STEP_SLACK * self.step + ENGINE_NOISE * self.size(value)
        return max(min(noise, self.step / 2), self.tolerance(value))

    def _record(self) -> None:
        """Extend the timeline. Of bounds that follow each other closely, only the last is kept."""
        timeline = self.statistics.timeline
        now = self.elapsed
        if len(timeline) > 1:
            since, _, objective = timeline[-2]
            if objective == self.objective and now - since < TIMELINE_SPACING * now:
                timeline.pop()
        timeline.append((now, self.bound, self.objective))
