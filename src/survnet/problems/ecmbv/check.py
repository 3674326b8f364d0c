"""Checks a network against the problem's definition. It shares no code with the models."""

import networkx as nx

from survnet.core.checking import distinct_links, require_connected
from survnet.core.definition import Design
from survnet.errors import InvalidDesignError


def check_network(graph: nx.Graph, design: Design) -> float:
    """The number of branch vertices, if the links span the graph and are 2-edge-connected."""
    network = distinct_links(graph, design.edges)
    network.add_nodes_from(graph)
    require_connected(network)
    # A bridge is a block of one link. This finds them several times faster than nx.bridges.
    for block in nx.biconnected_component_edges(network):
        if len(block) == 1:
            u, v = block[0]
            raise InvalidDesignError(f"the failure of link {u!r}-{v!r} splits the network")
    return len([node for node, degree in network.degree if degree > 2])
