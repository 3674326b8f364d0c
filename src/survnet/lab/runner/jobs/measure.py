"""The part of a run that is timed. These functions are the roots of a run's fingerprint."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import networkx as nx

from survnet.core.pipeline import Prepared, prepare, solve_prepared
from survnet.core.result import Result
from survnet.mip.search import Settings
from survnet.runtime.clock import clock, cpu_clock

Fields = dict[str, Any]  # of a record
Value = TypeVar("Value")


def measure_preprocessing(
    problem: str,
    graph: nx.Graph,
    preprocessing: str,
    parameters: Mapping[str, Any],
    engine: str,
    time_limit: float,
) -> tuple[Prepared, Fields]:
    settings = Settings(engine, time_limit)
    prepared, _, load = _timed(lambda: prepare(problem, graph, preprocessing, parameters, settings))
    return prepared, {
        "seconds": prepared.seconds,
        "cpu_seconds": load * prepared.seconds,
        "sizes_before": prepared.sizes_before,
        "sizes_after": prepared.sizes_after,
        "reason": prepared.reason,
    }


def measure_solve(
    prepared: Prepared,
    before: Fields,
    graph: nx.Graph,
    method: str,
    options: Mapping[str, Any],
    engine: str,
    time_limit: float,
    seed: int,
) -> tuple[Result, Fields]:
    """`prepared` and `before` are the two results of `measure_preprocessing`."""
    settings = Settings(engine, time_limit, threads=1, seed=seed, options=options)
    result, seconds, load = _timed(lambda: solve_prepared(prepared, graph, method, settings))
    solution = {"edges": result.edges, **result.details}
    return result, before | result.to_dict()["statistics"] | {
        "engine": result.engine,
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        "reason": result.reason,
        "solution": None if result.objective is None else solution,
        "seconds": result.seconds,
        "cpu_seconds": before["cpu_seconds"] + load * (result.seconds - prepared.seconds),
        "preprocess_seconds": prepared.seconds,
        "answer_seconds": prepared.seconds + seconds,
    }


def _timed(work: Callable[[], Value]) -> tuple[Value, float, float]:
    """The function's value, its seconds without compiling, and its CPU time per second."""
    since, cpu_since = clock(), cpu_clock()
    value = work()
    seconds = clock() - since
    return value, seconds, (cpu_clock() - cpu_since) / seconds
