"""Set a method's options one at a time and at random, and compare each run with a known optimum."""

import math
from itertools import cycle
from typing import Any, NamedTuple

import networkx as nx
import pytest

from survnet.core.methods import WORKER_OPTIONS, method_options
from survnet.core.registry import find_problem
from survnet.mip.search import Settings
from tests.support.designs import ENGINES, seeded, solve

COMBINATIONS = 6
NEED_THREADS = {*WORKER_OPTIONS, "lns"}  # tests/mip/parallel/test_worker_pool.py has these


class Case(NamedTuple):
    problem: str
    graph: nx.Graph
    optimum: float
    parameters: dict[str, Any] = {}  # noqa: RUF012


def values_of(option):
    """All choices or, of a number, the default and the ends of its range."""
    if isinstance(option.default, bool):
        return [False, True]
    return list(option.choices or {option.default, option.minimum, option.maximum} - {None})


def proven(case, method, options, engine="scip"):
    """Assert that the method proves the optimum, and return what tells its search from others."""
    settings = Settings(engine, options=options)
    result = solve(case.problem, case.graph, method, settings, **case.parameters)
    expected = ("optimal", pytest.approx(case.optimum, rel=1e-9, abs=1e-12))
    if math.isinf(case.optimum):
        expected = ("infeasible", None)
    assert (result.status, result.objective) == expected, f"{case.problem}, {engine}, {options}"
    statistics = result.statistics
    counts = {name: value for name, value in statistics.counts.items() if "seconds" not in name}
    designs = {objective for _, _, objective in statistics.timeline}
    return (
        result.engine,
        statistics.nodes,
        statistics.lp_iterations,
        statistics.cuts,
        counts,
        designs,
    )


def options_of(problem, method):
    declared = method_options(find_problem(problem), method)
    return {name: option for name, option in declared.items() if name not in NEED_THREADS}


def options_with_effect(case, method, base, declared):
    """Change one option of `base` at a time, and return those that changed the search."""
    usual = proven(case, method, base)
    return {
        name
        for name, option in declared.items()
        for value in values_of(option)
        if value != base.get(name, option.default)
        and proven(case, method, base | {name: value}) != usual
    }


def random_options(declared, rng):
    chosen = [name for name in declared if rng.random() < 0.8]
    return {name: rng.choice(values_of(declared[name])).item() for name in chosen}


def options_without_effect(method, cases, **base):
    """Check the options on all cases, and return those that changed no search.

    Each is changed from the `base`, in which the heuristics should be off: they would find every
    small optimum, and so hide a bound that is too high. An option that has no effect there is also
    changed from the defaults.
    """
    declared = options_of(cases[0].problem, method)
    without_effect = set(declared)
    for case in cases:
        without_effect -= options_with_effect(case, method, base, declared)
    for case in cases:
        without_effect -= options_with_effect(
            case, method, {}, {name: declared[name] for name in without_effect}
        )

    rng = seeded(method, cases[0].problem)
    for _, case, engine in zip(range(COMBINATIONS), cycle(cases), cycle(ENGINES)):
        proven(case, method, random_options(declared, rng), engine)
    return without_effect
