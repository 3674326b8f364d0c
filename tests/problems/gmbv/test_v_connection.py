"""The thesis's preprocessing removes exactly the nodes that are in no tree, by either test."""

from itertools import product

import networkx as nx
import pytest

from survnet.errors import InfeasibleError
from survnet.lab.studies.gmbv.generators import clustered
from survnet.mip.search import Settings
from survnet.problems.gmbv.instance import read
from survnet.problems.gmbv.preprocessing import v_connection
from tests.problems.gmbv.cases import sparse_graph
from tests.support.designs import draw_node_values, seeded


def nodes_in_some_tree(graph):
    clusters = nx.utils.groups(dict(graph.nodes(data="cluster"))).values()
    trees = (chosen for chosen in product(*clusters) if nx.is_connected(graph.subgraph(chosen)))
    return set().union(*trees)


def nodes_kept(graph):
    try:
        return set(v_connection.drop_unconnected(read(graph), Settings("scip")).nodes)
    except InfeasibleError:
        return set()


@pytest.mark.parametrize(
    ("step_limits", "graph_count"),
    [(v_connection.STEP_LIMITS, 150), ((1,), 10), ((), 10)],
    ids=["backtracking", "both", "milp"],
)
def test_the_kept_nodes_equal_brute_force(step_limits, graph_count, monkeypatch):
    monkeypatch.setattr(v_connection, "STEP_LIMITS", step_limits)
    reduced = 0
    for seed in range(graph_count):
        rng = seeded("v-connection", seed)
        graph = sparse_graph(rng, 14, seed % 9)
        graph = draw_node_values(graph, rng, "cluster", range(1 + (seed + 3) % 8))
        expected = nodes_in_some_tree(graph)
        assert nodes_kept(graph) == expected, seed
        reduced += 0 < len(expected) < len(graph)
    assert reduced > graph_count / 4


def test_backtracking_alone_keeps_the_nodes_that_the_milp_keeps(monkeypatch):
    graph = clustered(16, 48, 3, 1)
    with monkeypatch.context() as patch:
        patch.delattr(v_connection, "_solve_v_flow")
        kept = nodes_kept(graph)
    monkeypatch.setattr(v_connection, "STEP_LIMITS", ())
    assert nodes_kept(graph) == kept < set(graph)
