from collections import Counter

import networkx as nx
import pytest

from survnet.errors import InputError
from survnet.lab.generators.ordinary import backbone, mesh, scale_free, spokes, street_map


def test_a_mesh_is_planar_and_has_its_customers():
    graph = mesh(40, 0, single=10, double=5, prizes=True, hops=True)
    assert nx.is_planar(graph)
    assert Counter(nx.get_node_attributes(graph, "requirement").values()) == {0: 25, 1: 10, 2: 5}
    assert len(nx.get_node_attributes(graph, "prize")) == 15
    assert set(nx.get_edge_attributes(graph, "length").values()) == {1}


def test_a_street_map_is_one_sparse_block():
    graph = street_map(200, 0)
    assert nx.is_biconnected(graph)
    assert 2.8 < 2 * graph.number_of_edges() / len(graph) < 3.6


def test_spokes_are_a_spanning_tree_whose_leaves_are_all_but_the_hubs():
    graph = spokes(30, 0, hubs=3)
    tree = nx.Graph((u, v) for u, v, exists in graph.edges(data="existing") if exists)
    assert nx.is_tree(tree)
    assert [tree.degree[v] for v in range(3, 30)] == [1] * 27


def test_too_many_customers_are_refused():
    with pytest.raises(InputError, match="11 customers do not fit into 10 nodes"):
        mesh(10, 0, single=6, double=5)


def test_a_backbone_can_be_cut_down_to_its_largest_block():
    assert not nx.is_biconnected(backbone("backbone/europe", 0))
    graph = backbone("backbone/europe", 0, block=True, single=10, double=5)
    assert nx.is_biconnected(graph)
    assert Counter(nx.get_node_attributes(graph, "requirement").values()) == {0: 825, 1: 10, 2: 5}
    assert graph.nodes[graph.graph["root"]]["requirement"] == 2


def test_a_scale_free_graph_is_one_block_with_hubs():
    graph = scale_free(200, 0)
    assert nx.is_biconnected(graph)
    assert max(degree for _, degree in graph.degree) > 20
