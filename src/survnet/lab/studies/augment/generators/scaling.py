"""A family that can be made at any size."""

import networkx as nx

from survnet.lab.generators.points import sites_at_any_size


def scaling(nodes: int, seed: int) -> nx.Graph:
    graph = sites_at_any_size(nodes, seed, 100_000)
    for _, _, data in nx.minimum_spanning_edges(graph, weight="cost"):
        data["existing"] = True
    return graph
