"""Every method against enumeration, on random graphs and on edge cases."""

import math

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.core.definition import Design
from survnet.lab.studies.snd.generators import grid
from survnet.lab.studies.snd.grid import ABLATIONS
from survnet.mip.search import Search, Settings
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.instance import KINDS
from tests.problems.snd.cases import COSTS, NEEDS, brute_force, small_graph
from tests.support.designs import (
    assert_every_method_finds,
    check,
    methods_and_engines,
    read,
    solve,
)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("needs", NEEDS)
def test_methods_equal_brute_force(needs, seed):
    """`best` solves every graph. The others take turns, so that on each engine every method meets
    each problem with each kind of needs, and with each kind of costs."""
    graph = small_graph(needs, seed, m=8 + seed % 2)
    for kind in KINDS:
        optimum = brute_force(kind, graph)
        expected = ("optimal", pytest.approx(optimum, rel=1e-9, abs=1e-12))
        if math.isinf(optimum):
            expected = ("infeasible", None)
        first_turn = list(NEEDS).index(needs)
        for turn, (method, engine) in enumerate(methods_and_engines(kind), first_turn):
            if method == "best" or turn % len(COSTS) == seed:
                result = solve(kind, graph, method, Settings(engine))
                assert (result.status, result.objective) == expected, f"{kind}, {method}, {engine}"


def test_the_four_optima_can_all_differ():
    graph = nx.Graph()
    graph.add_nodes_from("rabcde", requirement=2, prize=3)
    graph.add_edges_from(["ra", "ab", "br", "rc", "cd", "dr", "de", "ef", "fd"], cost=1)
    graph.add_edges_from([("c", "e", {"cost": 4}), ("a", "c", {"cost": 9})])
    graph.nodes["f"]["requirement"] = 0
    optima = [brute_force(kind, graph) for kind in KINDS]
    assert len(set(optima)) == 4
    for kind, optimum in zip(KINDS, optima, strict=True):
        assert_every_method_finds(optimum, kind, graph)


@pytest.mark.parametrize("needs", NEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_reductions_keep_the_optimum_when_the_heuristic_is_poor(kind, needs, monkeypatch):
    monkeypatch.setattr(
        "survnet.problems.snd.heuristics.rounding.large_neighbourhood_search", lambda *_, **__: None
    )
    monkeypatch.setattr(Builder, "lengths", lambda self, share: self.random.random(len(share)))
    for seed in range(3):
        graph = small_graph(needs, seed, n=14, m=34)
        best = solve(kind, graph, "best", Settings())
        flow = solve(kind, graph, "uflow", Settings("gurobi"))
        assert (best.status, best.objective) == (flow.status, pytest.approx(flow.objective))


def path(*needs, cost=5):
    graph = nx.path_graph("abcd"[: len(needs)])
    nx.set_edge_attributes(graph, cost, "cost")
    nx.set_node_attributes(graph, dict(zip(graph, needs, strict=True)), "requirement")
    return graph


def test_edge_cases():
    for kind in KINDS[:3]:
        assert_every_method_finds(0, kind, path(0, 0))
        assert_every_method_finds(0, kind, path(2))
        assert_every_method_finds(10, kind, path(2, 0, 1, 0))
    poor = path(2, 1)
    nx.set_node_attributes(poor, 4, "prize")
    assert_every_method_finds(-4, "2rpcsn", poor)
    assert survnet.solve("2rpcsn", poor).edges == []


def test_infeasibility_names_a_customer():
    assert "customer 'c' cannot be served" in survnet.solve("2rsn", path(2, 1, 2), root="a").reason
    assert survnet.solve("2ncon", path(2, 1, 0), root="c").status == "infeasible"
    with pytest.raises(survnet.InputError, match="node 'b': requirement is 3"):
        survnet.solve("2ncon", path(1, 3))


def test_the_heuristic_alone_gives_checked_networks():
    for seed in range(10):
        graph = small_graph("mixed", seed, n=20, m=90)
        for kind in KINDS:
            instance, search = read(kind, graph), Search(Settings(seed=seed))
            builder = Builder(instance, search)
            links = builder.three_steps(
                builder.lengths(np.zeros(instance.m)), builder.all_customers
            )
            edges = [(instance.nodes[u], instance.nodes[v]) for u, v in instance.ends[links]]
            assert check(kind, graph, Design(edges)) == pytest.approx(search.objective)


def test_each_ablation_changes_the_search_and_not_the_optimum():
    graph = grid(6, "wide", seed=1)
    paper = solve("2ncon", graph, "paper", Settings())
    for method in ABLATIONS:
        ablation = solve("2ncon", graph, method, Settings())
        assert (ablation.status, ablation.objective) == ("optimal", paper.objective)
        assert ablation.statistics.cuts != paper.statistics.cuts
