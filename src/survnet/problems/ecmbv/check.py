"""Judges a network from the problem's definition. Shares no code with the models."""

import networkx as nx

from survnet.errors import InvalidDesignError
from survnet.problems.checking import distinct_links, require_connected
from survnet.problems.definition import Design


def check_network(graph: nx.Graph, design: Design) -> float:
    """The number of branch vertices, if the links span the graph and survive any one's failure."""
    network = distinct_links(graph, design.edges)
    network.add_nodes_from(graph)
    require_connected(network)
    for u, v in nx.bridges(network):
        raise InvalidDesignError(f"the failure of link {u!r}-{v!r} splits the network")
    return sum(network.degree[node] > 2 for node in network)
