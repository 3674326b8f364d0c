"""The graphs of Fortz and Labbé (2002): complete, with rounded distances as costs."""

import math
from typing import NamedTuple

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.lab.generators.networks import real_network
from survnet.lab.generators.points import complete_graph, random_points, scalable_random_points

SIDE = 250
DENSITY = 50 / 250**2  # sites for each unit of area, as in the paper's largest graphs


class StandIn(NamedTuple):
    belgacom_nodes: int  # the size of the paper's network that it stands in for
    extent: int  # the longer side of its map


# K means the same on two networks only if they have the same scale. So each extent is the
# integer at which the optimum for K = 500 comes nearest to that of the paper's Table 2. The
# comments give both optima.
STAND_INS = {
    "polska": StandIn(12, extent=146),  # 495 for 496
    "nobel-germany": StandIn(17, extent=190),  # 685 for 689
    "nobel-eu": StandIn(30, extent=171),  # 844 for 844
    "germany50": StandIn(52, extent=200),  # 1,055 for 1,053
}


def random_sites(nodes: int, seed: int) -> nx.Graph:
    return random_points(nodes, seed, SIDE)


def real_sites(key: str) -> nx.Graph:
    """The sites of any real network, on a map as large as that of the random sites."""
    return sites_on_a_map(key, SIDE)


def scaled_sites(name: str) -> nx.Graph:
    """The stand-in for one of Belgacom's networks."""
    if name not in STAND_INS:
        raise InputError(f"no stand-in is called {name!r}; there are {', '.join(STAND_INS)}")
    return sites_on_a_map(f"sndlib/{name}", STAND_INS[name].extent)


def sites_on_a_map(key: str, extent: int) -> nx.Graph:
    """The sites of a real network, on a flat map whose longer side is `extent`."""
    real = real_network(key)
    points = np.array([real.nodes[node]["pos"] for node in real])
    points[:, 0] *= math.cos(math.radians(points[:, 1].mean()))
    points = (points - points.min(axis=0)) * extent / np.ptp(points, axis=0).max()
    return complete_graph(dict(zip(real, points.round(2).tolist(), strict=True)))


def scaling(nodes: int, seed: int) -> nx.Graph:
    return scalable_random_points(nodes, seed, round(math.sqrt(nodes / DENSITY)))
