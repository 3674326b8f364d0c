"""The instance families of Chimani, Kandyba, Ljubić and Mutzel (2010), made from their description.

Each graph has `cost`, `requirement`, `prize` and a `root`, and so serves all four problems.
"""

import math
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Floats
from survnet.io import read_graph
from survnet.io.formats.tsplib import read_tsplib_arrays
from survnet.lab.generators.matrices import triangulation
from survnet.lab.generators.points import random_coordinates
from survnet.lab.generators.roots import with_root
from survnet.runtime.files import FilePath

GRID_COSTS = {"wide": (1, 100), "narrow": (50, 100)}


def grid(side: int, costs: str, seed: int, plus: bool = False) -> nx.Graph:
    """The paper's family Grid, or with `plus` Grid+.

    In Grid, 5 to 13 customers need one path and 3 to 8 need two. In Grid+, each kind is 10% of the
    nodes.
    """
    if costs not in GRID_COSTS or side < 5:
        raise InputError(f"a grid needs a side of 5 or more, and costs {' or '.join(GRID_COSTS)}")
    rng = np.random.default_rng(seed)
    graph = nx.convert_node_labels_to_integers(
        nx.grid_2d_graph(side, side), 1, label_attribute="pos"
    )
    drawn = rng.integers(*GRID_COSTS[costs], graph.size(), endpoint=True).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, drawn, strict=True)), "cost")
    if plus:
        single = double = len(graph) // 10
    else:
        single, double = rng.integers(low=(5, 3), high=(13, 8), endpoint=True).tolist()
    return _with_customers(graph, single, double, rng)


def streets(nodes: int, links: int, seed: int, plus: bool = False) -> nx.Graph:
    """A stand-in for the Cologne graphs: a triangulation without its longest links.

    The graph depends on its size alone. `seed` draws 3 to 6 customers that need one path and 2 to 3
    that need two. With `plus`, each kind is 10% of the nodes.
    """
    points = np.array(random_coordinates(nodes, nodes, side=10 * nodes), float)
    graph = _triangulated(list(range(1, nodes + 1)), points)
    for u, v, _ in sorted(graph.edges(data="cost"), key=lambda link: -link[2]):
        if graph.size() > links and min(graph.degree[u], graph.degree[v]) > 3:
            graph.remove_edge(u, v)
    rng = np.random.default_rng(seed)
    if plus:
        single = double = nodes // 10
    else:
        single, double = rng.integers(low=(3, 2), high=(6, 3), endpoint=True).tolist()
    return _with_customers(graph, single, double, rng)


def pcst_plus(path: FilePath, seed: int) -> nx.Graph:
    """PCSTLib+: a third of the file's customers need two paths, which they may not have."""
    graph = read_graph(path)
    customers = [node for node, data in graph.nodes.items() if data.get("requirement")]
    order = np.random.default_rng(seed).permutation(len(customers))
    for index in order[: round(len(customers) / 3)]:
        graph.nodes[customers[index]]["requirement"] = 2
    return with_root(graph)


def tsplib_plus(path: FilePath, seed: int) -> nx.Graph:
    """TSPLIB+: the points' Delaunay triangulation, where 25% need one path and 10% need two."""
    file = read_tsplib_arrays(path)
    if file.coordinates is None:
        raise InputError(f"{path}: a Delaunay triangulation needs points in the plane")
    graph = _triangulated(file.nodes, file.coordinates)
    return _with_customers(graph, len(graph) // 4, len(graph) // 10, np.random.default_rng(seed))


def _triangulated(nodes: list[int], points: Floats) -> nx.Graph:
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from(
        (node, {"pos": pos}) for node, pos in zip(nodes, points.tolist(), strict=True)
    )
    for u, v in np.argwhere(np.triu(triangulation(points))).tolist():
        graph.add_edge(nodes[u], nodes[v], cost=int(math.dist(points[u], points[v]) + 0.5))
    return graph


def _with_customers(
    graph: nx.Graph, single: int, double: int, rng: np.random.Generator
) -> nx.Graph:
    """Draw, in the largest block, `single` customers that need one path and `double` that need two.

    A prize is up to about three times the distance to the nearest other customer, for each path.
    """
    blocks: list[Any] = list(nx.biconnected_components(graph))
    block = sorted(max(blocks, key=len))
    customers = rng.choice(block, single + double, replace=False).tolist()
    mean_cost = graph.size("cost") / graph.size()
    distance = mean_cost * math.sqrt(len(graph) / len(customers)) / 2
    nx.set_node_attributes(graph, 0, "requirement")
    for node, need in zip(customers, [1] * single + [2] * double, strict=True):
        prize = math.ceil(3 * need * distance * rng.random())
        graph.nodes[node].update(requirement=need, prize=prize)
    return with_root(graph)


def scaling(nodes: int, seed: int) -> nx.Graph:
    return grid(side=round(math.sqrt(nodes)), costs="wide", plus=False, seed=seed)
