"""Awkward amounts on every exact method and engine, against enumeration in exact fractions."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

from survnet.errors import InvalidDesignError
from survnet.mip.search import Settings
from survnet.mip.tolerances import OPTIMALITY
from survnet.problems.checking import as_written
from survnet.problems.definition import Design
from survnet.problems.registry import find_problem
from tests.problems.support import methods_and_engines, seeded, solve

# Each kind draws one amount. The first have fixed decimals.
FIXED = {
    "tenths and zeros": lambda rng: int(rng.integers(4)) / 10,
    "cents": lambda rng: int(rng.integers(10**10, 10**11)) / 100,
    "fee": lambda rng: 10**15 - int(rng.integers(9)),
    "fee and cents": lambda rng: (10**14 + int(rng.integers(300))) / 100,
    "some huge": lambda rng: 1e15 if rng.random() < 0.4 else int(rng.integers(900)) / 100,
    "unrelated huge": lambda rng: int(rng.integers(10**15 if rng.random() < 0.5 else 9)),
    "three fees": lambda rng: (
        int(rng.choice([987654321098765, 314159265358979, 577215664901532])) + int(rng.integers(5))
    ),
    "all sizes": lambda rng: round(10 ** rng.uniform(-2, 15), 2),
    "tiny": lambda rng: float(f"{rng.integers(20)}e-200"),
}
FREE = {
    "real": lambda rng: rng.random(),
    "real fee": lambda rng: 1e9 + rng.random(),
    "thirds": lambda rng: int(rng.integers(1, 9)) / 3,
    "near ties": lambda rng: math.sqrt(rng.choice([2, 3, 5])) + 3e-11 * rng.random(),
    "real and huge": lambda rng: rng.random() * (1e15 if rng.random() < 0.3 else 1),
    "real and tiny": lambda rng: rng.random() * 1e-200,
}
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
            assert optimum - as_written(result.bound) <= allowed + Fraction(math.ulp(optimum)), run
            assert fixed or result.bound < result.objective or allowed == 0, run
