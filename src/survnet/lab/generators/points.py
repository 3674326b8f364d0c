"""Graphs on random points in a square."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from survnet.errors import InputError
from survnet.graph.geometry import MAX_SITES
from survnet.lab.generators.roots import with_root

MAX_COMPLETE_LINKS = 2_000_000
NEIGHBOURS = 12


def random_coordinates(count: int, seed: int, side: int) -> list[list[int]]:
    """Distinct points of a square grid."""
    cells = np.random.default_rng(seed).choice(side * side, count, replace=False).tolist()
    return [list(divmod(cell, side)) for cell in cells]


def random_points(nodes: int, seed: int, side: int = 1000) -> nx.Graph:
    """The complete graph on distinct random points of a square grid, numbered from 1."""
    if not 1 <= nodes <= MAX_SITES:
        raise InputError(f"a complete graph takes 1 to {MAX_SITES:,} nodes, not {nodes:,}")
    return with_root(complete_graph(dict(enumerate(random_coordinates(nodes, seed, side), 1))))


def complete_graph(points: Mapping[Any, Sequence[float]]) -> nx.Graph:
    """The complete graph on these nodes, with their distances rounded as in TSPLIB as `cost`."""
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((node, {"pos": point}) for node, point in points.items())
    for u, v in combinations(points, 2):
        graph.add_edge(u, v, cost=int(math.dist(points[u], points[v]) + 0.5))
    return graph


def scalable_random_points(nodes: int, seed: int, side: int) -> nx.Graph:
    """Like `random_points`, but a nearest-neighbour graph if the complete one is too large."""
    if math.comb(nodes, 2) <= MAX_COMPLETE_LINKS:
        return random_points(nodes, seed, side)
    points = np.array(random_coordinates(nodes, seed, side))
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((v + 1, {"pos": point}) for v, point in enumerate(points.tolist()))
    ranks = range(2, NEIGHBOURS + 2)  # a point's nearest is itself
    distances, neighbours = KDTree(points).query(points, ranks)
    for v in range(nodes):
        for distance, w in zip(distances[v].tolist(), neighbours[v].tolist(), strict=True):
            graph.add_edge(v + 1, w + 1, cost=int(distance + 0.5))
    return with_root(graph)
