import networkx as nx
import pytest

from survnet.lab.studies.augment.generators.krz import random_augmentation
from survnet.lab.studies.augment.generators.krz_groups import GROUPS
from survnet.lab.studies.augment.generators.tsplib import points_augmentation, tsplib_augmentation


def existing(graph):
    return graph.edge_subgraph((u, v) for u, v, there in graph.edges(data="existing") if there)


@pytest.mark.parametrize("group", ["A1", "B1", "N1"])
def test_a_random_graph_is_biconnected_around_a_spanning_tree(group):
    graph = random_augmentation(group, 3)
    assert nx.is_biconnected(graph)
    assert nx.is_tree(existing(graph))
    assert len(existing(graph)) == GROUPS[group].nodes
    assert nx.utils.graphs_equal(graph, random_augmentation(group, 3))


def test_tie_breaks_give_different_minimum_spanning_trees():
    graphs = [points_augmentation(60, 0, 100, seed) for seed in range(4)]
    least = nx.minimum_spanning_tree(graphs[0], "cost").size("cost")
    assert {existing(graph).size("cost") for graph in graphs} == {least}
    assert len({frozenset(existing(graph).edges) for graph in graphs}) > 1


def test_densities_of_a_tsplib_file(data_dir):
    path = data_dir / "tsplib/eil51.tsp"
    assert tsplib_augmentation(path, 100, 0).size() == 51 * 50 // 2
    assert min(degree for _, degree in tsplib_augmentation(path, 10, 0).degree) >= 6
    assert nx.is_planar(tsplib_augmentation(path, "dt", 0))
