"""Small graphs on which K binds, with all of their feasible networks."""

import math
from functools import cache
from itertools import combinations

import networkx as nx

from tests.support.awkward_amounts import draw_amounts, exact
from tests.support.designs import draw_link_values, euclidean_graph, seeded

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


def awkward_case(cost_kind, length_kind, seed):
    """A graph, and (longest ring, cost) of each two-connected network, as exact fractions."""
    rng = seeded("awkward rings", cost_kind, length_kind, seed)
    graph = nx.empty_graph(2)
    while not nx.is_biconnected(graph):
        graph = nx.gnm_random_graph(6, 10, int(rng.integers(2**31)))
    draw_amounts(graph.edges.values(), rng, "cost", cost_kind)
    draw_amounts(graph.edges.values(), rng, "length", length_kind)
    as_fractions = [
        (u, v, {name: exact(amount) for name, amount in data.items()})
        for u, v, data in graph.edges(data=True)
    ]
    networks = []
    for size in range(len(graph), len(as_fractions) + 1):
        for links in combinations(as_fractions, size):
            network = nx.Graph(links)
            if len(network) == len(graph) and nx.is_biconnected(network):
                networks.append((longest_ring(network), sum(data["cost"] for *_, data in links)))
    return graph, networks


def optimum_under(limit, networks):
    return min((cost for ring, cost, *_ in networks if ring <= limit), default=math.inf)


def towns(sites, seed):
    """All pairs of sites in four towns, each 300 wide, at the corners of a square of 9,000."""
    rng = seeded("towns", seed)
    corners = [(0, 0), (0, 9000), (9000, 0), (9000, 9000)]
    points = [corners[site % 4] + 300 * rng.random(2) for site in range(sites)]
    graph = nx.complete_graph(sites)
    for u, v, data in graph.edges(data=True):
        data["cost"] = round(math.dist(points[u], points[v]))
    return graph
