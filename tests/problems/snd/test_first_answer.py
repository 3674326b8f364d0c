"""The first answer on large and on badly connected graphs."""

import networkx as nx
import pytest

from survnet.lab.generators.shapes import network
from survnet.problems.snd.first_answer import first_answer
from survnet.problems.snd.instance import KINDS
from tests.support.designs import (
    check,
    read,
)


@pytest.mark.parametrize(("shape", "nodes"), [("clustered", 80), ("planar", 1500)])
@pytest.mark.parametrize("study", ["snd", "spanning"])
def test_the_first_answer_is_sparse_and_near_its_bound(study, shape, nodes):
    graph = network(study, shape, nodes, seed=1)
    for kind in KINDS:
        first = first_answer(read(kind, graph))
        assert check(kind, graph, first.design) == pytest.approx(first.cost)
        assert first.bound <= first.cost
        assert len(first.design.edges) < 1.3 * nodes
        if study == "spanning" and kind != "2rpcsn":
            assert first.cost < 2 * first.bound


def test_the_first_answer_uses_expensive_links_where_they_are_needed():
    graph = nx.disjoint_union(nx.complete_graph(20), nx.complete_graph(20))
    nx.set_edge_attributes(graph, 1, "cost")
    graph.add_edges_from([(5, 25), (5, 26)], cost=1000)
    assert first_answer(read("2ncon", graph)).design is None
    assert check("2econ", graph, first_answer(read("2econ", graph)).design) > 2000
    graph.add_edge(6, 27, cost=10**15)
    assert check("2ncon", graph, first_answer(read("2ncon", graph)).design) > 10**15
