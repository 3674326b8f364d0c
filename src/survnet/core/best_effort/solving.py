"""Solve the parts in turn, and report their sum to the one `Search` that the pipeline watches."""

import logging
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from survnet.core.best_effort.compact import compact_model
from survnet.core.best_effort.parts import Split
from survnet.core.checking import as_written, total
from survnet.core.definition import Design, FirstAnswer, Method, Problem
from survnet.core.subproblems import solve_subproblem
from survnet.errors import InvalidDesignError
from survnet.graph.arrays import Ints
from survnet.mip.search import Search
from survnet.runtime.clock import clock
from survnet.runtime.deadline import checkpoint, phase, time_is_up

logger = logging.getLogger(__name__)

PREPROCESSING_SHARE = 0.5  # of a part's time, as the pipeline gives a whole instance
# The first answer ignores the time limit, and an answer is due a second after it. Thousands of
# parts would take longer, so their constructions end after this long, and the search does the rest.
CONSTRUCTION_SECONDS = 0.3


@dataclass(frozen=True)
class _Feasible:
    """A feasible instance, preprocessed as usual: best effort changes nothing about it."""

    instance: Any

    def cost_step(self) -> float:
        return float(self.instance.cost_step())

    def sizes(self) -> dict[str, int]:
        return dict(self.instance.sizes())


def with_best_effort(
    problem: Problem[Any],
    split: Callable[[Any], Split | None],
    check: Callable[..., float],
    own_read: Callable[..., Any] | None = None,
) -> Problem[Any]:
    """The same problem, with the option `best_effort`.

    Args:
        split: Gives the parts of an instance as it was read, or None if it is feasible.
        check: Checks a design by the definition of best effort.
        own_read: Takes the place of the problem's `read`, if best effort asks more of the input.
    """

    def read(graph: Any, best_effort: bool, **parameters: Any) -> Any:
        return (own_read or problem.read)(graph, **parameters)

    def judge(graph: Any, design: Design, best_effort: bool, **parameters: Any) -> float:
        return check(graph, design, **parameters)

    def first_answer(instance: Any) -> FirstAnswer:
        if parts := split(instance):
            return _PartResults(problem, parts, CONSTRUCTION_SECONDS).first_answer()
        first = problem.first_answer(instance)
        return replace(first, design=first.design and _with_none_exposed(first.design))

    def preprocess(name: str, instance: Any) -> Split | _Feasible:
        parts = split(instance)
        if parts and parts.warning:
            logger.warning("%s", parts.warning)
        return parts or _Feasible(problem.preprocessors[name](instance))

    def run(method: Method[Any], instance: Split | _Feasible, search: Search) -> None:
        if isinstance(instance, _Feasible):
            method.solve(instance.instance, search)
        else:
            _solve_parts(_PartResults(problem, instance, search.remaining), method, search)

    def describe(instance: Split | _Feasible, solution: Ints) -> Design:
        if isinstance(instance, _Feasible):
            return _with_none_exposed(problem.describe(instance.instance, solution))
        return instance.describe(solution)

    variant: Problem[Any] = replace(
        problem,
        parameters=(*problem.parameters, "best_effort"),
        read=read,
        preprocessors={name: partial(preprocess, name) for name in problem.preprocessors},
        methods={name: method.inside(run) for name, method in problem.methods.items()},
        describe=describe,
        check=judge,
        first_answer=first_answer,
        compact=partial(compact_model, problem, split),
    )
    return replace(problem, best_effort=variant)


def _with_none_exposed(design: Design) -> Design:
    return replace(design, details=design.details | {"exposed": [], "unreachable": []})


