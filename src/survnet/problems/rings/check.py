"""Judges a network from the problem's definition. Shares no code with the models."""

import math

import networkx as nx

from survnet.errors import InputError, InvalidDesignError
from survnet.problems.checking import distinct_links, require_no_cut_vertex, total
from survnet.problems.definition import Design


def check_rings(graph: nx.Graph, design: Design, max_ring: float | None = None) -> float:
    """The cost of the links, if they survive any node's failure and each lies on a short ring."""
    if max_ring is None:
        raise InputError("rings needs the longest ring allowed: --max-ring, or max_ring in Python")
    network = distinct_links(graph, design.edges)
    network.add_nodes_from(graph)
    if len(network) < 3:
        raise InvalidDesignError("a ring needs three nodes")
    require_no_cut_vertex(network)
    for u, v, data in network.edges(data=True):
        length = graph[u][v].get("length")
        data["length"] = float(graph[u][v]["cost"] if length is None else length)
    for u, v in list(network.edges):
        length = network[u][v]["length"]
        network[u][v]["length"] = math.inf
        ring = length + nx.bidirectional_dijkstra(network, u, v, "length")[0]
        network[u][v]["length"] = length
        if ring > float(max_ring) * (1 + 1.001e-9):
            raise InvalidDesignError(
                f"if link {u!r}-{v!r} fails, its shortest ring has length {ring:.12g}, "
                f"above {max_ring:.12g}"
            )
    return total(graph[u][v]["cost"] for u, v in network.edges)
