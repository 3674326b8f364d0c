"""Kinds of network that occur in practice but in none of the papers."""

from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Floats
from survnet.lab.generators.networks import real_network
from survnet.lab.generators.roots import with_root
from survnet.lab.generators.shapes import delaunay_links

SIDE = 1000
TOWN_RADIUS = 40
STREET_SHARE = 0.25  # of a mesh's links outside its minimum spanning tree; mean degree 3
PRIZES = (1, 150)  # up to about five links of a street map with 1,000 nodes


def mesh(
    nodes: int,
    seed: int,
    single: int = 0,
    double: int = 0,
    prizes: bool = False,
    hops: bool = False,
) -> nx.Graph:
    """The Delaunay triangulation, with rounded distances as costs.

    Args:
        single, double: The numbers of customers that need one path and two. If both are 0, all
            nodes need two.
        prizes: Whether each customer has a prize.
        hops: Whether every link has length 1, so that a ring's limit counts links.
    """
    rng = np.random.default_rng(seed)
    graph = _sites(nodes, rng, all_pairs=False)
    return _with_requirements(graph, rng, single, double, prizes, hops)


def street_map(
    nodes: int, seed: int, single: int = 0, double: int = 0, prizes: bool = False
) -> nx.Graph:
    """A mesh thinned to the degree of a street map. Only its largest block is kept."""
    rng = np.random.default_rng(seed)
    graph = _sites(nodes, rng, all_pairs=False)
    tree = nx.minimum_spanning_tree(graph, weight="cost")
    others = [link for link in graph.edges if not tree.has_edge(*link)]
    graph.remove_edges_from(link for link in others if rng.random() >= STREET_SHARE)
    _keep_largest_block(graph)
    return _with_requirements(graph, rng, single, double, prizes, hops=False)


def backbone(
    key: str, seed: int, block: bool = False, single: int = 0, double: int = 0
) -> nx.Graph:
    """A real network of TopoHub, such as backbone/europe, with random customers as in `mesh`.

    Args:
        block: Whether to keep only the largest block, in which every node has two paths.
    """
    graph = real_network(key)
    if block:
        _keep_largest_block(graph)
    rng = np.random.default_rng(seed)
    return _with_requirements(graph, rng, single, double, prizes=False, hops=False)


def scale_free(nodes: int, seed: int, attachments: int = 2) -> nx.Graph:
    """The preferential attachment of Barabási and Albert (1999), with unit costs.

    Each new node is linked to `attachments` earlier ones. Only the largest block is kept.
    """
    if not 2 <= attachments < nodes - 1:
        raise InputError(f"attachments is {attachments}, not from 2 to {nodes - 2}")
    graph = nx.barabasi_albert_graph(nodes, attachments, seed)
    nx.set_edge_attributes(graph, 1, "cost")
    _keep_largest_block(graph)
    return with_root(graph)


def all_pairs(nodes: int, seed: int, hops: bool = False) -> nx.Graph:
    rng = np.random.default_rng(seed)
    return _with_requirements(
        _sites(nodes, rng, all_pairs=True), rng, 0, 0, prizes=False, hops=hops
    )


def towns(nodes: int, seed: int, count: int = 5) -> nx.Graph:
    """All pairs of sites that lie in so many towns."""
    rng = np.random.default_rng(seed)
    centres = rng.uniform(0, SIDE, (count, 2))
    points = centres[np.arange(nodes) % count] + rng.normal(0, TOWN_RADIUS, (nodes, 2))
    return _with_requirements(_linked(points, all_pairs=True), rng, 0, 0, prizes=False, hops=False)


def spokes(nodes: int, seed: int, hubs: int = 1) -> nx.Graph:
    """A complete graph with an existing hub-and-spoke tree.

    The first sites are the hubs and form a path. Every other site is linked to its nearest hub.
    """
    if not 1 <= hubs <= nodes:
        raise InputError(f"hubs is {hubs}, not from 1 to the {nodes} nodes")
    graph = _sites(nodes, np.random.default_rng(seed), all_pairs=True)
    for hub in range(1, hubs):
        graph.edges[hub - 1, hub]["existing"] = True
    for site in range(hubs, nodes):
        _, nearest = min((graph.edges[hub, site]["cost"], hub) for hub in range(hubs))
        graph.edges[nearest, site]["existing"] = True
    return graph


def _sites(nodes: int, rng: np.random.Generator, all_pairs: bool) -> nx.Graph:
    return _linked(rng.uniform(0, SIDE, (nodes, 2)), all_pairs)


def _linked(points: Floats, all_pairs: bool) -> nx.Graph:
    points, nodes = points.round(1), len(points)
    links = list(combinations(range(nodes), 2)) if all_pairs else delaunay_links(points)
    tails, heads = np.array(links).T
    costs = np.linalg.norm(points[tails] - points[heads], axis=1).round().clip(min=1).astype(int)
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((v, {"pos": point}) for v, point in enumerate(points.tolist()))
    graph.add_weighted_edges_from(
        zip(tails.tolist(), heads.tolist(), costs.tolist(), strict=True), weight="cost"
    )
    return graph


def _keep_largest_block(graph: nx.Graph) -> None:
    block = max(nx.biconnected_components(graph), key=len)
    graph.remove_nodes_from([v for v in graph if v not in block])


def _with_requirements(
    graph: nx.Graph, rng: np.random.Generator, single: int, double: int, prizes: bool, hops: bool
) -> nx.Graph:
    if hops:
        nx.set_edge_attributes(graph, 1, "length")
    steiner_nodes = len(graph) - single - double
    if steiner_nodes < 0:
        raise InputError(f"{single + double:,} customers do not fit into {len(graph):,} nodes")
    if single or double:
        requirements: Any = rng.permutation([2] * double + [1] * single + [0] * steiner_nodes)
        for data, requirement in zip(graph.nodes.values(), requirements.tolist(), strict=True):
            data["requirement"] = requirement
            if prizes and requirement:
                data["prize"] = int(rng.integers(*PRIZES))
    return with_root(graph)
