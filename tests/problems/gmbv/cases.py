"""Small instances of GMBV, and their optima by enumeration."""

import math
from itertools import combinations, product

import networkx as nx


def brute_force(graph):
    clusters = {}
    for node, cluster in graph.nodes(data="cluster"):
        clusters.setdefault((node,) if cluster is None else cluster, []).append(node)
    least = math.inf
    for chosen in product(*clusters.values()):
        for links in combinations(graph.subgraph(chosen).edges, len(chosen) - 1):
            tree = nx.Graph(links)
            tree.add_nodes_from(chosen)
            if nx.is_connected(tree):
                least = min(least, sum(degree > 2 for _, degree in tree.degree))
    return least


def sparse_graph(rng, n, extra):
    graph = nx.Graph((v, int(rng.integers(v))) for v in range(1, n))
    graph.add_edges_from(rng.choice(n, 2, replace=False).tolist() for _ in range(extra))
    return graph
