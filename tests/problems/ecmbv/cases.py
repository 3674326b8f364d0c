"""Small instances of 2ECMBV, and their optima by enumeration."""

import math

import networkx as nx


def brute_force(graph):
    """Drop links for as long as no bridge appears, in every way."""
    if not nx.is_connected(graph) or nx.has_bridges(graph):
        return math.inf

    def least(network, links):
        found = sum(degree > 2 for _, degree in network.degree)
        for k, (u, v) in enumerate(links):
            if min(network.degree[u], network.degree[v]) > 2:
                network.remove_edge(u, v)
                if not nx.has_bridges(network):
                    found = min(found, least(network, links[k + 1 :]))
                network.add_edge(u, v)
        return found

    return least(nx.Graph(graph), list(graph.edges))


def eared_graph(rng, ears):
    """Ears may be closed, which makes cut vertices."""
    graph = nx.cycle_graph(3)
    for _ in range(ears):
        u, v = rng.integers(len(graph), size=2).tolist()
        inner = 2 if u == v else int(rng.integers(3))
        nx.add_path(graph, [u, *range(len(graph), len(graph) + inner), v])
    return graph
