"""Checks an augmentation against the problem's definition. It shares no code with the models."""

from contextlib import suppress
from dataclasses import dataclass, field

import networkx as nx

from survnet.core.best_effort.check import require_possible_paths
from survnet.core.checking import distinct_links, require_no_cut_vertex, total
from survnet.core.definition import Design, Link
from survnet.errors import InvalidDesignError


@dataclass(frozen=True)
class Augmentation(Design):
    """A design that also lists the existing links, to spare the checker a scan of all candidates.

    The checker verifies each listed link, and scans the whole graph if they are not enough.
    """

    relies_on: list[Link] = field(default_factory=list)


def check_augment(graph: nx.Graph, design: Design) -> float:
    """The cost of the added links, if with them no node's failure splits the network."""
    network, cost = _added_links(graph, design)
    if isinstance(design, Augmentation):
        network.add_edges_from(link for link in design.relies_on if _exists(graph, *link))
        if nx.is_biconnected(network):
            return cost
    network.add_edges_from(_existing_links(graph))
    require_no_cut_vertex(network)
    return cost


def check_best_effort(graph: nx.Graph, design: Design) -> float:
    """The cost of the added links, if each pair of nodes has the paths that all links give it."""
    with suppress(InvalidDesignError):  # a biconnected design needs no further check
        return check_augment(graph, design)
    network, cost = _added_links(graph, design)
    network.add_edges_from(_existing_links(graph))
    require_possible_paths(graph, network, dict.fromkeys(graph, 2), nodes_fail=True)
    return cost


def _added_links(graph: nx.Graph, design: Design) -> tuple[nx.Graph, float]:
    """All nodes with the design's links, and their cost."""
    network = distinct_links(graph, design.edges)
    for u, v in network.edges:
        if _exists(graph, u, v):
            raise InvalidDesignError(f"link {u!r}-{v!r} exists already")
    network.add_nodes_from(graph)
    return network, total(graph.get_edge_data(u, v)["cost"] for u, v in design.edges)


def _existing_links(graph: nx.Graph) -> list[Link]:
    return [(u, v) for u, v, data in graph.edges(data=True) if data.get("existing")]


def _exists(graph: nx.Graph, u: object, v: object) -> bool:
    """Whether the graph has the link, and marks it as existing."""
    return bool(graph.get_edge_data(u, v, default={}).get("existing"))
