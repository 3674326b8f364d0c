"""The instance families of Laureana (2019), chapter 5. Node labels and link order are shuffled."""

from itertools import combinations

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Ints
from survnet.lab.generators.labels import shuffled_labels
from survnet.lab.generators.networks import real_network


def non_hamiltonian(clique: int, added: int, triples: int, disjoint: bool, seed: int) -> nx.Graph:
    """Algorithm 1: a clique, and for each triple in it, three or more nodes joined to all three."""
    smallest_clique = max(4, 3 * triples) if disjoint else 4
    if triples < 1 or added < 3 * triples or clique < smallest_clique:
        raise InputError(
            "each triple needs three added nodes, and room in a clique of four or more"
        )
    rng = np.random.default_rng(seed)
    (sizes,) = added_set_sizes(added, triples, rng).tolist()
    if disjoint:
        chosen = rng.permutation(clique)[: 3 * triples].reshape(triples, 3)
    else:
        chosen = np.array([rng.permutation(clique)[:3] for _ in range(triples)])
    graph: nx.Graph = nx.Graph(combinations(range(clique), 2))
    for triple, size in zip(chosen.tolist(), sizes, strict=True):
        first = len(graph)
        graph.add_edges_from((u, v) for u in range(first, first + size) for v in triple)
    return shuffled_labels(graph, rng)


def added_set_sizes(added: int, triples: int, rng: np.random.Generator, draws: int = 1) -> Ints:
    """Lines 3 to 6 of Algorithm 1: a row of the sizes |T_1|, ..., |T_q| for each draw."""
    drawn = rng.integers(3, added // triples, (draws, triples - 1), endpoint=True)
    return np.c_[drawn, added - drawn.sum(axis=1)]


def bridgeless_network(key: str) -> nx.Graph:
    """The largest part of a real network that survives any link's failure."""
    graph = real_network(key)
    part = max(nx.algorithms.connectivity.bridge_components(graph), key=len)
    graph.remove_nodes_from(set(graph) - part)
    del graph.graph["root"]  # it may lie outside the part, and 2ecmbv has no use for it
    return graph


def scaling(nodes: int, seed: int) -> nx.Graph:
    """A quarter of the nodes form the clique, which disjoint triples fill."""
    clique = nodes // 4
    return non_hamiltonian(clique, nodes - clique, clique // 3, disjoint=True, seed=seed)
