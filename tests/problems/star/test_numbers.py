"""Amounts that floating point gets wrong."""

import math
from fractions import Fraction

import networkx as nx
import pytest

from survnet.mip.search import Settings
from survnet.problems.star import best, first_order_root
from survnet.problems.star.heuristics.warm_start import WarmStart
from survnet.problems.star.instance import read_star
from tests.problems.star.cases import PROBLEMS, exact_optimum, poor_start
from tests.support.awkward_amounts import (
    KINDS,
    assert_every_method_proves,
    assert_proves,
    draw_amounts,
    exact,
)
from tests.support.designs import (
    ENGINES,
    draw_link_values,
    random_graph,
    seeded,
    solve,
    with_shuffled_names,
)


def awkward_graph(kind, seed, n=6):
    rng = seeded("awkward", kind, seed)
    graph = random_graph(rng, n, (1.0, 0.7)[seed % 2])
    draw_amounts(graph.edges.values(), rng, "cost", kind)
    draw_amounts(graph.edges.values(), rng, "access_cost", kind)
    # With hub costs of the same size, large fees would settle the number of hubs.
    if seed % 3 == 2:
        draw_amounts(graph.nodes.values(), rng, "hub_cost", kind)
    return graph


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("kind", KINDS)
def test_methods_prove_the_exact_optimum(problem, kind):
    for seed in range(3):
        graph = awkward_graph(kind, seed)
        assert_every_method_proves(exact_optimum(problem, graph), kind, problem, graph)


@pytest.mark.parametrize("kind", KINDS)
def test_the_steps_for_larger_networks_prove_the_exact_optimum(kind, monkeypatch):
    monkeypatch.setattr(WarmStart, "from_scratch", poor_start)
    monkeypatch.setattr(WarmStart, "from_lp", lambda *_: None)
    monkeypatch.setattr(first_order_root, "MAX_ROOT_ROUNDS", 15)
    monkeypatch.setattr(best, "MAX_SIMPLEX_NODES", 0)
    for seed, engine in enumerate(ENGINES):
        graph = awkward_graph(kind, seed)
        for problem in "star", "free-ring-star":
            result = solve(problem, graph, "best", Settings(engine))
            assert_proves(result, exact_optimum(problem, graph), kind)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_names_units_and_fees_change_nothing_beyond_brute_force(problem):
    rng, n = seeded("invariance", problem), 16
    graph = draw_link_values(random_graph(rng, n), rng, "cost", range(30))
    draw_link_values(graph, rng, "access_cost", range(30))
    root = {"root": "n0"} if problem == "ring-star" else {}
    optimum = solve(problem, graph, "best", Settings()).objective
    # A ring has one link for each node, so it pays a fee on every link n times.
    fees = [] if problem == "star" else [(1, 10**9)]
    for unit, fee in [(1, 0), (Fraction(1, 100), 0), (10**12, 0), *fees]:
        twin = with_shuffled_names(graph, rng)
        for link in twin.edges.values():
            link.update({name: float(unit * cost + fee) for name, cost in link.items()})
        for engine in ENGINES:
            result = solve(problem, twin, "best", Settings(engine), **root)
            assert_proves(result, unit * optimum + n * fee, "fee")


@pytest.mark.parametrize("alpha", [0, 1e-30, 0.1, 2.2, 3, 10 / 3, 7.5, 10])
def test_alpha_rounds_up_the_numbers_as_written(alpha):
    rng = seeded("ceiling", alpha)
    whole = [0, 5, 25, 10**14 + 1]
    odd = [1e-320, 1e-9, 0.3, 1 / 3, 0.1 + 0.2, *(k / 10 for k in range(200))]
    for costs in whole, [*whole, *odd, *(draw(rng) / 10 for draw in KINDS.values())]:
        graph = nx.Graph((0, k, {"cost": cost}) for k, cost in enumerate(costs, 1))
        instance, weight = read_star(graph, alpha), exact(alpha)
        assert instance.link[0, 1:].tolist() == [math.ceil(weight * exact(c)) for c in costs]
        assert instance.access[0, 1:].tolist() == [
            math.ceil((10 - weight) * exact(c)) for c in costs
        ]
