"""Every method, with its preprocessing, against brute force; and the generator's promises."""

import math
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import survnet
from survnet.core.definition import Design
from survnet.errors import InvalidDesignError
from survnet.lab.studies.ecmbv.generators import non_hamiltonian
from survnet.problems.ecmbv import instance
from survnet.problems.ecmbv.check import check_network
from survnet.problems.ecmbv.cuts.branch_vertices import dense_set_cut
from tests.problems.ecmbv.cases import brute_force, eared_graph
from tests.support.designs import assert_every_method_finds, seeded, with_shuffled_names


@pytest.mark.parametrize("seed", range(24))
def test_small_graphs_equal_brute_force(seed):
    rng = seeded("2ecmbv", seed)
    graph = eared_graph(rng, 4 + seed % 5)
    if seed % 6 == 0:
        graph.remove_edge(0, 1)
    graph = with_shuffled_names(graph, rng)
    assert_every_method_finds(brute_force(graph), "2ecmbv", graph)


@pytest.mark.parametrize("sides", [(2, 4), (3, 4), (3, 5)])
def test_twins_behind_a_separator_equal_brute_force(sides):
    graph = nx.complete_bipartite_graph(*sides)
    assert_every_method_finds(brute_force(graph), "2ecmbv", graph)


@pytest.mark.parametrize("disjoint", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_generated_graphs_are_3_connected_and_not_hamiltonian(disjoint, seed):
    graph = non_hamiltonian(7, 7 + seed, 2, disjoint, seed)
    assert nx.node_connectivity(graph) == 3
    # A Hamiltonian graph falls into at most three components without any three nodes.
    hubs = [node for node, degree in graph.degree if degree > 3]
    rests = (graph.subgraph(set(graph) - set(triple)) for triple in combinations(hubs, 3))
    assert max(map(nx.number_connected_components, rests)) > 3
    assert_every_method_finds(survnet.solve("2ecmbv", graph).objective, "2ecmbv", graph)


@pytest.mark.parametrize(
    "sizes", [(15, 12, 4), (15, 15, 5), (15, 45, 3), (20, 16, 3), (30, 45, 10)]
)
def test_a_disjoint_triple_needs_one_branch_vertex_for_up_to_four_added_nodes_and_else_two(sizes):
    graph = non_hamiltonian(*sizes, disjoint=True, seed=0)
    added_at = Counter(frozenset(graph[v]) for v in graph if graph.degree[v] == 3)
    optimum = sum(1 if added <= 4 else 2 for added in added_at.values())
    result = survnet.solve("2ecmbv", graph, engine="scip")
    assert (result.status, result.objective) == ("optimal", optimum)


def test_a_triangle_without_branch_vertices_violates_a_dense_set_inequality():
    prism = instance.read(nx.circular_ladder_graph(3))
    in_first_triangle = np.array([v < 3 for v in prism.nodes])
    x = np.where(in_first_triangle[prism.ends].all(axis=1), 1, 0.5)
    point = np.r_[x, ~in_first_triangle]
    assert dense_set_cut(prism, point).violation(point).tolist() == [1]
    assert not dense_set_cut(prism, np.r_[x, np.ones(6)])


@pytest.mark.parametrize("heuristic", [True, False])
def test_a_single_node_needs_no_link(heuristic):
    result = survnet.solve("2ecmbv", nx.empty_graph(1), options={"reverse_delete": heuristic})
    assert (result.status, result.objective) == ("optimal", 0)


def test_a_bridge_is_named():
    graph = nx.barbell_graph(3, 0)
    assert_every_method_finds(math.inf, "2ecmbv", graph)
    assert "link 2-3" in survnet.solve("2ecmbv", graph).reason
    with pytest.raises(InvalidDesignError, match="link 2-3"):
        check_network(graph, Design(list(graph.edges)))
