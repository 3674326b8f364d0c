"""Partition and global minimum cut kernels, against enumeration and networkx."""

import networkx as nx
import numpy as np
import pytest

from survnet.graph.flows import min_cut
from survnet.graph.partitions import most_violated_partition


def random_edges(seed, n):
    rng = np.random.default_rng(seed)
    ends = np.array([rng.choice(n, 2, replace=False) for _ in range(rng.integers(1, 3 * n))])
    return ends, rng.choice([0.1, 0.25, 0.4, 0.5, 0.7, 1.0], len(ends))


def all_partitions(n):
    labels = [[0]]
    for _ in range(n - 1):
        labels = [[*start, part] for start in labels for part in range(max(start) + 2)]
    return np.array(labels)


@pytest.mark.parametrize("n", [2, 4, 7])
def test_the_weakest_partition_is_the_most_violated_one(n):
    labels = all_partitions(n)
    for seed in range(60):
        ends, weight = random_edges(seed, n)
        violations = labels.max(axis=1) - (labels[:, ends[:, 0]] != labels[:, ends[:, 1]]) @ weight
        part, violation = most_violated_partition(n, ends, weight)
        assert violation == pytest.approx(violations.max())
        assert violation == pytest.approx(part.max() - np.not_equal(*part[ends].T) @ weight)


def test_min_cut_equals_stoer_wagner():
    for seed in range(40):
        ends, weight = random_edges(seed, 6)
        graph = nx.complete_graph(6)
        nx.set_edge_attributes(graph, 0, "weight")
        for (u, v), amount in zip(ends, weight, strict=True):
            graph[u][v]["weight"] += amount
        side, value = min_cut(6, ends, weight, 100.0)
        assert value == pytest.approx(nx.stoer_wagner(graph)[0])
        assert value == pytest.approx(np.not_equal(*side[ends].T) @ weight)
        assert not min_cut(6, ends, weight, value)[0].any()
