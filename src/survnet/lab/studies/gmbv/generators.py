"""The instance families of Laureana (2019), chapter 4. Node labels and link order are shuffled."""

import math

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.lab.generators.labels import shuffled_labels


def clustered(clusters: int, nodes: int, density: int, seed: int) -> nx.Graph:
    """A random recursive tree whose first nodes lie in distinct clusters, and some more links."""
    links = int(nodes - 1 + density * math.sqrt(nodes) / 2)
    if not 2 <= clusters <= nodes or links > nodes * (nodes - 1) // 6:
        raise InputError("there must be 2 to `nodes` clusters, and few links beside the nodes")
    rng = np.random.default_rng(seed)
    cluster = list(range(clusters)) + rng.integers(clusters, size=nodes - clusters).tolist()
    graph: nx.Graph = nx.Graph((v, int(rng.integers(v))) for v in range(1, nodes))
    while graph.size() < links:
        u, v = rng.integers(nodes, size=2).tolist()
        if cluster[u] != cluster[v]:
            graph.add_edge(u, v)
    nx.set_node_attributes(graph, {v: number + 1 for v, number in enumerate(cluster)}, "cluster")
    return shuffled_labels(graph, rng)


def scaling(nodes: int, seed: int) -> nx.Graph:
    return clustered(max(4, nodes // 10), nodes, density=3, seed=seed)
