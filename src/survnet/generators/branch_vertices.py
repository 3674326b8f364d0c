"""The instance families of Laureana (2019). Node labels and link order are shuffled."""

import math
from itertools import combinations

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.generators.networks import real_network


def clustered(clusters: int, nodes: int, density: int, seed: int) -> nx.Graph:
    """A random recursive tree whose first nodes lie in distinct clusters, and some more links."""
    links = int(nodes - 1 + density * math.sqrt(nodes) / 2)
    if not 2 <= clusters <= nodes or links > nodes * (nodes - 1) // 6:
        raise InputError("there must be 2 to `nodes` clusters, and few links beside the nodes")
    rng = np.random.default_rng(seed)
    cluster = np.r_[np.arange(clusters), rng.integers(clusters, size=nodes - clusters)].tolist()
    graph: nx.Graph = nx.Graph((v, int(rng.integers(v))) for v in range(1, nodes))
    while graph.size() < links:
        u, v = rng.integers(nodes, size=2).tolist()
        if cluster[u] != cluster[v]:
            graph.add_edge(u, v)
    nx.set_node_attributes(graph, {v: number + 1 for v, number in enumerate(cluster)}, "cluster")
    return _shuffled(graph, rng)


def non_hamiltonian(clique: int, added: int, triples: int, disjoint: bool, seed: int) -> nx.Graph:
    """Algorithm 1: a clique, and for each triple in it, three or more nodes joined to all three."""
    if triples < 1 or added < 3 * triples or clique < max(4, 3 * triples * disjoint):
        raise InputError(
            "each triple needs three added nodes, and room in a clique of four or more"
        )
    rng = np.random.default_rng(seed)
    sizes = rng.integers(3, added // triples, triples - 1, endpoint=True).tolist()
    drawn = [rng.permutation(clique) for _ in range(1 if disjoint else triples)]
    chosen = drawn[0][: 3 * triples].reshape(-1, 3) if disjoint else np.array(drawn)[:, :3]
    graph: nx.Graph = nx.Graph(combinations(range(clique), 2))
    for triple, size in zip(chosen.tolist(), [*sizes, added - sum(sizes)], strict=True):
        first = len(graph)
        graph.add_edges_from((u, v) for u in range(first, first + size) for v in triple)
    return _shuffled(graph, rng)


def bridgeless_network(key: str) -> nx.Graph:
    """The largest part of a real network that survives any link's failure."""
    graph = real_network(key)
    part = max(nx.algorithms.connectivity.bridge_components(graph), key=len)
    graph.remove_nodes_from(set(graph) - part)
    return graph


def _shuffled(graph: nx.Graph, rng: np.random.Generator) -> nx.Graph:
    label = (rng.permutation(len(graph)) + 1).tolist()
    shuffled: nx.Graph = nx.Graph()
    shuffled.add_nodes_from((label[v], graph.nodes[v]) for v in np.argsort(label).tolist())
    shuffled.add_edges_from(sorted(tuple(sorted((label[u], label[v]))) for u, v in graph.edges))
    return shuffled
