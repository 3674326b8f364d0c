"""The family of the scaling runs: random points, whose minimum spanning tree exists already."""

import networkx as nx

from survnet.lab.generators.points import scalable_random_points


def scaling(nodes: int, seed: int) -> nx.Graph:
    graph = scalable_random_points(nodes, seed, 100_000)
    for _, _, data in nx.minimum_spanning_edges(graph, weight="cost"):
        data["existing"] = True
    return graph
