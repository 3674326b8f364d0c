"""Every method on every engine, against enumeration and against published optima."""

import math

import networkx as nx
import pytest

from survnet.core.registry import find_problem
from survnet.io import read_graph
from survnet.mip.search import Settings
from tests.problems.star.cases import CASES, PROBLEMS, brute_force, optimum_of, small_graph
from tests.support.designs import (
    ENGINES,
    assert_every_method_finds,
    euclidean_graph,
    seeded,
    solve,
)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize(("family", "seed"), CASES)
def test_methods_equal_brute_force(problem, family, seed):
    # The engines take turns, so that each meets every method, family and problem.
    engine = ENGINES[(seed + PROBLEMS.index(problem)) % len(ENGINES)]
    graph, optimum = small_graph(family, seed), optimum_of(problem, family, seed)
    expected = ("optimal", pytest.approx(optimum, rel=1e-9, abs=1e-12))
    for name, method in find_problem(problem).methods.items():
        if method.exact:
            result = solve(problem, graph, name, Settings(engine))
            answer = result.status, result.objective
            assert answer == (("infeasible", None) if math.isinf(optimum) else expected), name


def test_the_root_of_a_star_is_a_hub():
    changed = 0
    for family, seed in CASES[::2]:
        graph = small_graph(family, seed)
        unrooted = solve("star", graph, "best", Settings("scip"))
        root = next((terminal for terminal, _ in unrooted.details.get("access", [])), "n0")
        optimum = brute_force("star", graph, root)
        changed += optimum > optimum_of("star", family, seed)
        expected = None if math.isinf(optimum) else pytest.approx(optimum)
        for name, method in find_problem("star").methods.items():
            if method.exact:
                result = solve("star", graph, name, Settings("scip"), root=root)
                assert result.objective == expected, (family, seed, name)
        first = solve("star", graph, "best", Settings("scip", time_limit=0), root=root)
        assert expected is None or root in first.details["hubs"]
    assert changed >= 5


def test_a_star_on_the_first_order_lp_has_its_root_as_a_hub():
    graph = euclidean_graph(seeded("root"), 22)
    root, _ = solve("star", graph, "best", Settings("scip"), alpha=9).details["access"][0]
    best, paper = (
        solve("star", graph, method, Settings("scip"), alpha=9, root=root)
        for method in ("best", "paper")
    )
    assert (best.status, best.objective) == ("optimal", paper.objective)
    assert root in best.details["hubs"]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_only_the_star_has_textbook_methods(problem):
    expected = {"best", "paper", "paper-no-grasp", "paper-lp", "paper-lp-no-11"}
    if problem == "star":
        expected |= {"textbook-cuts", "textbook-flows"}
    assert set(find_problem(problem).methods) == expected


def test_hub_pair_cuts_close_the_gap_between_two_far_triangles():
    # Access is dear, so all six are hubs. Two triangles satisfy (3) to (7), and (11) joins them.
    graph = nx.complete_graph(6)
    for u, v, data in graph.edges(data=True):
        data.update(cost=1 if u // 3 == v // 3 else 10, access_cost=100)
    result = solve("star", graph, "paper-lp", Settings("scip"))
    assert result.statistics.counts["lp_bound"] == pytest.approx(4 * 1 + 2 * 10)


def test_the_lp_bounds_are_ordered_and_only_one_has_hub_pair_cuts():
    graph = euclidean_graph(seeded("lp"), 20)
    weak, strong, exact = (
        solve("star", graph, method, Settings("scip"), alpha=3)
        for method in ("paper-lp-no-11", "paper-lp", "best")
    )
    bounds = [each.statistics.counts["lp_bound"] for each in (weak, strong)]
    assert bounds[0] < bounds[1] <= exact.objective + 1e-6
    assert weak.statistics.cuts["hub_pair"] == 0 < strong.statistics.cuts["hub_pair"]


def test_the_cases_cover_what_sets_the_problems_apart():
    optima = [[optimum_of(problem, *case) for problem in PROBLEMS] for case in CASES]
    assert sum(star < free < math.inf for star, _, free in optima) >= 3
    assert sum(free < ring < math.inf for _, ring, free in optima) >= 3
    assert any(math.isinf(star) for star, _, _ in optima)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_block_may_hold_a_star_but_no_ring(problem):
    # Each middle node of K(2, 3) must be a hub, for the leaf that hangs on it.
    graph = nx.complete_bipartite_graph(2, 3)
    graph.add_edges_from([(2, 5), (3, 6), (4, 7)])
    nx.set_edge_attributes(graph, 1, "cost")
    assert_every_method_finds(9 * 5 if problem == "star" else math.inf, problem, graph, alpha=5)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("alpha", [0, 3, 7.5, 10])
def test_alpha_and_root_set_the_costs_and_the_depot(problem, alpha):
    graph = euclidean_graph(seeded(alpha), 6)
    priced = graph.copy()
    for _, _, data in priced.edges(data=True):
        length = data["cost"]
        data.update(cost=math.ceil(alpha * length), access_cost=math.ceil((10 - alpha) * length))
    root = {"root": 4} if problem == "ring-star" else {}
    optimum = brute_force(problem, priced, **root)
    assert_every_method_finds(optimum, problem, graph, alpha=alpha, **root)


@pytest.mark.parametrize("method", ["paper", "best"])
@pytest.mark.parametrize("engine", ENGINES)
def test_a_star_has_a_design_and_a_valid_bound_with_no_time_at_all(method, engine):
    graph = small_graph("sparse", 0)
    result = solve("star", graph, method, Settings(engine, time_limit=1e-9))
    assert result.bound <= brute_force("star", graph) <= result.objective


@pytest.mark.parametrize("problem", ["star", "ring-star"])
@pytest.mark.parametrize(("alpha", "published"), [(3, 1278), (5, 1995)])
def test_published_optima_of_eil51(data_dir, problem, alpha, published):
    # Kurdyk et al. (2026), Table 1, and Labbé et al. (2004), which agree on these two.
    graph = read_graph(data_dir / "tsplib" / "eil51.tsp")
    for method in sorted(set(find_problem(problem).methods) & {"paper", "best"}):
        result = solve(problem, graph, method, Settings("scip"), alpha=alpha)
        assert (result.status, result.objective) == ("optimal", published), method
