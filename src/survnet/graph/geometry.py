"""Distances between nodes. If a graph is `geographic`, `pos` is longitude and latitude."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Floats
from survnet.runtime.garbage import no_garbage_collection

EARTH_KM = 6371.0088  # the mean radius
MAX_SITES = 3000  # all pairs of these are 4.5 million links


def positions(graph: nx.Graph) -> dict[Hashable, Any]:
    """The first two coordinates of each node that has them."""
    return {v: data["pos"][:2] for v, data in graph.nodes(data=True) if data.get("pos") is not None}


def has_positions(graph: nx.Graph) -> bool:
    """Whether any node has coordinates."""
    return any(data.get("pos") is not None for _, data in graph.nodes(data=True))


def link_distances(graph: nx.Graph, links: Sequence[tuple[Hashable, Hashable]]) -> list[float]:
    """Great-circle distances in km if the graph is geographic, and Euclidean ones otherwise."""
    ends = [[graph.nodes[node]["pos"][:2] for node in link] for link in links]
    places = np.array(ends, float).reshape(-1, 2, 2)
    return distances(places[:, 0], places[:, 1], graph.graph.get("geographic", False)).tolist()


def add_candidates(graph: nx.Graph, **attributes: Any) -> None:
    """Link each pair of nodes with coordinates that is not linked yet, at its distance.

    A graph with a `cost_per_distance` has its distances multiplied by that. One with a
    `length_per_distance` gets lengths too.
    """
    rate = graph.graph.get("cost_per_distance", 1)
    geographic = graph.graph.get("geographic", False)
    nodes = [node for node, data in graph.nodes.items() if data.get("pos") is not None]
    if len(nodes) > MAX_SITES:
        raise InputError(
            f"all pairs of {len(nodes):,} sites are too many candidates (the limit is "
            f"{MAX_SITES:,} sites); list the candidate links"
        )
    try:
        places = np.array([graph.nodes[node]["pos"][:2] for node in nodes], float)
    except (TypeError, ValueError):
        raise InputError("each pos must be a pair of numbers") from None

    def distances_to_later_nodes(k: int) -> list[float]:
        return (rate * distances(places[k : k + 1], places[k + 1 :], geographic)).tolist()

    link_all_pairs(graph, nodes, distances_to_later_nodes, **attributes)
    if scale := graph.graph.get("length_per_distance"):
        for _, _, data in graph.edges(data=True):
            if not data.get("existing"):
                data["length"] = data["cost"] * scale / rate


@no_garbage_collection()
def link_all_pairs(
    graph: nx.Graph, nodes: Sequence[Hashable], costs: Callable[[int], list[Any]], **attributes: Any
) -> None:
    """Link each pair that is not linked yet. `costs(k)` is from node k to each later node."""
    for k, u in enumerate(nodes):
        known = set(graph[u])
        graph.add_edges_from(
            (u, v, {"cost": cost, **attributes})
            for v, cost in zip(nodes[k + 1 :], costs(k), strict=True)
            if v not in known
        )


def distances(one: Floats, other: Floats, geographic: bool) -> Floats:
    """The distances between two arrays of coordinates, row by row. A single row is broadcast."""
    return _great_circles(one, other) if geographic else np.hypot(*(one - other).T)


def _great_circles(one: Floats, other: Floats) -> Floats:
    """In km, by the haversine formula."""
    longitude_gap, latitude_gap = np.radians(one - other).T
    cosines = np.cos(np.radians(one[:, 1])) * np.cos(np.radians(other[:, 1]))
    haversine = np.sin(latitude_gap / 2) ** 2 + cosines * np.sin(longitude_gap / 2) ** 2
    kilometres: Floats = 2 * EARTH_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    return kilometres
