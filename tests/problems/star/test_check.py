import networkx as nx
import numpy as np
import pytest

from survnet.core.definition import Design
from survnet.errors import InvalidDesignError
from survnet.problems.star.check import check_ring_star, check_star

RING = [(1, 2), (2, 3), (3, 4), (4, 1)]
HUBS = [1, 2, 3, 4]
ACCESS = [(0, 1), (5, 2), (6, 2)]


def network(cost=5, access_cost=2):
    graph = nx.complete_graph(7)
    graph.remove_edge(0, 4)
    nx.set_edge_attributes(graph, cost, "cost")
    nx.set_edge_attributes(graph, access_cost, "access_cost")
    return graph


def design(edges=RING, hubs=HUBS, access=ACCESS):
    return Design(edges, {"hubs": hubs, "access": access})


def test_cost_counts_links_access_and_only_the_hubs_own_costs():
    graph = network()
    nx.set_node_attributes(graph, {0: 1000, 1: 100}, "hub_cost")
    assert check_star(graph, design()) == 4 * 5 + 3 * 2 + 100
    assert check_star(graph, design(), alpha=3) == 4 * 15 + 3 * 35 + 100


@pytest.mark.parametrize("number", [int, float, np.int32, np.int64, np.float32, np.float64])
def test_whole_terms_give_an_int_and_ceilings_are_exact(number):
    assert type(check_star(network(number(5), number(2)), design())) is int
    assert check_star(network(number(25)), design(), alpha=2.2) == 4 * 55 + 3 * 195


def test_fractions_add_up_as_written():
    assert check_star(network(0.1, np.float64(0.2)), design()) == 1.0
    assert check_star(network(0.25), design(), alpha=3) == 4 * 1 + 3 * 2


TRIANGLES = [(1, 2), (2, 3), (3, 1), (4, 5), (5, 6), (6, 4)]
BOWTIE = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 3)]


@pytest.mark.parametrize("check", [check_star, check_ring_star])
@pytest.mark.parametrize(
    ("wrong", "rule"),
    [
        (design(edges=[]), "at least 3 hubs"),
        (design([(1, 2)], [1, 2]), "at least 3 hubs"),
        (design(edges=[*RING, (2, 1)]), "listed twice"),
        (design(edges=[*RING, (1, 1)]), "loop"),
        (design(edges=[*RING, (0, 4)]), "backbone link 0-4 is not in the graph"),
        (design(edges=[*RING, (1, 9)]), "not in the graph"),
        (design(edges=RING[:3]), "falls apart"),
        (design(BOWTIE, [1, 2, 3, 4, 5], [(0, 1), (6, 1)]), "without hub 3"),
        (design(TRIANGLES, [1, 2, 3, 4, 5, 6], [(0, 1)]), "not connected"),
        (design(hubs=[1, 2, 3]), "hubs listed"),
        (design(hubs=[*HUBS, 5]), "hubs listed"),
        (design(hubs=[*HUBS, 1]), "hubs listed"),
        (design(access=ACCESS[1:]), "terminal 0 has 0 access links"),
        (design(access=[*ACCESS, (0, 2)]), "terminal 0 has 2 access links"),
        (design(access=[(0, 5), *ACCESS[1:]]), "not to a hub"),
        (design(access=[(0, 4), *ACCESS[1:]]), "access link 0-4 is not in the graph"),
        (design(access=[*ACCESS, (1, 2)]), "hub 1 has an access link"),
        (Design(RING, {"hubs": HUBS}), "does not list its access"),
        (Design(RING, {"access": ACCESS}), "does not list its hubs"),
    ],
)
def test_a_broken_rule_is_named(check, wrong, rule):
    with pytest.raises(InvalidDesignError, match=rule):
        check(network(), wrong)


def test_only_a_star_may_have_a_chord():
    chorded = design(edges=[*RING, (1, 3)])
    assert check_star(network(), chorded) == 31
    with pytest.raises(InvalidDesignError, match="not a ring"):
        check_ring_star(network(), chorded)


@pytest.mark.parametrize("check", [check_star, check_ring_star])
def test_a_root_must_be_a_hub(check):
    assert check(network(), design()) == check(network(), design(), root=3) == 26
    with pytest.raises(InvalidDesignError, match="depot 5"):
        check(network(), design(), root=5)
