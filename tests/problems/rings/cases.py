"""Small graphs on which K binds, with all of their feasible networks."""

from functools import cache
from itertools import combinations

import networkx as nx

from tests.problems.support import draw_link_values, euclidean_graph, seeded

NODES, LINKS = 7, 12


def longest_ring(network):
    rings = []
    for u, v, data in list(network.edges(data=True)):
        network.remove_edge(u, v)
        rings.append(data["length"] + nx.dijkstra_path_length(network, u, v, "length"))
        network.add_edge(u, v, **data)
    return max(rings)


@cache
def case(seed):
    """A graph, and (longest ring, cost, links) of each of its two-connected spanning networks."""
    rng = seeded("rings", seed)
    while True:
        graph = euclidean_graph(rng, NODES)
        links = list(graph.edges)
        graph.remove_edges_from(links[k] for k in rng.permutation(len(links))[LINKS:])
        if nx.is_biconnected(graph):
            break
    nx.set_edge_attributes(graph, nx.get_edge_attributes(graph, "cost"), "length")
    if seed % 3:
        costs = [0, 1, 4, 9, 30] if seed % 3 == 1 else [0.1**0.5, 2**0.5, 3.25, 7**0.5]
        draw_link_values(graph, rng, "cost", costs)
    if seed % 2:
        draw_link_values(graph, rng, "length", [0, 1, 2, 5, 12])
    networks = []
    for size in range(NODES, LINKS + 1):
        for links in combinations(graph.edges(data=True), size):
            network = nx.Graph(links)
            if len(network) == NODES and nx.is_biconnected(network):
                networks.append((longest_ring(network), network.size("cost"), list(network.edges)))
    return graph, networks


def binding_limits(networks):
    """(K, optimum) at each K where the optimum drops."""
    steps = []
    for ring, cost, _ in sorted(networks):
        if not steps or cost < steps[-1][1] - 1e-9:
            steps.append((ring, cost))
    return steps
