"""Distances between nodes. If a graph is `geographic`, `pos` is longitude and latitude."""

from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Floats

EARTH_KM = 6371.0088  # the mean radius
MOST_SITES = 3000  # all pairs of these are 4.5 million links


def positions(graph: nx.Graph) -> dict[Hashable, Any]:
    """The first two coordinates of each node that has them."""
    return {v: data["pos"][:2] for v, data in graph.nodes.items() if data.get("pos") is not None}


def link_distances(graph: nx.Graph, links: Sequence[tuple[Hashable, Hashable]]) -> list[float]:
    """Great-circle km, or plain distances."""
    ends = [[graph.nodes[node]["pos"][:2] for node in link] for link in links]
    places = np.array(ends, float).reshape(-1, 2, 2)
    return _distances(graph, places[:, 0], places[:, 1]).tolist()


def add_candidates(graph: nx.Graph, **attributes: Any) -> None:
    """Link each pair of nodes with coordinates that is not linked yet, at its distance."""
    nodes = [node for node, data in graph.nodes.items() if data.get("pos") is not None]
    if len(nodes) > MOST_SITES:
        raise InputError(
            f"all pairs of {len(nodes):,} sites are too many candidates (the limit is "
            f"{MOST_SITES:,} sites); list the candidate links"
        )
    try:
        places = np.array([graph.nodes[node]["pos"][:2] for node in nodes], float)
    except (TypeError, ValueError):
        raise InputError("each pos must be a pair of numbers") from None
    for k, u in enumerate(nodes):
        known, costs = set(graph[u]), _distances(graph, places[k : k + 1], places[k + 1 :]).tolist()
        graph.add_edges_from(
            (u, v, {"cost": cost, **attributes})
            for v, cost in zip(nodes[k + 1 :], costs, strict=True)
            if v not in known
        )


def _distances(graph: nx.Graph, one: Floats, other: Floats) -> Floats:
    if not graph.graph.get("geographic"):
        return np.hypot(*(one - other).T)
    east, north = np.radians(one - other).T
    widths = np.cos(np.radians(one[:, 1])) * np.cos(np.radians(other[:, 1]))
    haversine = np.sin(north / 2) ** 2 + widths * np.sin(east / 2) ** 2
    kilometres: Floats = 2 * EARTH_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return kilometres
