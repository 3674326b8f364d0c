"""Graphs on random points in a square."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from survnet.errors import InputError
from survnet.graph.geometry import MAX_SITES
from survnet.lab.generators.roots import with_root

MAX_COMPLETE_LINKS = 2_000_000
NEIGHBOURS = 12


def random_places(count: int, seed: int, side: int) -> list[list[int]]:
    """Distinct points of a square grid."""
    cells = np.random.default_rng(seed).choice(side * side, count, replace=False).tolist()
    return [list(divmod(cell, side)) for cell in cells]


def random_points(nodes: int, seed: int, side: int = 1000) -> nx.Graph:
    """Distinct grid points, numbered from 1, with distances rounded as in TSPLIB as `cost`."""
    if not 1 <= nodes <= MAX_SITES:
        raise InputError(f"a complete graph takes 1 to {MAX_SITES:,} nodes, not {nodes:,}")
    places = dict(enumerate(random_places(nodes, seed, side), 1))
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((node, {"pos": place}) for node, place in places.items())
    for u, v in combinations(places, 2):
        graph.add_edge(u, v, cost=int(math.dist(places[u], places[v]) + 0.5))
    return with_root(graph)


def sites_at_any_size(nodes: int, seed: int, side: int) -> nx.Graph:
    """Random points. If all pairs would be too many, only near neighbours are linked."""
    if math.comb(nodes, 2) <= MAX_COMPLETE_LINKS:
        return random_points(nodes, seed, side)
    places = np.array(random_places(nodes, seed, side))
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((v + 1, {"pos": place}) for v, place in enumerate(places.tolist()))
    ranks = range(2, NEIGHBOURS + 2)  # a point's nearest is itself
    distances, neighbours = KDTree(places).query(places, ranks)
    for v in range(nodes):
        for distance, w in zip(distances[v].tolist(), neighbours[v].tolist(), strict=True):
            graph.add_edge(v + 1, w + 1, cost=int(distance + 0.5))
    return with_root(graph)
