"""The path of every problem: read, preprocess, solve, map back, check."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import networkx as nx

from survnet.errors import InfeasibleError, InputError, InvalidDesignError
from survnet.mip.engines import choose_engine
from survnet.mip.search import Search, Settings
from survnet.problems.definition import Design, FirstAnswer, Method, Problem
from survnet.problems.registry import admit_nodes, find_problem
from survnet.problems.result import Result, finite_or_none
from survnet.runtime.clock import clock
from survnet.runtime.supervisor import Outcome, supervise

Value = TypeVar("Value")

# The first answer gets this long under any time limit: on millions of links, a late design serves
# better than none.
FIRST_ANSWER_SECONDS = 10.0
BOUND_ROUNDING = 1e-12  # relative; the first answer's bound is a plain sum of doubles


@dataclass(frozen=True)
class Prepared:
    """A preprocessed instance, which any method with the same preprocessing can solve.

    `instance` is None if preprocessing proved it infeasible, for `reason`, or ran out of time.
    """

    problem: str
    parameters: dict[str, Any]
    instance: Any
    seconds: float
    sizes_before: dict[str, int]
    sizes_after: dict[str, int] = field(default_factory=dict)
    reason: str | None = None
    details: dict[str, Any] = field(default_factory=dict)
    first: FirstAnswer = field(default_factory=FirstAnswer)
    reading_seconds: float = 0.0


def find_method(problem: Problem[Any], name: str) -> Method[Any]:
    if name not in problem.methods:
        choices = ", ".join(problem.methods)
        raise InputError(f"{problem.name} has no method {name!r}; choose from {choices}")
    return problem.methods[name]


def completed(problem_name: str, graph: nx.Graph) -> nx.Graph:
    """The graph that the problem is solved on. Completing it again changes nothing."""
    complete = find_problem(problem_name).complete
    return complete(graph) if complete else graph


def judge(
    problem_name: str, graph: nx.Graph, design: Design, parameters: Mapping[str, Any]
) -> float:
    """The cost of anyone's design. Raises `InputError` or `InvalidDesignError`."""
    problem, graph = find_problem(problem_name), completed(problem_name, graph)
    _read(problem, graph, parameters)
    return problem.check(graph, design, **parameters)


def _read(problem: Problem[Any], graph: nx.Graph, parameters: Mapping[str, Any]) -> Any:
    for name in parameters:
        if name not in problem.parameters:
            raise InputError(f"{problem.name} does not take the option {name!r}")
    if isinstance(graph, nx.Graph):
        admit_nodes(problem.name, len(graph))
    return problem.read(graph, **parameters)


def prepare(
    problem_name: str,
    graph: nx.Graph,
    preprocessing: str,
    parameters: Mapping[str, Any],
    settings: Settings | None = None,
) -> Prepared:
    """Validate `graph`, find a first answer, and reduce it by the named preprocessing."""
    problem, settings = find_problem(problem_name), settings or Settings()
    prepared = Prepared(problem.name, dict(parameters), None, 0.0, {})
    started = clock()

    def read() -> Any:
        return _read(problem, completed(problem_name, graph), parameters)

    instance = _in_time(read, math.inf, settings).value
    if instance is None:
        return prepared
    since = clock()
    prepared = replace(prepared, sizes_before=instance.sizes(), reading_seconds=since - started)
    end = (started if settings.count_reading else since) + settings.time_limit

    seconds = max(end - since, FIRST_ANSWER_SECONDS)
    first = _in_time(lambda: problem.first_answer(instance), seconds, settings).value
    prepared = replace(prepared, first=first or FirstAnswer())
    try:
        reduce = partial(_preprocess, problem, preprocessing, instance, settings)
        reduced = _in_time(reduce, end - clock(), settings).value
    except InfeasibleError as proof:
        _require_no_design(prepared.first)
        return replace(prepared, seconds=clock() - since, reason=str(proof), details=proof.details)
    sizes = {} if reduced is None else reduced.sizes()
    return replace(prepared, instance=reduced, seconds=clock() - since, sizes_after=sizes)


def _preprocess(problem: Problem[Any], name: str, instance: Any, settings: Settings) -> Any:
    if name in problem.preprocessors:
        return problem.preprocessors[name](instance)
    settings = replace(settings, engine=choose_engine(settings.engine))
    return problem.searching_preprocessors[name](instance, settings)


def _in_time(work: Callable[[], Value], seconds: float, settings: Settings) -> Outcome[Value]:
    return supervise(work, seconds, lambda: settings.watch.stopped)


def solve_prepared(prepared: Prepared, graph: nx.Graph, method: str, settings: Settings) -> Result:
    """Run a method, and check its solution on `graph`, the one that was prepared."""
    problem = find_problem(prepared.problem)
    algorithm = find_method(problem, method)
    settings = replace(settings, engine=algorithm.engine or choose_engine(settings.engine))
    if prepared.reason is not None:
        names = problem.name, method, settings.engine
        proof = prepared.details, prepared.reason
        return Result(*names, "infeasible", None, None, prepared.seconds, [], *proof)
    if settings.count_reading:
        seconds_left = max(0.0, settings.time_limit - prepared.reading_seconds)
        settings = replace(settings, time_limit=seconds_left)

    if prepared.instance is None:
        search, stopped = Search(settings, spent=prepared.seconds), True
    else:
        search, stopped = _search(prepared, algorithm, settings)
    names, seconds = (problem.name, method, search.engine), search.elapsed
    statistics, first = search.statistics, prepared.first
    if search.best is None and search.closed:
        _require_no_design(first)
        reason = problem.explain(prepared.instance)
        return Result(*names, "infeasible", None, None, seconds, [], {}, reason, statistics)
    if stopped:
        search.raise_bound(first.bound - BOUND_ROUNDING * abs(first.bound))

    if _first_design_wins(first, search, algorithm, stopped):
        statistics.add("first_design_kept", 1)
        design, claimed, proven = first.design, first.cost, first.cost <= search.bound
    else:
        design = None if search.best is None else problem.describe(prepared.instance, search.best)
        claimed, proven = search.objective, search.closed
    bound = finite_or_none(search.bound)
    if design is None:
        return Result(*names, "unknown", None, bound, seconds, statistics=statistics)

    cost = problem.check(completed(problem.name, graph), design, **prepared.parameters)
    if not math.isclose(cost, claimed, rel_tol=1e-9, abs_tol=1e-6 * search.step):
        raise InvalidDesignError(f"the design costs {cost}, but the solver says {claimed}")
    if proven:
        bound = cost
    status: Any = "optimal" if proven else "feasible"
    return Result(
        *names, status, cost, bound, seconds, design.edges, design.details, None, statistics
    )


def _search(prepared: Prepared, method: Method[Any], settings: Settings) -> tuple[Search, bool]:
    """The search as it stands when the method ends or is late, and whether time ran out."""
    search = Search(settings, prepared.instance.cost_step(), prepared.seconds)
    settings.watch.search = search
    outcome = _in_time(partial(method.run, prepared.instance, search), search.remaining, settings)
    return search.snapshot(), outcome.stopped or search.remaining == 0


def _first_design_wins(
    first: FirstAnswer, search: Search, method: Method[Any], stopped: bool
) -> bool:
    """A heuristic's own design stands even if it is dearer, since its cost is what is studied."""
    if first.design is None or search.closed or not (stopped or method.exact):
        return False
    return search.best is None or (stopped and method.exact and first.cost < search.objective)


def _require_no_design(first: FirstAnswer) -> None:
    if first.design is not None:
        raise InvalidDesignError("the solver says infeasible, but the construction has a design")
