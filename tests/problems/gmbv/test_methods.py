"""Every method, with its preprocessing, against brute force and published optima."""

import math

import networkx as nx
import pytest

import survnet
from survnet.core.definition import Design
from survnet.errors import InvalidDesignError
from survnet.lab.studies.gmbv.generators import clustered
from survnet.problems.gmbv.check import check_tree
from tests.problems.gmbv.cases import brute_force, sparse_graph
from tests.support.designs import (
    assert_every_method_finds,
    random_graph,
    seeded,
    with_shuffled_names,
)
from tests.support.published import published_rows


@pytest.mark.parametrize("seed", range(16))
def test_clustered_graphs_equal_brute_force(seed):
    rng = seeded("gmbv", seed)
    k = int(rng.integers(5, 9))
    graph = sparse_graph(rng, k + 5, seed % 5) if seed % 4 else random_graph(rng, k + 5, 0.2)
    for node in graph:
        graph.nodes[node]["cluster"] = node if node < k else int(rng.integers(k))
    graph = with_shuffled_names(graph, rng)
    optimum = brute_force(graph)
    assert_every_method_finds(optimum, "gmbv", graph)
    by_sat = survnet.solve("gmbv", graph, options={"enumeration": False})
    assert by_sat.objective == (None if math.isinf(optimum) else optimum)


@pytest.mark.parametrize("seed", range(10))
def test_plain_graphs_equal_brute_force(seed):
    rng = seeded("mbv", seed)
    graph = with_shuffled_names(sparse_graph(rng, 13, seed % 5), rng)
    assert_every_method_finds(brute_force(graph), "gmbv", graph)


@pytest.mark.parametrize("seed", range(3))
def test_the_methods_agree_on_the_generator(seed):
    graph = clustered(12, 36, 1 + 2 * seed, seed)
    assert len({cluster for _, cluster in graph.nodes(data="cluster")}) == 12
    assert_every_method_finds(survnet.solve("gmbv", graph).objective, "gmbv", graph)


def test_one_cluster_needs_no_link():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, "all", "cluster")
    assert_every_method_finds(0, "gmbv", graph)


def test_a_connected_graph_can_be_infeasible():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, dict(enumerate("abbc")), "cluster")
    assert_every_method_finds(math.inf, "gmbv", graph)
    assert "cluster 'a'" in survnet.solve("gmbv", graph).reason


@pytest.mark.parametrize(
    ("links", "cause"),
    [
        ([(0, 1), (1, 2), (2, 0)], "closes a cycle"),
        ([(0, 1), (1, 2), (2, 3)], "share a cluster"),
        ([(0, 1)], "no node of cluster 'c'"),
    ],
)
def test_the_checker_names_the_fault(links, cause):
    graph = nx.complete_graph(4)
    nx.set_node_attributes(graph, dict(enumerate("abcc")), "cluster")
    with pytest.raises(InvalidDesignError, match=cause):
        check_tree(graph, Design(links))


def test_published_optima_of_plain_mbv(data_dir):
    for name, row in list(published_rows("mbv", "instance").items())[::25]:
        result = survnet.solve("gmbv", survnet.read_graph(data_dir / "mbv" / f"{name}.txt"))
        assert (result.status, result.objective) == ("optimal", row["optimum"]), name
