"""The digest by which graphs are told apart."""

from pathlib import Path

import networkx as nx
import numpy as np

from survnet.io import read_graph
from survnet.io.export.instances import write_instance
from survnet.lab.runner.records.graph_digest import graph_digest
from tests.support.miniature import ROOT


def test_a_graphs_digest_is_blind_to_order_and_storage():
    one = nx.Graph([(1, "b", {"cost": 3.0}), ("b", (2, 3), {"cost": np.float64(0.5)})], name="x")
    other = nx.Graph([((2, 3), "b", {"cost": 0.5}), ("b", 1, {"cost": np.int64(3)})])
    assert graph_digest(one) == graph_digest(other)
    valley = read_graph(ROOT / "instances/valley.json")
    write_instance(valley, Path("copy.json"))
    assert graph_digest(read_graph("copy.json")) == graph_digest(valley)


def test_a_graphs_digest_is_the_one_that_stored_records_hold():
    assert graph_digest(nx.Graph([(1, "b", {"cost": 3, "kind": "duct"})])) == "3d203fd721ef89ff"


def test_a_graphs_digest_sees_every_change():
    graphs = [nx.path_graph(3) for _ in range(7)]
    graphs[1].add_node(3)
    graphs[2].add_edge(0, 2)
    graphs[3].edges[0, 1]["cost"] = 10**17
    graphs[4].edges[0, 1]["cost"] = 10**17 + 1
    graphs[5].nodes[0]["prize"] = 1
    graphs[6].graph["root"] = 1
    assert len(set(map(graph_digest, graphs))) == len(graphs)
