"""Every method against enumeration, networkx and each other."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.mip.search import Settings
from survnet.problems.augment.cuts.partitions import partition_cuts
from survnet.problems.augment.cuts.two_stage import two_stage_cuts
from survnet.problems.augment.instance import read
from tests.problems.augment.cases import (
    COSTS,
    SHAPES,
    bowtie,
    brute_force,
    methods_in_turn,
    results,
    small_graph,
    split,
)
from tests.support.designs import (
    assert_every_method_finds,
    euclidean_graph,
    seeded,
    solve,
)

pytestmark = pytest.mark.usefixtures("brief_memetic")


CASES = [(shape, costs, seed) for shape in SHAPES for costs in COSTS for seed in range(3)]


@pytest.mark.parametrize("case", CASES, ids=str)
def test_methods_equal_brute_force(case):
    graph = small_graph(*case, candidates=6 if case[2] == 0 else 10)
    optimum = brute_force(graph)
    methods = methods_in_turn(CASES.index(case), variants=2)
    found = list(results(graph, methods))
    expected = ("infeasible", None)
    if optimum < math.inf:
        expected = ("optimal", pytest.approx(optimum, rel=1e-9, abs=1e-12))
        # Preprocessing alone solves many of these. The textbook methods have none.
        methods = [pair for pair in methods if not pair[0].startswith("textbook")]
        found += results(graph, methods, unreduced=True)
    for result in found:
        assert (result.status, result.objective) == expected, (result.method, result.engine)


def test_covering_every_bridge_is_not_enough_in_some_cases():
    graphs = [small_graph("star", "whole", seed) for seed in (1, 2)]
    graphs += [small_graph("tree", "whole", seed) for seed in (1, 2)]
    bridgeless = [brute_force(g, lambda h: nx.is_k_edge_connected(h, 2)) for g in graphs]
    assert sum(cost < brute_force(g) for cost, g in zip(bridgeless, graphs, strict=True)) >= 2


@pytest.mark.parametrize("shape", SHAPES)
def test_larger_graphs_agree_and_both_lp_bounds_are_equal(shape):
    for seed in range(3):
        graph = small_graph(shape, "whole", seed, n=16, candidates=60)
        found = {
            method: solve("augment", graph, method, Settings())
            for method in ("best", "paper", "dcut", "memetic", "ucut-lp", "dcut-lp")
        }
        assert found["best"].objective == found["paper"].objective == found["dcut"].objective
        assert found["memetic"].objective >= found["best"].objective
        undirected, directed = (found[m].statistics.counts["lp_bound"] for m in list(found)[-2:])
        assert undirected == pytest.approx(directed)
        assert undirected <= found["best"].objective + 1e-6


def test_pricing_changes_the_columns_and_not_the_start():
    graph = euclidean_graph(seeded("pricing"), 40)
    tree = nx.minimum_spanning_tree(graph, weight="cost")
    nx.set_edge_attributes(graph, dict.fromkeys(tree.edges, True), "existing")
    priced, unpriced = (
        solve("augment", graph, method, Settings()).statistics.counts
        for method in ("paper-no-heuristic", "paper-bc")
    )
    assert priced["memetic_objective"] == unpriced["memetic_objective"]
    assert priced["root_lp_columns"] < unpriced["root_lp_columns"]
    assert unpriced["columns_priced"] == 0


def test_never_costs_more_than_a_biconnected_answer_of_networkx():
    compared = 0
    for seed in range(40):
        graph = euclidean_graph(seeded("networkx", seed), 8)
        tree = nx.minimum_spanning_tree(graph, weight="cost")
        nx.set_edge_attributes(graph, dict.fromkeys(tree.edges, True), "existing")
        offers = {link: graph.edges[link]["cost"] for link in split(graph)[1]}
        theirs = list(nx.k_edge_augmentation(tree, 2, avail=offers))
        if nx.is_biconnected(nx.Graph([*tree.edges, *theirs])):
            compared += 1
            cost = sum(graph.edges[link]["cost"] for link in theirs)
            assert survnet.solve("augment", graph).objective <= cost
    assert compared >= 5


@pytest.mark.parametrize("graph", [nx.empty_graph(1), nx.path_graph(2), nx.cycle_graph(5)])
def test_a_network_may_need_nothing(graph):
    nx.set_edge_attributes(graph, True, "existing")
    assert_every_method_finds(0, "augment", graph)


@pytest.mark.parametrize(("n", "optimum"), [(2, 3), (3, 9), (5, 15)])
def test_nothing_need_exist(n, optimum):
    graph = nx.Graph()
    graph.add_edges_from(combinations(range(n), 2), existing=False, cost=3)
    assert_every_method_finds(optimum, "augment", graph)


def test_infeasibility_names_the_node():
    result = survnet.solve("augment", bowtie())
    assert result.status == "infeasible"
    assert "failure of node 'hub'" in result.reason


@pytest.mark.parametrize(
    ("data", "message"),
    [({"existing": "no", "cost": 1}, "not true or false"), ({}, "cost is missing")],
)
def test_bad_links_are_named(data, message):
    graph = bowtie()
    graph.add_edge("a", "c", **data)
    with pytest.raises(survnet.InputError, match=f"link 'a'-'c': .*{message}"):
        survnet.solve("augment", graph)


@pytest.mark.parametrize("method", ["textbook-cuts", "textbook-flows", "networkx"])
def test_the_benchmarks_rivals_close_a_path(method):
    graph = nx.Graph()
    graph.add_edges_from([(0, 1), (1, 2), (2, 3)], existing=True)
    graph.add_edge(0, 3, cost=5)
    assert survnet.solve("augment", graph, method=method).objective == 5


def test_a_partition_cuts_off_halves_that_satisfy_every_cut():
    """The example of docs/problems/augment.md: three cut-components, joined in pairs."""
    graph = nx.Graph()
    graph.add_edges_from([("hub", leaf) for leaf in "abc"], existing=True)
    graph.add_edges_from(combinations("abc", 2), cost=1)
    instance = read(graph)
    halves = np.full(3, 0.5)
    columns = np.arange(3)
    assert not any(two_stage_cuts(instance, halves, columns))
    (rows,) = filter(None, partition_cuts(instance, halves, columns))
    assert rows.matrix.toarray().tolist() == [[1, 1, 1]]
    assert rows.lower.tolist() == [2]
