"""The graphs of Fortz and Labbé (2002): complete, with rounded distances as costs."""

import math
from itertools import combinations

import networkx as nx
import numpy as np

from survnet.lab.generators.networks import real_network
from survnet.lab.generators.points import random_points, sites_at_any_size

SIDE = 250
DENSITY = 50 / 250**2  # sites for each unit of area, as in the paper's largest graphs
EXTENT = 250  # the longer side of a real network, so that the paper's values of K suit it


def random_sites(nodes: int, seed: int) -> nx.Graph:
    return random_points(nodes, seed, SIDE)


def real_sites(key: str) -> nx.Graph:
    """A stand-in for Belgacom's networks: the sites of a real one, on a flat map of like size."""
    real = real_network(key)
    places = np.array([real.nodes[node]["pos"] for node in real])
    places[:, 0] *= math.cos(math.radians(places[:, 1].mean()))
    places = (places - places.min(axis=0)) * EXTENT / np.ptp(places, axis=0).max()
    place = dict(zip(real, places.round(2).tolist(), strict=True))
    graph: nx.Graph = nx.Graph()
    graph.add_nodes_from((node, {"pos": place[node]}) for node in real)
    for u, v in combinations(real, 2):
        graph.add_edge(u, v, cost=int(math.dist(place[u], place[v]) + 0.5))
    return graph


def scaling(nodes: int, seed: int) -> nx.Graph:
    return sites_at_any_size(nodes, seed, round(math.sqrt(nodes / DENSITY)))
