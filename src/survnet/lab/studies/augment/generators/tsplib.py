"""Graphs on TSPLIB's points around a minimum spanning tree, as in Ljubić (2010)."""

import math
from typing import Literal

import networkx as nx
import numpy as np
from scipy.spatial.distance import cdist

from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.io.formats.tsplib import read_tsplib_arrays
from survnet.lab.generators.matrices import (
    augmentation_graph,
    spanning_tree,
    symmetric,
    triangulation,
)
from survnet.lab.generators.points import random_coordinates
from survnet.runtime.files import FilePath

Density = int | Literal["dt"]


def tsplib_augmentation(path: FilePath, density: Density, seed: int) -> nx.Graph:
    """A graph on the file's nodes, with `cost` and `existing` on every link, and `pos`.

    Euclidean distances are rounded up; any other file keeps its own.

    Args:
        density: k links each node to its nearest k% of the nodes, so 100 is the complete graph.
            The paper's `-sp` is 10, or 15 for pr226. "dt" is the Delaunay triangulation.
        seed: Breaks the ties of the minimum spanning tree, whose links are the existing ones.
            Every k has the same tree. A triangulation takes its tree from its own links.
    """
    file = read_tsplib_arrays(path)
    points = file.coordinates if file.weight_type in ("EUC_2D", "CEIL_2D") else None
    costs = file.distances if points is None else _rounded_up(points)
    if density == "dt" and points is None:
        raise InputError(f"{path}: a Delaunay triangulation needs points in the plane")
    return _derive(file.nodes, costs, points if density == "dt" else file.positions, density, seed)


def points_augmentation(nodes: int, points_seed: int, density: Density, seed: int) -> nx.Graph:
    """`tsplib_augmentation` on random points of a small grid, where distances often tie."""
    points = np.array(random_coordinates(nodes, points_seed, side=nodes), float)
    return _derive(list(range(1, nodes + 1)), _rounded_up(points), points, density, seed)


def _derive(
    nodes: list[int], costs: Ints, positions: Floats | None, density: Density, seed: int
) -> nx.Graph:
    # Costs are integers, so noise below 1/2 breaks their ties and changes no other order.
    weights = costs + symmetric(np.random.default_rng(seed).random(costs.shape)) / 2
    if density == "dt" and positions is not None:
        links = triangulation(positions)
        weights[~links] = np.inf
    elif isinstance(density, int) and 1 <= density <= 100:
        links = _nearest(costs, math.ceil(len(nodes) * density / 100))
    else:
        raise InputError(f"density must be a percentage from 1 to 100 or 'dt', not {density!r}")
    graph = augmentation_graph(nodes, costs, links, spanning_tree(weights))
    if positions is not None:
        nx.set_node_attributes(graph, dict(zip(nodes, positions.tolist(), strict=True)), "pos")
    return graph


def _rounded_up(points: Floats) -> Ints:
    # Decimal coordinates can make an integer distance slightly too large.
    return np.ceil(cdist(points, points).round(8)).astype(np.int64)


def _nearest(costs: Ints, count: int) -> Bools:
    """Ties go to the earlier node, so the links do not depend on the seed."""
    apart = costs.copy()
    np.fill_diagonal(apart, -1)  # so that each node comes first in its own row
    nearest = apart.argsort(axis=1, kind="stable")[:, 1 : count + 1]
    links = np.zeros(costs.shape, bool)
    np.put_along_axis(links, nearest, True, axis=1)
    return links | links.T
