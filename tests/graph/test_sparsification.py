import networkx as nx
import numpy as np
import pytest

from survnet.graph.sparsification import (
    cheapest_at_nodes,
    cheapest_costs_at_nodes,
    sparse_certificate,
)


def random_multigraph(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(1, 25))
    ends = random.integers(n, size=(random.integers(4 * n), 2))
    ends = ends[ends[:, 0] != ends[:, 1]]
    return n, ends, random.integers(10, size=len(ends)).astype(float)


def connectivity(n, ends, cost):
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(n))
    graph.add_weighted_edges_from(zip(*ends.T.tolist(), cost, strict=True))
    return (
        set(map(frozenset, nx.biconnected_components(graph))),
        set(map(frozenset, nx.bridges(graph))),
        nx.minimum_spanning_tree(graph).size("weight"),
    )


def test_certificate_keeps_blocks_bridges_and_a_minimum_spanning_forest():
    for n, ends, cost in map(random_multigraph, range(200)):
        kept = sparse_certificate(n, ends, cost)
        assert kept.sum() < 2 * n
        assert connectivity(n, ends[kept], cost[kept]) == connectivity(n, ends, cost)


@pytest.mark.parametrize("k", [1, 3])
def test_cheapest_links_at_each_node(k):
    for n, ends, cost in map(random_multigraph, range(20)):
        expected, costs = set(), cheapest_costs_at_nodes(n, ends, cost, k)
        for v in range(n):
            links = sorted(np.flatnonzero((ends == v).any(axis=1)), key=cost.__getitem__)[:k]
            assert costs[v].tolist() == [*cost[links], *[np.inf] * (k - len(links))]
            expected.update(links)
        assert set(np.flatnonzero(cheapest_at_nodes(n, ends, cost, k))) == expected
