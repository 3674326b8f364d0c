"""Every method against enumeration, networkx and each other."""

import math
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import chain, combinations

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.core.definition import Design
from survnet.core.pipeline import find_method, prepare, solve_prepared
from survnet.core.registry import find_problem
from survnet.errors import InvalidDesignError
from survnet.mip.numerics.cost_rescaling import rescale_costs
from survnet.mip.search import Settings
from survnet.problems.augment import paper
from survnet.problems.augment.check import check_augment
from survnet.problems.augment.cuts.partitions import partition_cuts
from survnet.problems.augment.cuts.two_stage import two_stage_cuts
from survnet.problems.augment.heuristics.covering import cover_avoiding, no_links
from survnet.problems.augment.instance import read
from tests.support.designs import (
    assert_every_method_finds,
    draw_link_values,
    euclidean_graph,
    methods_and_engines,
    random_graph,
    seeded,
    solve,
    with_shuffled_names,
)

COSTS = {"whole": range(1, 30), "zeros": [0, 0, 1, 2], "fractions": [0.1, 1 / 3, 0.7, 2.25]}
SHAPES = ("tree", "star", "blocks", "forest")


@pytest.fixture(autouse=True)
def brief_memetic(monkeypatch):
    """One solution only, so that the exact search has the work to do."""
    memetic = paper.memetic
    monkeypatch.setattr(paper, "memetic", lambda i, s, size, _, until: memetic(i, s, 1, 1, until))


def small_graph(shape, costs, seed, n=7, candidates=10):
    rng = seeded(shape, costs, seed)
    if shape == "forest":
        existing = random_graph(rng, n, 0.25)
    else:
        existing = nx.Graph(
            (v, 0 if shape == "star" and v < n - 1 else int(rng.integers(v))) for v in range(1, n)
        )
    others = sorted(nx.non_edges(existing))
    others = [others[k] for k in rng.permutation(len(others))]
    if shape == "blocks":
        existing.add_edges_from([others.pop(), others.pop()])
    graph = existing.copy()
    nx.set_edge_attributes(graph, True, "existing")
    graph.add_edges_from(others[:candidates], existing=False)
    return with_shuffled_names(draw_link_values(graph, rng, "cost", COSTS[costs]), rng)


def split(graph):
    built = nx.create_empty_copy(graph)
    built.add_edges_from((u, v) for u, v, there in graph.edges(data="existing") if there)
    return built, [link for link in graph.edges if not built.has_edge(*link)]


def with_links(graph, links):
    graph = graph.copy()
    graph.add_edges_from(links)
    return graph


def brute_force(graph, is_enough=nx.is_biconnected, amount=lambda cost: cost):
    built, candidates = split(graph)
    price = {link: amount(graph.edges[link]["cost"]) for link in candidates}
    subsets = (each for k in range(len(candidates) + 1) for each in combinations(candidates, k))
    priced = sorted((sum(map(price.get, each)), each) for each in subsets)
    if not is_enough(graph):
        return math.inf
    # Two links at every node is a quick test that rules out most subsets.
    lacking = Counter({node: min(2, len(built) - 1) - degree for node, degree in built.degree})
    return next(
        cost
        for cost, each in priced
        if not lacking - Counter(chain(*each)) and is_enough(with_links(built, each))
    )


CASES = [(shape, costs, seed) for shape in SHAPES for costs in COSTS for seed in range(3)]


def methods_in_turn(turn, variants):
    """Each method that has code of its own on each engine, and some of the paper's variants.

    Those differ from `paper` in settings alone, so they take turns, and the engines with them.
    """
    pairs = methods_and_engines("augment")
    settings = [pair for pair in pairs if pair[0].startswith("paper-")]
    settings = settings[::2] + settings[1::2]  # all on one engine, and then all on the other
    chosen = [settings[(turn * variants + k) % len(settings)] for k in range(variants)]
    return [pair for pair in pairs if pair not in settings] + chosen


def results(graph, methods, unreduced=False):
    """The result of each method on its engine. Methods share their preprocessing."""
    prepared = cache(lambda name: prepare("augment", graph, name, {}))
    for method, engine in methods:
        start = prepared(find_method(find_problem("augment"), method).preprocessing)
        if unreduced:
            start = replace(start, instance=rescale_costs(read(graph))[0])
        yield solve_prepared(start, graph, method, Settings(engine))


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


def test_the_memetic_algorithm_finds_a_small_optimum(monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(paper, "STRONG", (30, 300))
    graph = small_graph("tree", "whole", 0, n=25, candidates=120)
    result = solve("augment", graph, "memetic", Settings())
    assert result.status == "feasible"
    assert result.objective == solve("augment", graph, "best", Settings()).objective


@pytest.mark.parametrize("shape", SHAPES)
def test_the_memetic_algorithm_repeats_with_its_seed_and_leaves_no_spare_link(shape, monkeypatch):
    monkeypatch.undo()
    monkeypatch.setattr(paper, "STRONG", (10, 150))
    graph = small_graph(shape, "whole", 1, n=9 if shape == "forest" else 25, candidates=200)
    first, second = (solve("augment", graph, "memetic", Settings()) for _ in range(2))
    edges = first.edges
    assert edges == second.edges
    assert first.statistics.counts["memetic_solutions"] >= 10 + 150
    assert "memetic_cut_short" not in first.statistics.counts
    built, _ = split(graph)
    for fewer in combinations(edges, len(edges) - 1):
        assert not nx.is_biconnected(with_links(built, fewer))


def test_repair_takes_the_avoided_link_only_if_it_must():
    graph = nx.Graph()
    graph.add_edges_from([("hub", leaf) for leaf in "abc"], existing=True)
    graph.add_edges_from(combinations("abc", 2), cost=1)
    instance = read(graph)
    for offered, chosen in (([0, 1, 2], [1, 2]), ([0, 1], [1, 0])):
        found = cover_avoiding(instance.tree, instance.ends, no_links(), np.array(offered), 0)
        assert found.tolist() == chosen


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


def test_never_dearer_than_a_biconnected_answer_of_networkx():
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


def bowtie():
    graph = nx.Graph()
    graph.add_edges_from([("a", "hub"), ("b", "hub"), ("c", "hub"), ("d", "hub")], existing=True)
    graph.add_edges_from([("a", "b"), ("c", "d")], cost=1)
    return graph


def test_infeasibility_names_the_node():
    result = survnet.solve("augment", bowtie())
    assert result.status == "infeasible"
    assert "failure of node 'hub'" in result.reason


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([("a", "b"), ("c", "d")], "failure of node 'hub'"),
        ([("a", "hub")], "exists already"),
        ([("a", "c")], "not in the graph"),
        ([("a", "b"), ("b", "a")], "twice"),
    ],
)
def test_the_checker_names_what_is_wrong(edges, message):
    with pytest.raises(InvalidDesignError, match=message):
        check_augment(bowtie(), Design(edges))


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
    """The example of docs/problems/augment.md: three pieces, and a candidate between each two."""
    graph = nx.Graph()
    graph.add_edges_from([("hub", leaf) for leaf in "abc"], existing=True)
    graph.add_edges_from(combinations("abc", 2), cost=1)
    instance = read(graph)
    halves = np.full(3, 0.5)
    columns = np.arange(3)
    assert not any(two_stage_cuts(instance, halves, columns))
    (rows,) = filter(None, partition_cuts(instance, halves, columns, fewest_pieces=2))
    assert rows.matrix.toarray().tolist() == [[1, 1, 1]]
    assert rows.lower.tolist() == [2]
