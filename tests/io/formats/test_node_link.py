import json
import re

import networkx as nx
import numpy as np
import pytest

from survnet import InputError, read_graph
from survnet.io.export.instances import write_instance
from survnet.io.formats.node_link import node_link_graph
from survnet.io.formats.strict_json import parse_json
from survnet.io.options import ReadContext
from survnet.io.text import decode

NODES = [{"id": 1}, {"id": 2}]
LINK = {"source": 1, "target": 2, "cost": 3}


def parse_node_link(data):
    return node_link_graph(parse_json(decode(data)), ReadContext())


def document(**changes):
    return json.dumps({"nodes": NODES, "edges": [LINK]} | changes)


def sample():
    graph = nx.Graph(name="sample")
    graph.add_node("007", pos=(0.1, 2))
    graph.add_edge(1, "1", cost=0.1 + 0.2, existing=True)
    graph.add_edge((0, ("a", 1)), "São Paulo", cost=10**15)
    return graph


def test_a_written_graph_comes_back_with_its_order_types_and_bytes(tmp_path):
    write_instance(sample(), tmp_path / "a.json")
    graph = read_graph(tmp_path / "a.json")
    assert nx.utils.graphs_equal(graph, sample())
    assert (list(graph), list(graph.edges)) == (list(sample()), list(sample().edges))
    write_instance(graph, tmp_path / "b.json")
    assert (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()


def test_networkx_reads_what_is_written_from_numpy_values(tmp_path):
    graph = nx.Graph([(np.int64(1), np.int64(2), {"cost": np.float32(0.5)})])
    graph.nodes[1]["pos"] = np.array([3.0, 4.0])
    write_instance(graph, tmp_path / "a.json")
    theirs = nx.node_link_graph(json.loads((tmp_path / "a.json").read_text()), edges="edges")
    assert list(theirs.edges(data=True)) == [(1, 2, {"cost": 0.5})]
    assert theirs.nodes[1]["pos"] == [3, 4]


@pytest.mark.parametrize("graph", [nx.DiGraph(), nx.Graph(size=np.nan), nx.Graph(tags={1})])
def test_what_could_not_be_read_back_is_not_written(tmp_path, graph):
    with pytest.raises(InputError, match="written"):
        write_instance(graph, tmp_path / "a.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("key", ["edges", "links"])
@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_what_networkx_writes_is_read(key, kind):
    text = json.dumps(nx.node_link_data(kind(sample()), edges=key))
    assert nx.utils.graphs_equal(parse_node_link(text.encode()), sample())


def test_a_file_without_flags_is_a_simple_graph_and_loops_are_left_out(caplog):
    links = [LINK | {"source": 1.0}, LINK | {"target": 1}]
    graph = parse_node_link(document(edges=links).encode())
    assert type(graph) is nx.Graph
    assert repr(graph.adj[2]) == "AtlasView({1: {'cost': 3}})"
    assert graph.number_of_edges() == 1
    assert "to itself" in caplog.text


BAD = {
    "expected an object with": "[1]",
    'no "edges" list': json.dumps({"nodes": NODES}),
    'both "edges" and "links"': document(links=[]),
    '"nodes" is empty': document(nodes=[]),
    '"nodes" must be a list': document(nodes={"a": 1}),
    '"graph" must be an object': document(graph="mine"),
    "nodes[0]: expected an object": document(nodes=[1, 2]),
    'nodes[1]: "id" is missing': document(nodes=[{"id": 1}, {"name": 2}]),
    "nodes[2]: node 1 is listed twice": document(nodes=[*NODES, {"id": 1}]),
    "list of those, not true": document(nodes=[{"id": True}]),
    "list of those, not null": document(nodes=[{"id": [1, None]}]),
    "nodes[0]: pos must be": document(nodes=[{"id": 1, "pos": ["1", 2]}]),
    'edges[0]: the target "2" is not in "nodes", though 2 is': document(
        edges=[LINK | {"target": "2"}]
    ),
    "the graph is directed": document(directed=True),
    "must be true or false": document(directed="no"),
    "format_version is 2": document(format_version=2),
    "line 2, column 7: bad JSON: NaN": '{"NaN": 1,\n "a": NaN}',
    'the key "cost" is repeated': '{"cost": 1, "cost": 2}',
    "truncated": document()[:-9],
    "too many digits": "9" * 5000,
    "nested more": "[" * 100_000,
    "levels deep": '{"graph": ' + "[" * 60 + "]" * 60 + "}",
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_input_names_its_place_and_cause(cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        parse_node_link(BAD[cause].encode())
