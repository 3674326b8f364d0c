"""The reductions that merge nodes and links, against enumeration."""

import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest

from survnet.mip.search import Settings
from survnet.problems.snd.instance import KINDS
from survnet.problems.snd.preprocessing import shrinking
from survnet.problems.snd.preprocessing.long_links import too_long_for_trees
from survnet.problems.snd.preprocessing.reductions import reduce
from tests.problems.snd.cases import exact_optimum
from tests.support.designs import draw_link_values, draw_node_values, read, seeded, solve

FOR_ALL = ["with_chains_joined"]
WITH_PRIZES = ["with_leaves_merged"]
WITHOUT_PRIZES = [
    "with_customer_chains_shortened",
    "with_blocks_at_root",
    "with_bridges_contracted",
]


def graph_of_ears(seed, links=9):
    """Paths that close an ear, close a cycle at one node, or dangle."""
    rng = seeded("ears", seed)
    graph = nx.cycle_graph(3)
    while (missing := links - graph.size()) > 0:
        first, last = rng.integers(len(graph), size=2).tolist()
        inner = range(len(graph), len(graph) + min(rng.integers(4), missing - 1))
        if rng.random() < 0.25:
            nx.add_path(graph, [first, len(graph)])
        elif first != last or len(inner) > 1:
            nx.add_path(graph, [first, *inner, last])
    draw_link_values(graph, rng, "cost", [range(1, 12), [0, 1, 1, 3], [0.1, 0.2, 0.7]][seed % 3])
    draw_node_values(graph, rng, "requirement", [0, 1] if seed % 2 else [0, 1, 1, 1])
    draw_node_values(graph, rng, "prize", [0, 0, 2, 9, 30])
    on_cycles = sorted(nx.k_core(graph, 2))
    for v in [0, *rng.choice(on_cycles, 1 + seed % 2).tolist()]:
        graph.nodes[v]["requirement"] = 2
    return graph


def bowtie():
    """Customers behind a cut vertex that is no customer itself."""
    graph = nx.Graph(["ra", "ab", "br", "bc", "cd", "db", "de"])
    draw_link_values(graph, seeded("bowtie", 0), "cost", range(1, 12))
    needs = dict(zip("rabcde", [2, 2, 0, 1, 0, 1], strict=True))
    nx.set_node_attributes(graph, needs, "requirement")
    nx.set_node_attributes(graph, {v: 15 * need for v, need in needs.items()}, "prize")
    return graph


@pytest.mark.parametrize("kind", KINDS)
def test_each_reduction_applies_and_keeps_the_optimum(kind, monkeypatch):
    applications = Counter()

    def counting(reduction):
        def counted(instance, *arguments):
            smaller = reduction(instance, *arguments)
            applications[reduction.__name__] += not np.array_equal(smaller.ends, instance.ends)
            return smaller

        return counted

    names = FOR_ALL + (WITH_PRIZES if kind == "2rpcsn" else WITHOUT_PRIZES)
    for name in names:
        monkeypatch.setattr(shrinking, name, counting(getattr(shrinking, name)))
    for seed, graph in enumerate([*map(graph_of_ears, range(9)), bowtie()]):
        optimum, _ = exact_optimum(kind, graph)
        result = solve(kind, graph, "best", Settings())
        expected = ("infeasible", None) if optimum == math.inf else ("optimal", float(optimum))
        assert (result.status, result.objective) == pytest.approx(expected), seed
    assert all(applications[name] for name in names), applications


@pytest.mark.parametrize("kind", KINDS)
def test_parallel_chains_stay_as_far_as_two_paths_may_need_them(kind):
    graph = nx.Graph()
    for inner, (u, v, cost) in enumerate(
        [*(("r", "a", c) for c in (1, 2, 3)), *[("a", "b", 1)] * 2]
    ):
        nx.add_path(graph, [u, inner, v], cost=cost)
    graph.add_edge("r", "b", cost=9)
    nx.set_node_attributes(graph, {v: 2 * (v in ("r", "a", "b")) for v in graph}, "requirement")
    nx.set_node_attributes(graph, {v: 20 * (v in ("a", "b")) for v in graph}, "prize")
    assert reduce(read(kind, graph)).m == {"2econ": 5, "2ncon": 5}.get(kind, 4)
    assert solve(kind, graph, "best", Settings()).objective == exact_optimum(kind, graph)[0]


def test_a_long_link_goes_from_a_tree_and_stays_in_the_core():
    graph = nx.Graph()
    graph.add_edges_from(["ra", "ab", "bc", "cd", "de", "ce"], cost=2)
    graph.add_edges_from(["rb", "bd", "be"], cost=3)
    nx.set_node_attributes(graph, {v: 2 if v in "rab" else 1 for v in graph}, "requirement")
    nx.set_node_attributes(graph, 0, "prize")
    instance = read("2rsn", graph)
    is_long = too_long_for_trees(instance)
    assert is_long[instance.cost == 3].sum() >= 2
    assert reduce(instance).cost.tolist().count(3) <= 1
    assert solve("2rsn", graph, "best", Settings()).objective == exact_optimum("2rsn", graph)[0]


def test_a_prize_network_may_shrink_to_its_root():
    graph = nx.path_graph(4)
    nx.set_edge_attributes(graph, 2, "cost")
    nx.set_node_attributes(graph, dict(enumerate([1, 0, 9, 1])), "prize")
    assert reduce(read("2rpcsn", graph)).n == 1
    result = solve("2rpcsn", graph, "best", Settings())
    assert (result.status, result.objective, result.edges) == ("optimal", -6, [(0, 1), (1, 2)])
