"""The memetic algorithm and the repair step."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from survnet.mip.search import Settings
from survnet.problems.augment import paper
from survnet.problems.augment.heuristics.covering import cover_avoiding, no_links
from survnet.problems.augment.instance import read
from tests.problems.augment.cases import SHAPES, small_graph, split, with_links
from tests.support.designs import (
    solve,
)


def test_the_memetic_algorithm_finds_a_small_optimum(monkeypatch):
    monkeypatch.setattr(paper, "STRONG", (30, 300))
    graph = small_graph("tree", "whole", 0, n=25, candidates=120)
    result = solve("augment", graph, "memetic", Settings())
    assert result.status == "feasible"
    assert result.objective == solve("augment", graph, "best", Settings()).objective


@pytest.mark.parametrize("shape", SHAPES)
def test_the_memetic_algorithm_repeats_with_its_seed_and_leaves_no_redundant_link(
    shape, monkeypatch
):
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
