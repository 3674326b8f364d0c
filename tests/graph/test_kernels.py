"""The kernels against networkx, on graphs from empty to dense, with zero and fractional weights."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from survnet.graph.arrays import adjacency, components
from survnet.graph.blocks import blocks, is_one_block
from survnet.graph.flows import flow_network, gomory_hu, max_flow, push_flow, sink_side, source_side
from survnet.graph.paths import path_edges, shortest_paths


def cases(count=150):
    """(n, ends, weights, graph). Weights are quarters, so that networkx's sums are exact."""
    for seed in range(count):
        rng = np.random.default_rng(seed)
        n = int(rng.integers(2, 13))
        pairs = rng.permuted(rng.permutation(list(combinations(range(n), 2))), axis=1)
        ends = np.ascontiguousarray(pairs[rng.random(len(pairs)) < rng.choice([0.15, 0.3, 0.8])])
        weights = rng.integers(0, 9, len(ends)) / 4
        graph = nx.empty_graph(n)
        for (u, v), weight in zip(ends.tolist(), weights.tolist(), strict=True):
            graph.add_edge(u, v, weight=weight, capacity=weight)
        yield n, ends, weights, graph


def members(mask):
    return frozenset(np.flatnonzero(mask).tolist())


def test_components_with_and_without_a_node():
    for n, ends, _, graph in cases():
        for without in (-1, n // 2):
            rest = nx.restricted_view(graph, [], list(graph.edges([without])))
            label = components(n, ends, without)
            found = {members(label == k) for k in range(label.max() + 1)}
            assert found == set(map(frozenset, nx.connected_components(rest)))


def test_blocks_and_cut_vertices():
    def as_set(edges):
        return frozenset(map(frozenset, edges))

    for n, ends, _, graph in cases():
        found = blocks(n, ends)
        ours = {as_set(ends[found.of_edge == k].tolist()) for k in range(found.total)}
        assert ours == set(map(as_set, nx.biconnected_component_edges(graph)))
        assert members(found.is_cut_vertex) == set(nx.articulation_points(graph))
        touched = nx.Graph(graph.edges)
        assert is_one_block(n, ends) == (len(touched) >= 3 and nx.is_biconnected(touched))


def test_parallel_edges_share_a_block():
    found = blocks(3, np.array([[0, 1], [1, 0], [1, 2]]))
    assert found.of_edge[0] == found.of_edge[1] != found.of_edge[2]


def test_max_flow_and_the_smallest_side_at_each_end():
    for n, ends, forward, _ in cases():
        backward = forward[::-1].copy()
        graph = nx.empty_graph(n, nx.DiGraph)
        for (u, v), there, back in zip(ends.tolist(), forward, backward, strict=True):
            graph.add_edges_from([(u, v, {"capacity": there}), (v, u, {"capacity": back})])
        network = flow_network(n, ends, forward, backward)
        for source, sink in [(0, n - 1), (1, 0)]:
            value, flow = nx.maximum_flow(graph, source, sink)
            residual = nx.empty_graph(n, nx.DiGraph)
            for u, v, capacity in graph.edges(data="capacity"):
                if capacity - flow[u][v] + flow[v][u] > 0:
                    residual.add_edge(u, v)
            assert max_flow(network, source, sink, np.inf) == value
            reached = {source} | nx.descendants(residual, source)
            assert members(source_side(network, source)) == reached
            assert members(sink_side(network, sink)) == {sink} | nx.ancestors(residual, sink)


def test_a_flow_stops_at_its_limit_and_can_go_on():
    for n, ends, weights, graph in cases():
        value = nx.maximum_flow_value(graph, 0, 1)
        network = flow_network(n, ends, weights, weights)
        first = max_flow(network, 0, 1, 1.0)
        assert first == min(value, 1)
        assert first + push_flow(network, 0, 1, np.inf) == value


@pytest.mark.parametrize("scale", [1, 1 / 3], ids=["exact", "rounded"])
def test_gomory_hu_gives_every_pairs_cut_value_and_subtrees_are_cuts(scale):
    for n, ends, weights, graph in cases(60):
        parent, value = gomory_hu(n, ends, weights * scale)
        tree = nx.DiGraph((parent[v], v, {"value": value[v] / scale}) for v in range(1, n))
        assert parent[0] == -1
        assert nx.is_arborescence(tree)
        for _, v, cut in tree.edges(data="value"):
            below = {v} | nx.descendants(tree, v)
            assert nx.cut_size(graph, below, weight="weight") == pytest.approx(cut)
        tree = tree.to_undirected()
        for u, v in combinations(range(n), 2):
            path = nx.utils.pairwise(nx.shortest_path(tree, u, v))
            least = min(tree.edges[edge]["value"] for edge in path)
            assert least == pytest.approx(nx.maximum_flow_value(graph, u, v))


def test_shortest_paths_avoid_infinite_edges():
    for n, ends, weights, graph in cases():
        weights[::5] = np.inf
        graph.remove_edges_from(ends[::5].tolist())
        expected = nx.single_source_dijkstra_path_length(graph, 1)
        distance, last_edge = shortest_paths(adjacency(n, ends), weights, 1)
        assert distance.tolist() == [expected.get(v, np.inf) for v in range(n)]
        for target in range(n):
            path, at = path_edges(ends, last_edge, target), target
            for u, v in ends[path]:
                assert at in (u, v)
                at = u + v - at
            assert at == (1 if target in expected else target)
            assert weights[path].sum() == expected.get(target, 0)
