"""The first answer, relabelling, stopping, and the limits on work."""

import networkx as nx
import numpy as np
import pytest

from survnet.lab.studies.ecmbv.generators import non_hamiltonian
from survnet.mip.search import Settings
from survnet.problems.ecmbv import instance, preprocessing
from survnet.problems.ecmbv.check import check_network
from survnet.problems.ecmbv.cuts import connectivity
from tests.problems.ecmbv.cases import brute_force, eared_graph
from tests.support.designs import random_graph, seeded, solve, with_shuffled_names
from tests.support.early_answers import (
    assert_first_answer_brackets,
    assert_stopping_is_sound,
    checked_first_answer,
)

GRAPHS = {
    "ears": eared_graph(seeded("ears"), 25),
    "triples": non_hamiltonian(10, 14, 3, False, 0),
    "odd grid": nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5)),
}


def optimum_of(graph, method="best", engine="scip"):
    result = solve("2ecmbv", graph, method, Settings(engine))
    assert result.status == "optimal"
    return result.objective


def test_the_first_answer_brackets_the_optimum():
    for seed in range(45):
        rng = seeded("first", seed)
        graph = eared_graph(rng, seed % 7) if seed % 3 else random_graph(rng, 1 + seed % 7, 0.5)
        graph = with_shuffled_names(graph, rng)
        assert_first_answer_brackets(brute_force(graph), "2ecmbv", graph)


def test_the_first_answer_on_a_complete_graph_is_a_cycle():
    assert checked_first_answer("2ecmbv", nx.complete_graph(40)).cost == 0


@pytest.mark.parametrize("name", GRAPHS)
def test_names_and_methods_change_nothing(name):
    optimum = optimum_of(GRAPHS[name])
    for method, engine in (("best", "scip"), ("best", "gurobi"), ("paper", "gurobi")):
        twin = with_shuffled_names(GRAPHS[name], seeded(name, method, engine))
        assert optimum_of(twin, method, engine) == optimum


@pytest.mark.parametrize("name", ["ears", "triples"])
def test_a_stopped_solve_is_sound(name):
    graph = GRAPHS[name]
    assert_stopping_is_sound(optimum_of(graph), "2ecmbv", graph, ["best", "paper"])


@pytest.mark.parametrize("name", GRAPHS)
def test_the_shortcuts_for_large_graphs_keep_the_optimum(name, monkeypatch):
    optimum = optimum_of(GRAPHS[name])
    monkeypatch.setattr(instance, "MAX_LINKS", 0)
    monkeypatch.setattr(connectivity, "MAX_LINKS_SCANNED", 0)
    monkeypatch.setattr(preprocessing, "MAX_WORK", 0)
    assert optimum_of(GRAPHS[name]) == optimum


def test_a_very_dense_network_loses_its_redundant_links():
    graph = nx.complete_graph(210)
    whole = instance.read(graph)
    links, cost = whole.priced(np.arange(whole.m))
    assert len(links) < 2 * len(graph)
    assert check_network(graph, instance.describe(whole, links)) == cost
