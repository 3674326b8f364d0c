"""The path of every problem: read, preprocess, solve, map back, check."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import networkx as nx

from survnet.errors import InfeasibleError, InputError, InvalidDesignError
from survnet.graph.jit import clock
from survnet.mip.engines import choose_engine
from survnet.mip.search import Search, Settings
from survnet.problems.definition import Design, Method, Problem
from survnet.problems.registry import find_problem
from survnet.problems.result import Result, finite_or_none


@dataclass(frozen=True)
class Prepared:
    """A preprocessed instance, which any method with the same preprocessing can solve.

    `instance` is None if preprocessing proved it infeasible, for `reason`.
    """

    problem: str
    parameters: dict[str, Any]
    instance: Any
    seconds: float
    sizes_before: dict[str, int]
    sizes_after: dict[str, int] = field(default_factory=dict)
    reason: str | None = None
    details: dict[str, Any] = field(default_factory=dict)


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
    return problem.read(graph, **parameters)


def prepare(
    problem_name: str,
    graph: nx.Graph,
    preprocessing: str,
    parameters: Mapping[str, Any],
    settings: Settings | None = None,
) -> Prepared:
    """Validate `graph` and reduce it by the named preprocessing (see `Method.preprocessing`)."""
    problem = find_problem(problem_name)
    instance = _read(problem, completed(problem_name, graph), parameters)
    given = Prepared(problem.name, dict(parameters), None, 0.0, instance.sizes())
    since = clock()
    try:
        if preprocessing in problem.preprocessors:
            reduced = problem.preprocessors[preprocessing](instance)
        else:
            settings = settings or Settings()
            settings = replace(settings, engine=choose_engine(settings.engine))
            reduced = problem.searching_preprocessors[preprocessing](instance, settings)
    except InfeasibleError as proof:
        return replace(given, seconds=clock() - since, reason=str(proof), details=proof.details)
    return replace(given, instance=reduced, seconds=clock() - since, sizes_after=reduced.sizes())


def solve_prepared(prepared: Prepared, graph: nx.Graph, method: str, settings: Settings) -> Result:
    """Run a method, and check its solution on `graph`, the one that was prepared."""
    problem = find_problem(prepared.problem)
    engine = find_method(problem, method).engine or choose_engine(settings.engine)
    settings = replace(settings, engine=engine)
    names = problem.name, method, settings.engine
    if prepared.instance is None:
        proof = prepared.details, prepared.reason
        return Result(*names, "infeasible", None, None, prepared.seconds, [], *proof)

    search = Search(settings, prepared.instance.cost_step(), prepared.seconds)
    settings.watch.search = search
    find_method(problem, method).run(prepared.instance, search)
    names = problem.name, method, search.engine
    seconds, statistics, bound = search.elapsed, search.statistics, finite_or_none(search.bound)
    if search.best is None and search.closed:
        reason = problem.explain(prepared.instance)
        return Result(*names, "infeasible", None, None, seconds, [], {}, reason, statistics)
    if search.best is None:
        return Result(*names, "unknown", None, bound, seconds, statistics=statistics)

    design = problem.describe(prepared.instance, search.best)
    cost = problem.check(completed(problem.name, graph), design, **prepared.parameters)
    if not math.isclose(cost, search.objective, rel_tol=1e-9, abs_tol=1e-6 * search.step):
        raise InvalidDesignError(f"the design costs {cost}, but the solver says {search.objective}")
    if search.closed:
        bound = cost
    status: Any = "optimal" if search.closed else "feasible"
    return Result(
        *names, status, cost, bound, seconds, design.edges, design.details, None, statistics
    )
