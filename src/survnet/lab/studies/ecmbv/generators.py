"""The instance families of Laureana (2019), chapter 5. Node labels and link order are shuffled."""

from itertools import combinations

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.lab.generators.labels import shuffled_labels
from survnet.lab.generators.networks import real_network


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
    return shuffled_labels(graph, rng)


def bridgeless_network(key: str) -> nx.Graph:
    """The largest part of a real network that survives any link's failure."""
    graph = real_network(key)
    part = max(nx.algorithms.connectivity.bridge_components(graph), key=len)
    graph.remove_nodes_from(set(graph) - part)
    return graph


def scaling(nodes: int, seed: int) -> nx.Graph:
    return non_hamiltonian(nodes // 4, nodes - nodes // 4, nodes // 12, True, seed)
