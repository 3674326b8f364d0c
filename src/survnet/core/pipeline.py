"""The stages of every solve: read, preprocess, solve, map back, check."""

import logging
import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

import networkx as nx

from survnet.core.checking import as_written, plain_number, with_lost_prizes
from survnet.core.definition import Design, FirstAnswer, Method, Problem
from survnet.core.formatting import input_decimals
from survnet.core.input.candidates import completed
from survnet.core.input.defaults import fixed_cost
from survnet.core.input.transformation import TransformedInput, transform_input
from survnet.core.methods import configured_method, method_options
from survnet.core.options import checked_options
from survnet.core.registry import problem_variant
from survnet.core.result import WITH_LOST_PRIZES, Result
from survnet.errors import (
    MEMORY_ADVICE,
    EngineError,
    InfeasibleError,
    InvalidDesignError,
)
from survnet.graph.arrays import Ints
from survnet.mip.engines import choose_engine
from survnet.mip.numerics.cost_rescaling import CostRescaling, prizes_of, rescale_costs
from survnet.mip.numerics.optimality import (
    assess_optimality,
    original_statistics,
    proven_bound,
    rounded_down,
)
from survnet.mip.parallel.worker_pool import WorkerPool
from survnet.mip.search import Search, Settings
from survnet.runtime.clock import clock
from survnet.runtime.deadline import phase
from survnet.runtime.memory import is_out_of_memory
from survnet.runtime.processes import usable_cores
from survnet.runtime.supervisor import Outcome, supervise
from survnet.tolerances import rounding_error

logger = logging.getLogger(__name__)

Value = TypeVar("Value")

# The first answer gets this long under any time limit: on millions of links, a late design is
# better than none.
FIRST_ANSWER_SECONDS = 10.0
PREPROCESSING_SHARE = 0.5  # of the time left; optional reductions leave the rest to the search
# Checking a design takes about this long for each node, and may make the answer late by up to the
# grace period. On networks where it takes longer, the search stops earlier by the difference.
CHECKING_SECONDS_PER_NODE = 2e-5
CHECKING_GRACE = 0.5
OUT_OF_MEMORY = "the solve ran out of memory"


