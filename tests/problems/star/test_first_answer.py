"""The first answer, and what a solve gives when it is stopped."""

import math
from itertools import count

import networkx as nx
import pytest
from scipy.spatial import Delaunay

from survnet.core.registry import find_problem
from survnet.errors import InputError
from survnet.mip.search import Search, Settings
from tests.problems.star.cases import (
    CASES,
    PROBLEMS,
    brute_force,
    instance_of,
    optimum_of,
    small_graph,
)
from tests.support.designs import (
    check,
    draw_link_values,
    euclidean_graph,
    random_graph,
    read,
    seeded,
    solve,
    with_shuffled_names,
)


def checked_first_answer(name, graph, **parameters):
    problem = find_problem(name)
    first = problem.first_answer(read(problem.name, graph, **parameters))
    if first.design is not None:
        assert check(problem.name, graph, first.design, **parameters) == pytest.approx(first.cost)
        assert first.bound <= first.cost
    return first


def triangulation(rng, n):
    graph = nx.empty_graph(n)
    for triangle in Delaunay(rng.random((n, 2))).simplices.tolist():
        nx.add_cycle(graph, triangle)
    return graph


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_first_answer_encloses_the_optimum(problem):
    for case in CASES:
        graph = small_graph(*case)
        first, optimum = checked_first_answer(problem, graph), optimum_of(problem, *case)
        assert first.bound <= optimum, case
        if problem == "star" or nx.density(graph) == 1:
            assert (first.design is None) == math.isinf(optimum), case


def test_every_feasible_star_has_a_first_design():
    found = []
    for seed in range(60):
        rng = seeded("feasible", seed)
        graph = draw_link_values(random_graph(rng, 16, 0.2), rng, "cost", range(9))
        blocks = [block for block in nx.biconnected_components(graph) if len(block) >= 3]
        found.append(checked_first_answer("star", graph, alpha=4).design is not None)
        assert found[-1] == any(nx.is_dominating_set(graph, block) for block in blocks)
        for ring in PROBLEMS[1:]:
            assert found[-1] or checked_first_answer(ring, graph, alpha=4).design is None
    assert set(found) == {False, True}


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.path_graph(2), nx.empty_graph(3)])
def test_a_graph_without_a_cycle_has_no_design(problem, graph):
    nx.set_edge_attributes(graph, 1, "cost")
    assert checked_first_answer(problem, graph, alpha=5).design is None
    assert solve(problem, graph, "best", Settings(), alpha=5).status == "infeasible"


@pytest.mark.parametrize("problem", PROBLEMS)
def test_planar_networks_have_a_first_design(problem):
    rng = seeded("planar")
    for graph in nx.cycle_graph(50), nx.grid_2d_graph(15, 15), triangulation(rng, 400):
        graph = with_shuffled_names(draw_link_values(graph, rng, "cost", range(1, 99)), rng)
        assert checked_first_answer(problem, graph, alpha=7).design is not None


@pytest.mark.parametrize("alpha", [3, 9])
def test_the_first_design_is_not_far_from_the_optimum(alpha):
    graph = euclidean_graph(seeded("cheap", alpha), 30)
    optimum = solve("ring-star", graph, "best", Settings(), alpha=alpha).objective
    assert checked_first_answer("ring-star", graph, alpha=alpha).cost <= 1.5 * optimum


class SearchThatRunsOut(Search):
    """Its time is up once it has been asked for the time often enough."""

    def __init__(self, step, looks):
        super().__init__(Settings(), step)
        self.looks_left = looks

    @property
    def remaining(self):
        self.looks_left -= 1
        return math.inf if self.looks_left >= 0 else 0.0


@pytest.mark.parametrize("name", PROBLEMS)
@pytest.mark.parametrize("method", ["best", "paper"])
def test_a_search_is_valid_wherever_it_stops(name, method, monkeypatch):
    monkeypatch.setattr("survnet.problems.star.best.MAX_SIMPLEX_NODES", 0)
    problem, graph = find_problem(name), small_graph("two-clusters", 0)
    instance, optimum = instance_of(name, graph), brute_force(name, graph)
    for step in count():
        search = SearchThatRunsOut(instance.cost_step(), looks=step + step**2 // 8)
        problem.methods[method].solve(instance, search)
        assert search.bound <= optimum <= search.objective
        if search.best is not None:
            assert (
                check(problem.name, graph, problem.describe(instance, search.best))
                == search.objective
            )
        if search.looks_left >= 0:
            break
    assert search.closed


def test_a_flow_model_past_its_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr("survnet.problems.star.textbook.StarColumns", None)
    with pytest.raises(InputError, match="more than 3,000,000 columns"):
        solve("star", euclidean_graph(seeded(0), 150), "textbook-flows", Settings(), alpha=5)
