"""The paper takes its graphs from TSPLIB. This family stands in for them at any size."""

import networkx as nx

from survnet.lab.generators.points import sites_at_any_size


def scaling(nodes: int, seed: int) -> nx.Graph:
    return sites_at_any_size(nodes, seed, 1000)
