import math

import networkx as nx

from survnet.lab.generators.points import random_points


def test_points_follow_their_seed():
    assert nx.utils.graphs_equal(random_points(9, 1), random_points(9, 1))
    assert not nx.utils.graphs_equal(random_points(9, 1), random_points(9, 2))


def test_points_are_distinct_and_joined_at_their_rounded_distance():
    graph = random_points(9, 0, side=3)
    places = nx.get_node_attributes(graph, "pos")
    assert len(set(map(tuple, places.values()))) == 9
    assert graph.number_of_edges() == 36
    for u, v, cost in graph.edges(data="cost"):
        assert cost == round(math.dist(places[u], places[v]))
