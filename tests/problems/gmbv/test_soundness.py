"""The first answer, relabelling, stopping, and the limits on work."""

import math

import networkx as nx
import pytest

from survnet.lab.studies.gmbv.generators import clustered
from survnet.mip.search import Settings
from survnet.problems.gmbv import best, cuts
from survnet.problems.gmbv.heuristics import rounding
from survnet.problems.gmbv.model import sat
from survnet.problems.gmbv.preprocessing import reductions
from tests.problems.gmbv.cases import brute_force, sparse_graph
from tests.support.designs import (
    draw_node_values,
    random_graph,
    seeded,
    solve,
    with_shuffled_names,
)
from tests.support.early_answers import (
    assert_first_answer_brackets,
    assert_stopping_is_sound,
    checked_first_answer,
)

GRAPHS = {"plain": sparse_graph(seeded("plain"), 50, 22), "clustered": clustered(16, 48, 4, 1)}


def optimum_of(graph, method="best", engine="scip"):
    result = solve("gmbv", graph, method, Settings(engine))
    assert result.status == "optimal"
    return result.objective


def test_the_first_answer_of_plain_mbv_brackets_the_optimum():
    for seed in range(30):
        rng = seeded("first", seed)
        graph = (
            sparse_graph(rng, 11, seed % 4) if seed % 3 else random_graph(rng, 1 + seed % 7, 0.4)
        )
        assert_first_answer_brackets(brute_force(graph), "gmbv", graph)


def test_the_first_answer_with_clusters_is_valid_and_mostly_found():
    feasible = found = 0
    for seed in range(20):
        rng = seeded("first clustered", seed)
        graph = draw_node_values(sparse_graph(rng, 10, seed % 5), rng, "cluster", range(6))
        first, optimum = checked_first_answer("gmbv", graph), brute_force(graph)
        assert first.bound <= optimum <= first.cost
        feasible += optimum < math.inf
        found += first.design is not None
    assert found >= 0.9 * feasible > 0


@pytest.mark.parametrize("clusters", [1, 7, 40])
def test_the_first_answer_on_a_complete_graph_is_a_path(clusters):
    graph = nx.complete_graph(40)
    nx.set_node_attributes(graph, {v: v % clusters for v in graph}, "cluster")
    assert checked_first_answer("gmbv", graph).cost == 0


@pytest.mark.parametrize("name", GRAPHS)
def test_names_and_methods_change_nothing(name):
    optimum = optimum_of(GRAPHS[name])
    for method, engine in (("best", "gurobi"), ("cp-sat", "scip"), ("paper", "gurobi")):
        twin = with_shuffled_names(GRAPHS[name], seeded(name, method))
        assert optimum_of(twin, method, engine) == optimum


@pytest.mark.parametrize("name", GRAPHS)
def test_a_stopped_solve_is_sound(name):
    graph = GRAPHS[name]
    assert_stopping_is_sound(optimum_of(graph), "gmbv", graph, ["best", "paper"])


@pytest.mark.parametrize("name", GRAPHS)
def test_the_shortcuts_for_large_graphs_keep_the_optimum(name, monkeypatch):
    graph = GRAPHS[name]
    optimum = optimum_of(graph)
    monkeypatch.setattr(best, "MANY_LINKS", 0)
    monkeypatch.setattr(sat, "MAX_CYCLE_WORK", -1)
    monkeypatch.setattr(cuts, "MAX_WORK", 0)
    monkeypatch.setattr(reductions, "MAX_WORK", 0)
    monkeypatch.setattr(rounding, "MAX_WORK", 0)
    assert optimum_of(graph) == optimum_of(graph, "paper-no-preprocessing") == optimum


def test_too_many_links_leave_the_first_answer(monkeypatch, caplog):
    monkeypatch.setattr(best, "MAX_LINKS", 10)
    result = solve("gmbv", GRAPHS["plain"], "cp-sat", Settings())
    assert result.status == "feasible"
    assert result.objective == checked_first_answer("gmbv", GRAPHS["plain"]).cost
    assert "up to 10 links" in caplog.text
