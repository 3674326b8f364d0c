"""Graphs as matrices: spanning trees, triangulations, and the graph around a tree."""

from collections.abc import Sequence

import networkx as nx
import numpy as np
from scipy.spatial import Delaunay, QhullError

from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints


def symmetric(matrix: np.ndarray) -> np.ndarray:
    """The entries above the diagonal, mirrored below it."""
    upper = np.triu(matrix, 1)
    return upper + upper.T


def spanning_tree(weights: Floats) -> Bools:
    """The adjacency matrix of a minimum spanning tree (Prim). An absent link weighs infinity."""
    n = len(weights)
    tree = np.zeros((n, n), bool)
    outside = np.ones(n, bool)
    distance = np.full(n, np.inf)  # from the tree, of the nodes outside it
    parent = np.zeros(n, np.int64)
    latest = 0
    for _ in range(n - 1):
        outside[latest] = False
        distance[latest] = np.inf
        closer = outside & (weights[latest] < distance)
        distance[closer] = weights[latest, closer]
        parent[closer] = latest
        latest = int(distance.argmin())
        tree[latest, parent[latest]] = True
    return tree | tree.T


def augmentation_graph(nodes: Sequence[int], costs: Ints, links: Bools, tree: Bools) -> nx.Graph:
    """The `links` as candidates around an existing `tree`, which need not be among them."""
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from(nodes)
    rows, columns = np.nonzero(np.triu(links | tree, 1))
    fields = rows, columns, costs[rows, columns], tree[rows, columns]
    graph.add_edges_from(
        (nodes[u], nodes[v], {"cost": cost, "existing": existing})
        for u, v, cost, existing in zip(*(field.tolist() for field in fields), strict=True)
    )
    return graph


def triangulation(points: Floats) -> Bools:
    try:
        triangles = Delaunay(points).simplices
    except QhullError:
        raise InputError("points on one line have no Delaunay triangulation") from None
    if len(np.unique(triangles)) < len(points):
        raise InputError("a Delaunay triangulation needs distinct points")
    links = np.zeros((len(points), len(points)), bool)
    links[triangles, np.roll(triangles, 1, axis=1)] = True
    return links | links.T
