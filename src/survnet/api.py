"""`survnet.solve`: check the options, then run the pipeline."""

import math
from collections.abc import Mapping
from numbers import Integral
from typing import Any

import networkx as nx

from survnet.core.input.attributes import as_number
from survnet.core.input.candidates import completed
from survnet.core.methods import configured_method
from survnet.core.pipeline import prepare, solve_prepared
from survnet.core.registry import find_problem
from survnet.core.result import Result
from survnet.errors import InputError
from survnet.mip.engines import choose_engine
from survnet.mip.search import Settings, Watch
from survnet.runtime.compilation.cold_start import plain_python_if_small

MAX_THREADS = 1024  # the most that Gurobi takes
MAX_SEED = 2**31 - 1


def solve(
    problem: str,
    graph: nx.Graph,
    *,
    method: str = "best",
    options: Mapping[str, Any] | None = None,
    engine: str = "auto",
    time_limit: float | None = None,
    threads: int = 1,
    gap: float = 0.0,
    seed: int = 0,
    keep_existing: bool | None = None,
    best_effort: bool = False,
    _watch: Watch | None = None,
    **parameters: Any,
) -> Result:
    """Find the cheapest design and check it on `graph`, which is left unchanged.

    Args:
        problem: Such as `star` or `ring-star`.
        graph: Undirected, with the attributes that the problem reads. A link without a `cost`
            costs its `weight`. For a MultiGraph, `details["ducts"]` has the key of each of the
            result's `edges`.
        method: `best`, `paper`, or one of the problem's ablations.
        options: Values for the method's options, which `survnet methods PROBLEM METHOD` lists.
        engine: `scip`, `gurobi`, or `auto` for Gurobi if it has an unrestricted licence.
        time_limit: Seconds, after which the best design so far comes back with a valid bound.
        threads: The cores to search on. With more than one, runs may differ from each other.
        gap: Stop once the bound is within this fraction of the design's cost.
        keep_existing: By default existing links cost nothing, and `edges` are only what to build.
            False plans from scratch, in the Steiner problems, the stars and `rings`.
        best_effort: Where not every site can be protected, protect all that can be and list the
            others in `details["exposed"]`. For `augment`, `2econ`, `2ncon` and `2rsn`.
        **parameters: The problem's own, such as `alpha` and `root`. None means not given.

    Raises:
        InputError: The graph or an option is wrong.
        EngineError: The engine is missing, or its licence does not cover the model.

    Example:
        >>> graph = nx.cycle_graph("abcd")
        >>> nx.set_edge_attributes(graph, 1, "cost")
        >>> result = solve("star", graph, alpha=3, engine="scip")
        >>> print(f"{result.status}: {len(result.edges)} links cost {result.objective:g}")
        optimal: 4 links cost 12
    """
    for name, value in (("problem", problem), ("method", method), ("engine", engine)):
        if not isinstance(value, str):
            raise InputError(f"{name} must be a name, not {type(value).__name__}")
    options = {} if options is None else options
    if not isinstance(options, Mapping):
        raise InputError(f"options must map names to values, not be {type(options).__name__}")
    preprocessing = configured_method(find_problem(problem), method, options).preprocessing
    settings = Settings(
        time_limit=math.inf if time_limit is None else _seconds(time_limit),
        threads=_integer("threads", threads, 1, MAX_THREADS),
        gap=_fraction(gap),
        seed=_integer("seed", seed, 0, MAX_SEED),
        engine=choose_engine(engine),
        watch=_watch or Watch(),
        count_reading=True,
        options=options,
    )
    given = {name: value for name, value in parameters.items() if value is not None}
    if keep_existing is not None:
        given["keep_existing"] = keep_existing
    if best_effort not in (False, None):
        given["best_effort"] = best_effort
    graph = completed(problem, graph, given)
    node_count = len(graph) if isinstance(graph, nx.Graph) else 0  # `prepare` refuses the rest
    with plain_python_if_small(node_count):
        prepared = prepare(problem, graph, preprocessing, given, settings)
        return solve_prepared(prepared, graph, method, settings)


def _seconds(time_limit: Any) -> float:
    if not as_number(time_limit) >= 0:
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    return as_number(time_limit)


def _fraction(gap: Any) -> float:
    if not 0 <= as_number(gap) <= 1:
        raise InputError(f"gap must be a fraction from 0 to 1 (0.01 is 1%), not {gap!r}")
    return as_number(gap)


def _integer(name: str, value: Any, minimum: int, maximum: int) -> int:
    if not (isinstance(value, Integral) and minimum <= as_number(value) <= maximum):
        raise InputError(
            f"{name} must be a whole number from {minimum} to {maximum:,}, not {value!r}"
        )
    return int(value)
