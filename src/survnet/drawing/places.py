"""Where each node is drawn: at its coordinates, or else by its links."""

import math
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import dijkstra

from survnet.graph.geometry import positions

MOST_LAID_OUT = 500  # nodes; beyond this, the better layout is too slow
PIVOTS = 20  # each costs one search of the graph


def places_of(graph: nx.Graph) -> dict[Hashable, Any]:
    """Each node's place on the page."""
    places = {v: np.array(at, float) for v, at in positions(graph).items()}
    if not places:
        return _layout_by_links(graph)
    centre = np.mean(list(places.values()), axis=0)
    if len(places) < len(graph):
        _put_near_neighbours(graph, places, centre)
    stretch = 1.0
    if graph.graph.get("geographic"):
        # A degree of longitude shrinks towards the poles.
        stretch = max(math.cos(math.radians(centre[1])), 0.2)
    return {node: (stretch * x, y) for node, (x, y) in places.items()}


def _layout_by_links(graph: nx.Graph) -> dict[Hashable, Any]:
    """The best-looking layout that is quick enough at this size."""
    if len(graph) > MOST_LAID_OUT:
        return _layout_by_pivots(graph)
    hops = dict(nx.all_pairs_shortest_path_length(graph))
    # The pieces of a split network stand side by side, not infinitely far apart.
    apart = dict.fromkeys(graph, 1 + max(max(row.values()) for row in hops.values()))
    distances = {node: apart | row for node, row in hops.items()}
    return dict(nx.kamada_kawai_layout(graph, dist=distances))


def _layout_by_pivots(graph: nx.Graph) -> dict[Hashable, Any]:
    """Pivot MDS (Brandes and Pich): the two main axes of the hops to a few nodes, far apart."""
    adjacency = nx.to_scipy_sparse_array(graph, weight=None)
    columns, nearest = [], np.full(len(graph), np.inf)
    for _ in range(PIVOTS):
        hops = dijkstra(adjacency, indices=int(nearest.argmax()), unweighted=True)
        nearest = np.minimum(nearest, hops)
        columns.append(hops)
    table = np.transpose(columns)
    reached = np.isfinite(table)
    squares = np.where(reached, table, table[reached].max() + 1) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, spreads, _ = np.linalg.svd(squares, full_matrices=False)
    points = axes[:, :2] * np.sqrt(spreads[:2])
    # Nodes with the same hops, such as the leaves of a star, would hide each other.
    points += 0.004 * np.ptp(points) * np.random.default_rng(0).normal(size=points.shape)
    return dict(zip(graph, points, strict=True))


def _put_near_neighbours(graph: nx.Graph, places: dict[Hashable, Any], centre: Any) -> None:
    """Give each node that has no place one, a little off the mean of its placed neighbours."""
    random = np.random.default_rng(0)
    nudge = 0.02 * (np.ptp(list(places.values()), axis=0).max() or 1)
    nearest_first = [node for layer in nx.bfs_layers(graph, list(places)) for node in layer]
    for node in (*nearest_first, *graph):
        if node not in places:
            near = [places[other] for other in graph[node] if other in places] or [centre]
            places[node] = np.mean(near, axis=0) + nudge * random.normal(size=2)
