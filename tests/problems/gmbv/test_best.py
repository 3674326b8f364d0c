"""The parts of `best`, each against brute force or the SAT solver's optimum."""

import math

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.lab.generators.ordinary import street_map
from survnet.lab.studies.gmbv.generators import clustered
from survnet.mip.search import Search, Settings
from survnet.problems.gmbv import best, plain
from survnet.problems.gmbv.check import check_tree
from survnet.problems.gmbv.first_answer import quick_tree
from survnet.problems.gmbv.heuristics import annealing, neighbourhoods
from survnet.problems.gmbv.heuristics.belief_propagation import belief_propagation
from survnet.problems.gmbv.heuristics.primal import FIRST_SCHEDULE
from survnet.problems.gmbv.heuristics.rotations import anneal_tree
from survnet.problems.gmbv.instance import describe, read
from survnet.problems.gmbv.model import arborescence
from survnet.problems.gmbv.model.relaxation import raise_to_lp_bound
from survnet.problems.gmbv.preprocessing.contraction import contract, drop_redundant_links
from tests.problems.gmbv.cases import brute_force, sparse_graph
from tests.support.designs import draw_node_values, seeded


def test_dropping_links_keeps_the_optimum():
    dropped = 0
    for seed in range(40):
        graph = sparse_graph(seeded("free links", seed), 11, 1 + seed % 4)
        instance = drop_redundant_links(read(graph))
        dropped += graph.size() - instance.m
        assert brute_force(nx.Graph(instance.ends.tolist())) == brute_force(graph)
    assert dropped > 0


def test_the_contracted_search_equals_the_sat_solver():
    shrunk = 0
    for seed in range(15):
        graph = sparse_graph(seeded("contraction", seed), 40, 8 + seed)
        shrunk += len(graph) - contract(drop_redundant_links(read(graph))).graph.n
        by_sat = Search(Settings(), step=1.0)
        by_sat.raise_bound(0)
        method = best.METHODS["best"].with_options(arborescence_model=False, enumeration=False)
        method.solve(read(graph), by_sat)
        result = survnet.solve("gmbv", graph)
        assert (result.status, result.objective) == ("optimal", by_sat.objective)
    assert shrunk > 0


def test_the_lp_bound_is_valid_and_often_positive():
    positive = 0
    for seed in range(30):
        rng = seeded("lp bound", seed)
        graph = draw_node_values(sparse_graph(rng, 11, seed % 3), rng, "cluster", range(20))
        optimum = brute_force(graph)
        if optimum < math.inf:
            search = Search(Settings(), step=1.0)
            raise_to_lp_bound(read(graph), search)
            assert search.bound <= optimum
            positive += search.bound > 0
    assert positive >= 5


@pytest.mark.parametrize("stuck_multiplier", [annealing.STUCK_MULTIPLIER, 0.0])
@pytest.mark.parametrize("seed", range(3))
def test_the_annealing_finds_a_valid_and_good_tree(seed, stuck_multiplier, monkeypatch):
    monkeypatch.setattr(annealing, "STUCK_MULTIPLIER", stuck_multiplier)
    graph = clustered(20, 80, 4, seed)
    instance = read(graph)
    search = Search(Settings(), step=1.0)
    list(annealing.annealing(instance, search))
    assert check_tree(graph, describe(instance, search.best)) == search.objective
    assert search.objective <= survnet.solve("gmbv", graph).objective + 1


@pytest.mark.parametrize("seed", range(3))
def test_belief_propagation_finds_a_valid_and_good_tree(seed):
    graph = clustered(30, 120, 1, seed)
    instance = read(graph)
    search = Search(Settings(), step=1.0)
    list(belief_propagation(instance, search))
    assert check_tree(graph, describe(instance, search.best)) == search.objective
    assert search.objective <= survnet.solve("gmbv", graph).objective + 1


def test_the_steps_for_many_clusters_keep_the_optimum(monkeypatch):
    graph = clustered(20, 60, 3, 0)
    optimum = survnet.solve("gmbv", graph).objective
    monkeypatch.setattr(best, "MANY_CLUSTERS", 0)
    result = survnet.solve("gmbv", graph)
    assert (result.status, result.objective) == ("optimal", optimum)


NO_HEURISTICS = dict.fromkeys(
    ["construction", "hamiltonian_search", "rounding", "rotations", "diving"], False
)


def test_the_compact_child_cuts_keep_the_optimum_at_every_node(monkeypatch):
    monkeypatch.setattr(arborescence, "MIN_HUB_DEGREE", 0)
    monkeypatch.setattr(arborescence, "MIN_HUB_FACTOR", 0)
    for seed in range(20):
        graph = sparse_graph(seeded("compact", seed), 11, 2 + seed % 3)
        result = survnet.solve("gmbv", graph, options=NO_HEURISTICS | {"contraction": False})
        assert (result.status, result.objective) == ("optimal", brute_force(graph))


def test_the_rotations_improve_a_greedy_tree():
    graph = street_map(200, 0)
    instance = drop_redundant_links(read(graph))
    greedy = quick_tree(instance)
    tree = anneal_tree(instance, greedy, np.zeros(instance.m), FIRST_SCHEDULE, 1000, seeded("tree"))
    assert check_tree(graph, describe(instance, tree)) < instance.priced(greedy)[1]


@pytest.mark.parametrize("engine", ["scip", "gurobi"])
@pytest.mark.parametrize("many_nodes", [0, math.inf])
def test_rins_keeps_the_optimum(many_nodes, engine, monkeypatch):
    graph = nx.Graph(street_map(120, 1).edges)
    optimum = survnet.solve("gmbv", graph, options={"rins": False}).objective
    monkeypatch.setattr(plain, "MANY_NODES", many_nodes)
    monkeypatch.setattr(plain, "FIRST_RINS_ROUND", 1)
    monkeypatch.setattr(neighbourhoods, "REGION_SIZE", 60)
    monkeypatch.setattr(neighbourhoods, "RINS_ROUNDS", 1)
    result = survnet.solve("gmbv", graph, engine=engine, options=NO_HEURISTICS)
    assert (result.status, result.objective) == ("optimal", optimum)
