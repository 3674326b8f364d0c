"""Judges an augmentation from the problem's definition. Shares no code with the models."""

import networkx as nx

from survnet.errors import InvalidDesignError
from survnet.problems.checking import distinct_links, require_no_cut_vertex, total
from survnet.problems.definition import Design


def check_augment(graph: nx.Graph, design: Design) -> float:
    """The cost of the added links, if with them no node's failure splits the network."""
    added = distinct_links(graph, design.edges)
    for u, v in added.edges:
        if graph[u][v].get("existing"):
            raise InvalidDesignError(f"link {u!r}-{v!r} exists already")
    network = added.copy()
    network.add_nodes_from(graph)
    network.add_edges_from(link for link in graph.edges if graph.edges[link].get("existing"))
    require_no_cut_vertex(network)
    return total(graph[u][v]["cost"] for u, v in added.edges)
