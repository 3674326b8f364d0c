"""Random node labels, so that their order does not reveal how a graph was constructed."""

import networkx as nx
import numpy as np


def shuffled_labels(graph: nx.Graph, rng: np.random.Generator) -> nx.Graph:
    """The graph on the nodes 0 to n - 1, renamed 1 to n at random and sorted by the new names."""
    label = (rng.permutation(len(graph)) + 1).tolist()
    shuffled: nx.Graph = nx.Graph()
    shuffled.add_nodes_from((label[v], graph.nodes[v]) for v in np.argsort(label).tolist())
    links = [sorted((label[u], label[v])) for u, v in graph.edges]
    shuffled.add_edges_from((u, v) for u, v in sorted(links))
    return shuffled
