"""Node positions for drawing: the nodes' coordinates, or else a graph layout."""

import math
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse.csgraph import dijkstra, laplacian
from scipy.spatial.distance import cdist

from survnet.graph.geometry import positions
from survnet.runtime.blas import one_blas_thread

MAX_STRESS_NODES = 500  # beyond this, stress majorization is too slow
PIVOTS = 20  # each costs one search of the graph
MAX_STRESS_STEPS = 300
STRESS_TOLERANCE = 1e-4  # a step that lowers the stress by a smaller share is the last


def node_positions(graph: nx.Graph) -> dict[Hashable, Any]:
    """Each node's position in the picture."""
    known = positions(graph)
    points = np.array(list(known.values()), float)
    pos = dict(zip(known, points.tolist(), strict=True))
    if not pos:
        return _layout_by_links(graph)
    centre = points.mean(axis=0)
    if len(pos) < len(graph):
        _put_near_neighbours(graph, pos, centre)
    stretch = 1.0
    if graph.graph.get("geographic"):
        # A degree of longitude shrinks towards the poles.
        stretch = max(math.cos(math.radians(centre[1])), 0.2)
    return {node: (stretch * x, y) for node, (x, y) in pos.items()}


def _layout_by_links(graph: nx.Graph) -> dict[Hashable, Any]:
    """The best-looking layout that is quick enough at this size."""
    if len(graph) < 3:
        return dict(nx.circular_layout(graph))
    adjacency = nx.to_scipy_sparse_array(graph, weight=None)
    with one_blas_thread():  # these matrices are small, and further threads would only spin
        points = _pivot_layout(adjacency)
        if len(graph) <= MAX_STRESS_NODES:
            points = _stress_layout(adjacency, points)
    return dict(zip(graph, points, strict=True))


def _stress_layout(adjacency: Any, points: Any) -> Any:
    """Kamada and Kawai's energy, lowered from `points` by stress majorization (Gansner et al.)."""
    hops = _finite(dijkstra(adjacency, unweighted=True))
    inverse = np.divide(1, hops, out=np.zeros_like(hops), where=hops > 0)
    solver = np.linalg.inv(laplacian(inverse**2) + 1)  # the 1 fixes the centre at the origin
    stress = math.inf
    for _ in range(MAX_STRESS_STEPS):
        lengths = np.maximum(cdist(points, points), 1e-9)
        earlier, stress = stress, np.sum(((lengths - hops) * inverse) ** 2)
        if stress >= (1 - STRESS_TOLERANCE) * earlier:
            break
        points = solver @ (laplacian(inverse / lengths) @ points)
    return points


def _finite(hops: Any) -> Any:
    """Replace infinite distances, so that the components of a graph are drawn side by side."""
    reached = np.isfinite(hops)
    return np.where(reached, hops, hops[reached].max() + 1)


def _pivot_layout(adjacency: Any) -> Any:
    """Pivot MDS (Brandes and Pich): the two main axes of the hops to a few nodes, far apart."""
    columns, nearest = [], np.full(adjacency.shape[0], np.inf)
    for _ in range(PIVOTS):
        hops = dijkstra(adjacency, indices=int(nearest.argmax()), unweighted=True)
        nearest = np.minimum(nearest, hops)
        columns.append(hops)
    squares = _finite(np.transpose(columns)) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    axes, spreads, _ = np.linalg.svd(squares, full_matrices=False)
    points = axes[:, :2] * np.sqrt(spreads[:2])
    # Nodes with the same hops, such as the leaves of a star, would hide each other.
    points += 0.004 * np.ptp(points) * np.random.default_rng(0).normal(size=points.shape)
    return points


def _put_near_neighbours(graph: nx.Graph, pos: dict[Hashable, Any], centre: Any) -> None:
    """Put each node without a position close to the mean of its neighbours that have one."""
    random = np.random.default_rng(0)
    jitter = 0.02 * (np.ptp(list(pos.values()), axis=0).max() or 1)
    nearest_first = [node for layer in nx.bfs_layers(graph, list(pos)) for node in layer]
    for node in (*nearest_first, *graph):
        if node not in pos:
            near = [pos[other] for other in graph[node] if other in pos] or [centre]
            pos[node] = np.mean(near, axis=0) + jitter * random.normal(size=2)
