"""One family for each study that can be made at any size, to see how time and memory grow."""

import math

import networkx as nx
import numpy as np
from scipy.spatial import KDTree

from survnet.generators.branch_vertices import clustered, non_hamiltonian
from survnet.generators.points import random_places, random_points
from survnet.generators.snd import grid

MOST_COMPLETE_LINKS = 2_000_000
NEIGHBOURS = 12
RING_DENSITY = 50 / 250**2  # sites for each unit of area, as in the paper's largest graphs


def star(nodes: int, seed: int) -> nx.Graph:
    return _sites(nodes, seed, 1000)


def augment(nodes: int, seed: int) -> nx.Graph:
    graph = _sites(nodes, seed, 100_000)
    for _, _, data in nx.minimum_spanning_edges(graph, weight="cost"):
        data["existing"] = True
    return graph


def snd(nodes: int, seed: int) -> nx.Graph:
    return grid(side=round(math.sqrt(nodes)), costs="wide", plus=False, seed=seed)


def gmbv(nodes: int, seed: int) -> nx.Graph:
    return clustered(max(4, nodes // 10), nodes, 3, seed)


def ecmbv(nodes: int, seed: int) -> nx.Graph:
    return non_hamiltonian(nodes // 4, nodes - nodes // 4, nodes // 12, True, seed)


def rings(nodes: int, seed: int) -> nx.Graph:
    return _sites(nodes, seed, round(math.sqrt(nodes / RING_DENSITY)))


def _sites(nodes: int, seed: int, side: int) -> nx.Graph:
    """Random points. If all pairs would be too many, only near neighbours are linked."""
    if math.comb(nodes, 2) <= MOST_COMPLETE_LINKS:
        return random_points(nodes, seed, side)
    places = np.array(random_places(nodes, seed, side))
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((v + 1, {"pos": place}) for v, place in enumerate(places.tolist()))
    distances, others = KDTree(places).query(places, range(2, NEIGHBOURS + 2))
    for v, (row, near) in enumerate(zip(distances.tolist(), others.tolist(), strict=True), 1):
        graph.add_edges_from(
            (v, w + 1, {"cost": int(d + 0.5)}) for d, w in zip(row, near, strict=True)
        )
    return graph
