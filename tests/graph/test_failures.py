"""`survnet.inspect` against taking out each site and link in turn."""

import random

import networkx as nx
import pytest

import survnet
from survnet.graph import failures


def random_network(seed):
    """Sparse, often split, with ducts, loops and candidates, and sites in no order."""
    chance = random.Random(seed)
    sites = chance.sample(range(20), chance.randint(1, 11))
    graph = nx.MultiGraph() if seed % 2 else nx.Graph()
    graph.add_nodes_from(sites)
    for _ in range(chance.randint(0, 2 * len(sites))):
        flags = {"existing": chance.random() < 0.8} if seed % 3 else {}
        graph.add_edge(*chance.choices(sites, k=2), **flags)
    return graph


def by_removal(graph):
    network = nx.MultiGraph()
    network.add_nodes_from(graph)
    existing = [(u, v) for u, v, flag in graph.edges(data="existing") if flag]
    network.add_edges_from(existing or graph.edges())
    order = list(graph)

    def outside_largest(parts):
        parts = sorted(parts, key=lambda part: (-len(part), min(map(order.index, part))))
        return [site for site in order if any(site in part for part in parts[1:])]

    def cut_off(site, sites, links):
        piece = network.subgraph(nx.node_connected_component(network, site))
        return outside_largest(nx.connected_components(nx.restricted_view(piece, sites, links)))

    found = {site: cut_off(site, [site], []) for site in network}
    found |= {frozenset(link[:2]): cut_off(link[0], [], [link]) for link in network.edges}
    pieces = list(nx.connected_components(network))
    return {key: lost for key, lost in found.items() if lost}, len(pieces), outside_largest(pieces)


def test_failures_are_those_that_removal_finds():
    for seed in range(400):
        graph = random_network(seed)
        expected, pieces, apart = by_removal(graph)
        found = survnet.inspect(graph)
        lists = {frozenset(f.link) if f.link else f.site: f.cut_off for f in found.failures}
        assert (lists, found.pieces, found.apart) == (expected, pieces, apart), seed
        counts = [failure.cut_off_count for failure in found.failures]
        assert counts == [len(failure.cut_off) for failure in found.failures]
        assert counts == sorted(map(len, expected.values()), reverse=True)
        assert ("split already" in found.summary()) == (pieces > 1)


def test_two_ducts_are_no_single_point_of_failure_unless_one_is_only_planned():
    graph = nx.MultiGraph([("a", "b", {"existing": True}), ("a", "b", {"existing": True})])
    assert survnet.inspect(graph).failures == []
    graph["a"]["b"][1]["existing"] = False
    assert [failure.link for failure in survnet.inspect(graph).failures] == [("a", "b")]


@pytest.mark.parametrize("max_names", [40, 100, 300])
def test_shortened_lists_are_bounded_and_their_ranges_are_whole(monkeypatch, max_names):
    monkeypatch.setattr(failures, "MAX_NAMES", max_names)
    order = random.Random(max_names).sample(range(30), 30)
    graph = nx.empty_graph(30)
    nx.add_path(graph, order)
    found = survnet.inspect(graph)
    document = found.to_dict()
    assert not document["complete"]
    assert sum(len(entry["cut_off"]) for entry in document["failures"]) <= max(max_names, 57)
    for entry, failure in zip(document["failures"], found.failures, strict=True):
        whole = [site for a, b in entry["cut_off_ranges"] for site in document["site_order"][a:b]]
        assert sorted(whole) == failure.cut_off
        assert set(entry["cut_off"]) <= set(whole)


def test_a_long_path_needs_no_recursion_and_no_lists():
    found = survnet.inspect(nx.path_graph(20_001))
    assert len(found.failures) == 19_999 + 20_000
    assert (found.failures[0].site, found.failures[0].cut_off) == (10_000, [*range(10_001, 20_001)])
    assert found.max_list_length * len(found.failures) < 1.01 * failures.MAX_NAMES


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.DiGraph([(1, 2)]), "directed"),
        (nx.Graph(), "no sites"),
        ("links.csv", "read_graph"),
        (nx.Graph([(1, 2, {"existing": "no"})]), "link 1 -- 2: existing is 'no'"),
    ],
)
def test_bad_graphs_are_refused(graph, cause):
    with pytest.raises(survnet.InputError, match=cause):
        survnet.inspect(graph)
