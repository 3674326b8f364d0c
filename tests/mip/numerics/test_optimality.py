"""Awkward amounts on every exact method and engine, against enumeration in exact fractions."""

import math
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

from survnet import read_graph
from survnet.core.checking import as_written
from survnet.core.definition import Design
from survnet.core.registry import find_problem
from survnet.errors import InvalidDesignError
from survnet.mip.numerics.cost_rescaling import CostRescaling
from survnet.mip.search import Settings
from survnet.tolerances import OPTIMALITY
from tests.mip.numerics.cases import ALL_KINDS, WITH_FIXED_DECIMALS
from tests.support.designs import methods_and_engines, seeded, solve

PARAMETERS = {"2rpcsn": {"root": 0}, "rings": {"max_ring": 4}, "ring-star": {"root": 0}}


def network(problem, draw, rng, n=5, links=8):
    """A ring with chords, whose amounts all come from `draw`."""
    graph = nx.cycle_graph(n)
    chords = list(nx.non_edges(graph))
    graph.add_edges_from(chords[k] for k in rng.permutation(len(chords))[: links - n])
    for _, _, data in graph.edges(data=True):
        data.update(cost=draw(rng), access_cost=draw(rng), length=1)
    for _, data in graph.nodes(data=True):
        data.update(requirement=int(rng.integers(1, 3)), hub_cost=draw(rng))
        if problem == "2rpcsn":
            data["prize"] = draw(rng)
    return graph


def exact_cost(problem, graph, links, parameters):
    """By the checker. A star's other nodes take their cheapest access link."""
    details = {}
    if problem.endswith("star"):
        hubs = {node for link in links for node in link}
        access = []
        for node in set(graph) - hubs:
            reached = hubs.intersection(graph[node])
            if not reached:
                return math.inf
            access.append((node, min(reached, key=lambda hub: graph[node][hub]["access_cost"])))
        details = {"hubs": sorted(hubs), "access": access}
    try:
        design = Design(list(links), details)
        return as_written(find_problem(problem).check(graph, design, **parameters))
    except InvalidDesignError:
        return math.inf


def enumerated_optimum(problem, graph, parameters):
    sizes = range(graph.number_of_edges() + 1)
    designs = (links for size in sizes for links in combinations(graph.edges, size))
    return min(exact_cost(problem, graph, links, parameters) for links in designs)


def assert_optimal(problem, graph, optimum, fixed, runs=None):
    parameters = PARAMETERS.get(problem, {})
    prizes = sum(prize for _, prize in graph.nodes(data="prize", default=0))
    allowed = 0 if fixed else Fraction(OPTIMALITY * 1.01 * (abs(optimum) + prizes))
    for method, engine in runs or methods_and_engines(problem):
        result = solve(problem, graph, method, Settings(engine), **parameters)
        run = f"{method}, {engine}: {result.reason}"
        assert result.status == ("optimal" if optimum < math.inf else "infeasible"), run
        if optimum < math.inf:
            assert exact_cost(problem, graph, result.edges, parameters) - optimum <= allowed, run
            assert as_written(result.bound) <= optimum, run
            assert optimum - as_written(result.bound) <= allowed + 2 * Fraction(
                math.ulp(optimum)
            ), run
            assert fixed or result.bound < result.objective or allowed == 0, run


@pytest.mark.parametrize(
    ("case", "problem", "optimum", "fixed"),
    [
        ("prize-break-even", "2rpcsn", "0", True),
        ("big-m-whole-costs", "2rpcsn", "-999999999999972", True),
        ("fee-on-every-link", "2econ", None, False),
        ("ring-fee-unproven", "free-ring-star", "16000000038", True),
    ],
)
def test_cases_that_went_wrong(case, problem, optimum, fixed):
    """A sum that cancels, a gap of 1e-14, Gurobi's pruning gap, and SCIP one step short."""
    graph = read_graph(Path(__file__).parent / "networks" / f"{case}.json")
    optimum = Fraction(optimum) if optimum else enumerated_optimum(problem, graph, {})
    assert_optimal(problem, graph, optimum, fixed)


@pytest.mark.parametrize("kind", ALL_KINDS)
@pytest.mark.parametrize("problem", ["2rpcsn", "free-ring-star", "rings"])
def test_awkward_amounts(problem, kind):
    """`best` and two other runs for each kind, so that all methods and engines take turns."""
    rng = seeded(problem, kind)
    graph = network(problem, ALL_KINDS[kind], rng)
    optimum = enumerated_optimum(problem, graph, PARAMETERS.get(problem, {}))
    runs = methods_and_engines(problem)
    runs = [("best", "scip"), *(runs[k] for k in rng.permutation(len(runs))[:2])]
    assert_optimal(problem, graph, optimum, kind in WITH_FIXED_DECIMALS, runs)


@pytest.mark.parametrize("kind", ALL_KINDS)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"gap": 0.3}])
def test_bounds_hold_when_a_limit_stops_the_search(kind, limit):
    graph = network("2rpcsn", ALL_KINDS[kind], seeded(kind), links=7)
    optimum = enumerated_optimum("2rpcsn", graph, {"root": 0})
    result = solve("2rpcsn", graph, "paper", Settings(**limit), root=0)
    assert result.bound is None or as_written(result.bound) <= optimum
    assert result.reason is None
    assert result.status == "optimal" or result.gap is None or result.gap > 0


def test_statistics_are_in_the_users_amounts():
    graph = network("2econ", WITH_FIXED_DECIMALS["fee and cents"], seeded("statistics"))
    result = solve("2econ", graph, "paper", Settings())
    assert result.statistics.timeline[-1][1:] == (result.objective, result.objective)
    assert result.objective / 2 < result.statistics.root_bound <= result.objective
    assert f"{result.objective:,}" in result.summary()


def test_too_many_near_ties_are_feasible_with_a_reason(monkeypatch):
    monkeypatch.setattr("survnet.mip.branch_and_cut.MAX_TIES", 1)
    monkeypatch.setattr("survnet.core.pipeline.rescale_costs", lambda it: (it, CostRescaling(1.0)))
    graph = network("2econ", WITH_FIXED_DECIMALS["fee"], seeded("ties"))
    result = solve("2econ", graph, "paper", Settings())
    assert result.status == "feasible"
    assert result.bound <= enumerated_optimum("2econ", graph, {})
    assert "closer in cost than the engine can tell apart" in result.reason
    assert result.reason in result.summary()
