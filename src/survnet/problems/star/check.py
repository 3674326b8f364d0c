"""Checks a star design against the problem's definition. It shares no code with the models.

Each checker returns the design's cost or raises `InvalidDesignError`.
"""

from collections import Counter
from collections.abc import Hashable
from typing import Any

import networkx as nx

from survnet.core.checking import distinct_links, known_links, star_link_cost, total
from survnet.core.definition import Design, Link
from survnet.errors import InvalidDesignError


def check_star(
    graph: nx.Graph, design: Design, alpha: float | None = None, root: Hashable | None = None
) -> float:
    """The backbone is 2-vertex-connected, with any `root`, and each other node has a link to it."""
    backbone = _backbone(graph, design)
    if root is not None and root not in backbone:
        raise InvalidDesignError(f"the depot {root!r} is not on the backbone")
    return _cost(graph, backbone, _access_links(graph, design, backbone), alpha)


def check_ring_star(
    graph: nx.Graph, design: Design, alpha: float | None = None, root: Hashable | None = None
) -> float:
    """A star whose backbone is a cycle. The free ring-star is that without a `root`."""
    cost = check_star(graph, design, alpha, root)
    for hub, degree in Counter(node for link in design.edges for node in link).items():
        if degree != 2:
            raise InvalidDesignError(f"the backbone is not a ring: hub {hub!r} has {degree} links")
    return cost


def _backbone(graph: nx.Graph, design: Design) -> nx.Graph:
    """The backbone, if it is 2-vertex-connected and its nodes are the listed hubs."""
    backbone = distinct_links(graph, design.edges, "backbone link")
    if len(backbone) < 3:
        raise InvalidDesignError(f"the backbone needs at least 3 hubs, but has {len(backbone)}")
    if Counter(_detail(design, "hubs")) != Counter(list(backbone)):
        raise InvalidDesignError("the hubs listed are not the backbone's nodes, once each")
    if not nx.is_connected(backbone):
        raise InvalidDesignError("the backbone is not connected")
    for hub in nx.articulation_points(backbone):
        raise InvalidDesignError(f"the backbone falls apart without hub {hub!r}")
    return backbone


def _access_links(graph: nx.Graph, design: Design, backbone: nx.Graph) -> list[Link]:
    """The access links, if each terminal has exactly one and it leads to a hub."""
    links = known_links(graph, _detail(design, "access"), "access link")
    for terminal, hub in links:
        if terminal in backbone:
            raise InvalidDesignError(f"hub {terminal!r} has an access link of its own")
        if hub not in backbone:
            raise InvalidDesignError(f"terminal {terminal!r} is attached to {hub!r}, not to a hub")
    attached = Counter(terminal for terminal, _ in links)
    for node in graph:
        if node not in backbone and attached[node] != 1:
            raise InvalidDesignError(f"terminal {node!r} has {attached[node]} access links, not 1")
    return links


def _detail(design: Design, name: str) -> Any:
    if name not in design.details:
        raise InvalidDesignError(f"the design does not list its {name}")
    return design.details[name]


def _cost(graph: nx.Graph, backbone: nx.Graph, access: list[Link], alpha: float | None) -> float:
    terms = [star_link_cost(graph[u][v], False, alpha) for u, v in backbone.edges]
    for u, v in access:
        if alpha is None and graph[u][v].get("access_cost") is None:
            raise InvalidDesignError(f"access link {u!r}-{v!r} has no access_cost")
        terms.append(star_link_cost(graph[u][v], True, alpha))
    hub_costs = [graph.nodes[hub].get("hub_cost") or 0 for hub in backbone]
    return total([*terms, *hub_costs])
