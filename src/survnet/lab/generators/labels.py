"""Node labels that give nothing of a construction away."""

import networkx as nx
import numpy as np


def shuffled_labels(graph: nx.Graph, rng: np.random.Generator) -> nx.Graph:
    label = (rng.permutation(len(graph)) + 1).tolist()
    shuffled: nx.Graph = nx.Graph()
    shuffled.add_nodes_from((label[v], graph.nodes[v]) for v in np.argsort(label).tolist())
    shuffled.add_edges_from(sorted(tuple(sorted((label[u], label[v]))) for u, v in graph.edges))
    return shuffled