@dataclass(frozen=True)
class Prepared:
    """A preprocessed instance, which any method with the same preprocessing can solve.

    `instance` is None if preprocessing proved it infeasible, for `reason`, or ran out of time or
    memory. Its amounts, and those of `first`, are rescaled; `prizes` is the sum of its prizes as
    read. `parameters` include the defaults, and `graph` is given if it is not the user's own.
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
    rescaling: CostRescaling = field(default_factory=CostRescaling)
    prizes: float = 0.0
    out_of_memory: bool = False
    graph: nx.Graph | None = None


@contextmanager
def _out_of_memory_as_engine_error() -> Iterator[None]:
    """Raise an `EngineError` if memory runs out before there is a checked design to return."""
    try:
        yield
    except Exception as error:
        if not is_out_of_memory(error):
            raise
        raise EngineError(f"{OUT_OF_MEMORY} before it had a design; {MEMORY_ADVICE}") from None


def judge(
    problem_name: str, graph: nx.Graph, design: Design, parameters: Mapping[str, Any]
) -> float:
    """Check any design, and return its cost. Raises `InputError` or `InvalidDesignError`."""
    transformed = transform_input(
        problem_name, completed(problem_name, graph, parameters), parameters
    )
    transformed.validate()
    return plain_number(transformed.check(design))


@_out_of_memory_as_engine_error()
def prepare(
    problem_name: str,
    graph: nx.Graph,
    preprocessing: str,
    parameters: Mapping[str, Any],
    settings: Settings | None = None,
) -> Prepared:
    """Validate `graph`, find a first answer, and reduce it by the named preprocessing."""
    settings = settings or Settings()
    prepared = Prepared(problem_name, dict(parameters), instance=None, seconds=0.0, sizes_before={})

    def read() -> tuple[TransformedInput, Any, CostRescaling]:
        transformed = transform_input(
            problem_name, completed(problem_name, graph, parameters), parameters
        )
        instance, rescaling = rescale_costs(transformed.read())
        offset = as_written(fixed_cost(transformed.problem, graph))
        return transformed, instance, replace(rescaling, offset=offset)

    started_reading = clock()
    reading = _supervised(read, math.inf, settings)
    if reading.out_of_memory:
        raise MemoryError
    if reading.value is None:  # interrupted
        return prepared
    transformed, instance, rescaling = reading.value
    problem = transformed.problem
    prepared = replace(
        prepared,
        parameters=dict(transformed.parameters),
        graph=None if transformed.graph is graph else transformed.graph,
        rescaling=rescaling,
        prizes=prizes_of(instance),
    )
    started = clock()
    prepared = replace(
        prepared, sizes_before=instance.sizes(), reading_seconds=started - started_reading
    )
    end = (started_reading if settings.count_reading else started) + settings.time_limit

    seconds = max(end - started, FIRST_ANSWER_SECONDS)
    first = _supervised(lambda: problem.first_answer(instance), seconds, settings)
    if first.out_of_memory:
        raise MemoryError
    prepared = replace(prepared, first=first.value or FirstAnswer())

    try:
        reduce = partial(_preprocess, problem, preprocessing, instance, settings, end - clock())
        reduced = _supervised(reduce, end - clock(), settings)
    except InfeasibleError as proof:
        _require_no_first_design(prepared.first)
        seconds = clock() - started
        return replace(prepared, seconds=seconds, reason=str(proof), details=proof.details)
    return replace(
        prepared,
        instance=reduced.value,
        seconds=clock() - started,
        sizes_after={} if reduced.value is None else reduced.value.sizes(),
        out_of_memory=reduced.out_of_memory,
    )


def _preprocess(
    problem: Problem[Any], name: str, instance: Any, settings: Settings, seconds: float
) -> Any:
    with phase(PREPROCESSING_SHARE * seconds):
        if name in problem.preprocessors:
            return problem.preprocessors[name](instance)
        settings = replace(settings, engine=choose_engine(settings.engine))
        return problem.searching_preprocessors[name](instance, settings)


def _supervised(work: Callable[[], Value], seconds: float, settings: Settings) -> Outcome[Value]:
    return supervise(work, seconds, lambda: settings.watch.stopped)


@_out_of_memory_as_engine_error()
def solve_prepared(prepared: Prepared, graph: nx.Graph, method: str, settings: Settings) -> Result:
    """Run a method, and check its solution on `graph`, the one that was prepared."""
    problem = problem_variant(prepared.problem, prepared.parameters)
    options = checked_options(method_options(problem, method), settings.options)
    algorithm = configured_method(problem, method, options)
    engine = algorithm.engine or choose_engine(settings.engine)
    result = partial(
        Result, problem=problem.name, method=method, objective=None, bound=None, options=options
    )
    if prepared.reason is not None:
        return result(
            engine=engine,
            status="infeasible",
            seconds=prepared.seconds,
            details=prepared.details,
            reason=prepared.reason,
        )

    transformed = TransformedInput(
        problem, graph if prepared.graph is None else prepared.graph, prepared.parameters
    )
    time_limit = _time_for_the_search(prepared, len(graph), settings)
    settings = replace(settings, engine=engine, time_limit=time_limit, options=options)
    search, stopped = _search(prepared, transformed, algorithm, settings)
    result = partial(result, engine=search.engine, seconds=search.elapsed)
    first = prepared.first
    if search.best is None and search.closed:
        _require_no_first_design(first)
        reason = problem.explain(prepared.instance)
        return result(status="infeasible", reason=reason, statistics=original_statistics(search))
    if stopped:
        search.raise_bound(first.bound - rounding_error(search.size(first.bound)))

    if _first_design_wins(first, search, algorithm, stopped):
        search.statistics.add("first_design_kept", 1)
        design = first.design
        claimed_cost = first.cost
    else:
        design = None if search.best is None else problem.describe(prepared.instance, search.best)
        claimed_cost = search.objective
    result = partial(result, statistics=original_statistics(search))
    if design is None and search.numerical_issue == OUT_OF_MEMORY:
        raise MemoryError
    if design is None:
        return result(status="unknown", bound=rounded_down(proven_bound(search)))

    design = transformed.map_back(design)
    cost = transformed.check(design)
    verdict = assess_optimality(search, as_written(cost), claimed_cost)
    if verdict.reason == OUT_OF_MEMORY:
        logger.warning("The solve ran out of memory. For a proof, %s.", MEMORY_ADVICE)
    objective = plain_number(cost)
    details = design.details
    if "prize" in problem.attributes:
        details = details | {WITH_LOST_PRIZES: with_lost_prizes(transformed.graph, cost)}
    return result(
        status="optimal" if verdict.optimal else "feasible",
        objective=objective,
        # Of two equal numbers `min` takes the first, so an `int` cost has an `int` bound.
        bound=None if verdict.bound is None else min(objective, verdict.bound),
        edges=design.edges,
        details=details,
        reason=verdict.reason,
        decimals=input_decimals(transformed.graph),
    )


def _time_for_the_search(prepared: Prepared, node_count: int, settings: Settings) -> float:
    """The time limit, less what reading took and what checking will take."""
    reserved = max(0.0, CHECKING_SECONDS_PER_NODE * node_count - CHECKING_GRACE)
    if settings.count_reading:
        reserved += prepared.reading_seconds
    return max(0.0, settings.time_limit - reserved)


def _search(
    prepared: Prepared, transformed: TransformedInput, method: Method[Any], settings: Settings
) -> tuple[Search, bool]:
    """The search once the method has ended or is abandoned, and whether a limit stopped it."""
    instance = prepared.instance

    def exact_cost(solution: Ints) -> Fraction:
        design = transformed.problem.describe(instance, solution)
        return as_written(transformed.check(transformed.map_back(design)))

    cost_step = 0.0 if instance is None else instance.cost_step()
    search = Search(
        settings,
        cost_step or prepared.rescaling.step,
        prepared.seconds,
        prizes=prepared.prizes,
        exact_cost=exact_cost,
        rescaling=prepared.rescaling,
    )
    if instance is None:
        search.numerical_issue = OUT_OF_MEMORY if prepared.out_of_memory else None
        return search, True
    settings.watch.search = search

    def check(solution: Ints, cost: float) -> None:
        assess_optimality(search, exact_cost(solution), cost)

    pool = WorkerPool(search, _cores(method, settings), partial(method.solve, instance), check)
    try:
        outcome = _supervised(pool.run, search.remaining, settings)
        stopped = outcome.stopped or search.remaining == 0
    finally:
        answer = pool.close()
    if outcome.out_of_memory:
        answer.numerical_issue = OUT_OF_MEMORY
    elif method.exact and not (stopped or answer.done):
        answer.numerical_issue = (
            answer.numerical_issue or "the method ended with a gap that rounding left open"
        )
    return answer, stopped


def _cores(method: Method[Any], settings: Settings) -> int:
    """The number of cores for our own threads and workers. Gurobi has its own threads."""
    uses_workers = method.uses_workers and settings.engine == "scip"
    return min(settings.threads, usable_cores()) if uses_workers else 1


def _first_design_wins(
    first: FirstAnswer, search: Search, method: Method[Any], stopped: bool
) -> bool:
    """A heuristic's own design is kept even if it costs more, since that is what is measured."""
    if first.design is None or search.closed or not (stopped or method.exact):
        return False
    return search.best is None or (stopped and method.exact and first.cost < search.objective)


def _require_no_first_design(first: FirstAnswer) -> None:
    if first.design is not None:
        raise InvalidDesignError("the solver says infeasible, but the construction has a design")