class _PartResults:
    """The best design and bound of each part.

    The parts start from their first answers, the largest first. Those that are left after
    `seconds` start from all their links.
    """

    def __init__(self, problem: Problem[Any], split: Split, seconds: float) -> None:
        self.problem = problem
        self.split = split
        self.is_built = np.zeros(len(split.cost), bool)
        self.is_built[split.forced] = True
        self.forced_cost = split.total(split.forced)
        self.costs = np.zeros(len(split.parts))
        self.bounds = np.zeros(len(split.parts))
        end = clock() + seconds
        is_late = False
        for k, part in reversed(list(enumerate(split.parts))):
            checkpoint()
            first = FirstAnswer() if is_late else problem.first_answer(part.instance)
            is_late = time_is_up() or clock() > end
            self.build(k, split.links_of(part, first.design) if first.design else part.links)
            self.bounds[k] = max(0.0, first.bound)

    def build(self, k: int, links: Ints) -> None:
        """Make these links the design of part k."""
        self.is_built[self.split.parts[k].links] = False
        self.is_built[links] = True
        self.costs[k] = self.split.total(links)

    @property
    def cost(self) -> float:
        return self.forced_cost + float(self.costs.sum())

    @property
    def bound(self) -> float:
        return self.forced_cost + float(self.bounds.sum())

    def first_answer(self) -> FirstAnswer:
        design = self.split.describe(np.flatnonzero(self.is_built))
        return FirstAnswer(design, self.cost, self.bound)

    def report_design(self, search: Search) -> None:
        search.offer(np.flatnonzero(self.is_built), self.cost)

    def report_bound(self, search: Search) -> None:
        # The parts have used up the tolerance, so their sum must not use it a second time.
        search.raise_bound(self.bound - search.tolerance(self.bound))


def _solve_parts(results: _PartResults, method: Method[Any], search: Search) -> None:
    """Each part gets an equal share of the time that is left, and the smallest go first.

    So the largest inherits what the others did not need. A part whose share was too short starts
    again if time is left in the end.
    """
    results.report_design(search)
    results.report_bound(search)
    unproven = set(range(len(results.split.parts)))
    waiting = deque(sorted(unproven))
    while waiting:
        for parts_left in range(len(waiting), 0, -1):
            if search.done:
                return
            k = waiting.popleft()
            part_search = _solve_part(results, k, method, search, search.remaining / parts_left)
            if part_search.closed:
                unproven.remove(k)
            elif part_search.remaining == 0:
                waiting.append(k)
    if not unproven:
        search.raise_bound(np.inf)


def _solve_part(
    results: _PartResults, k: int, method: Method[Any], search: Search, seconds: float
) -> Search:
    with phase(PREPROCESSING_SHARE * seconds):
        preprocess = results.problem.preprocessors[method.preprocessing]
        instance = preprocess(results.split.parts[k].instance)
    part_search = _PartSearch(results, k, instance, search, seconds)
    with phase(seconds):
        solve_subproblem(method.solve, instance, part_search, search, part_search.to_parent)
    if part_search.closed and part_search.best is None:
        raise InvalidDesignError("the solver says infeasible, but all links of a part are a design")
    return part_search


class _PartSearch(Search):
    """The search of part k. It reports each improvement at once, since it may be abandoned."""

    def __init__(
        self, results: _PartResults, k: int, instance: Any, parent: Search, seconds: float
    ) -> None:
        super().__init__(
            replace(parent.settings, time_limit=seconds),
            instance.cost_step() or parent.step,
            exact_cost=lambda solution: self._exact_total(self._links(solution)),
            rescaling=replace(parent.rescaling, offset=Fraction(0)),
        )
        self._results = results
        self._k = k
        self._instance = instance
        self._parent = parent

    def offer(self, solution: Ints, cost: float) -> bool:
        if not super().offer(solution, cost):
            return False
        links = self._links(solution)
        part_links = self._results.split.parts[self._k].links
        built = part_links[self._results.is_built[part_links]]
        if self._exact_total(links) < self._exact_total(built):
            self._results.build(self._k, links)
            self._results.report_design(self._parent)
        self._report_bound()
        return True

    def raise_bound(self, bound: float) -> None:
        super().raise_bound(bound)
        self._report_bound()

    def to_parent(self, solution: Ints, cost: float) -> tuple[Ints, float]:
        """The best design of the whole network with this one for the part, and its cost."""
        split = self._results.split
        others = np.setdiff1d(np.flatnonzero(self._results.is_built), split.parts[self._k].links)
        return np.union1d(others, self._links(solution)), split.total(others) + cost

    def _report_bound(self) -> None:
        results = self._results
        if results.bounds[self._k] < self.bound < np.inf:
            results.bounds[self._k] = min(self.bound, results.costs[self._k])
            results.report_bound(self._parent)

    def _links(self, solution: Ints) -> Ints:
        split = self._results.split
        design = self._results.problem.describe(self._instance, solution)
        return split.links_of(split.parts[self._k], design)

    def _exact_total(self, links: Ints) -> Fraction:
        return as_written(total(self._results.split.cost[links].tolist()))
