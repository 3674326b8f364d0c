"""The paper takes its graphs from TSPLIB. Random points replace them in the scaling runs."""

import networkx as nx

from survnet.lab.generators.points import scalable_random_points


def scaling(nodes: int, seed: int) -> nx.Graph:
    return scalable_random_points(nodes, seed, 1000)
