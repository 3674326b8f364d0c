"""The steps that only `best` takes: the bottleneck test, and completing the LP's integral links."""

import networkx as nx
import numpy as np
import pytest

from survnet.lab.generators.ordinary import spokes
from survnet.mip.search import Settings
from survnet.problems.augment import best
from survnet.problems.augment.bottlenecks import replaceable_links
from survnet.problems.augment.instance import read
from tests.problems.augment.cases import COSTS, SHAPES, brute_force, small_graph
from tests.support.designs import draw_link_values, seeded, solve


def without_replaceable_links(graph):
    instance = read(graph)
    rest = graph.copy()
    for u, v in instance.links[replaceable_links(instance)].tolist():
        rest.remove_edge(instance.nodes[u], instance.nodes[v])
    return rest


@pytest.mark.parametrize("costs", COSTS)
def test_the_bottleneck_test_keeps_the_optimum(costs):
    graphs = [small_graph(shape, costs, seed) for shape in SHAPES[:3] for seed in range(4)]
    for seed in range(8):
        graph = spokes(6, seed, hubs=2 + seed % 2)
        graphs.append(draw_link_values(graph, seeded(costs, seed), "cost", COSTS[costs]))
    removed = 0
    for graph in graphs:
        rest = without_replaceable_links(graph)
        removed += graph.size() - rest.size()
        assert brute_force(rest) == pytest.approx(brute_force(graph))
    assert removed > 2 * len(graphs)


def test_one_hub_leaves_the_minimum_spanning_tree():
    graph = spokes(30, 0)
    rest = without_replaceable_links(graph).subgraph(range(1, 30))
    tree = nx.minimum_spanning_tree(graph.subgraph(range(1, 30)), weight="cost")
    assert (rest.size(), rest.size("cost")) == (28, tree.size("cost"))


def test_hubs_have_the_same_optimum_without_the_bottleneck_test(monkeypatch):
    graphs = [spokes(25, seed, hubs=2 + seed) for seed in range(3)]
    found = [solve("augment", graph, "best", Settings()).objective for graph in graphs]
    monkeypatch.setattr(best, "replaceable_links", lambda _: np.empty(0, np.int64))
    assert found == [solve("augment", graph, "best", Settings()).objective for graph in graphs]


def test_completing_the_integral_links_keeps_the_optimum(monkeypatch):
    graphs = [small_graph(shape, "whole", k, 14, 60) for shape in SHAPES for k in range(3)]
    optima = [solve("augment", graph, "best", Settings()).objective for graph in graphs]
    completions = []
    complete = best._complete_integral_links
    monkeypatch.setattr(
        best, "_complete_integral_links", lambda *a: completions.append(complete(*a))
    )
    monkeypatch.setattr(best, "LARGE_TREE", 0)
    for graph, optimum in zip(graphs, optima, strict=True):
        result = solve("augment", graph, "best", Settings(options={"rounding": False}))
        assert (result.status, result.objective) == ("optimal", optimum)
    assert completions
