"""Whether coordinates are degrees, and what a link costs that has no cost of its own."""

import logging
from collections.abc import Hashable
from itertools import islice

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.geometry import (
    add_candidates,
    could_be_degrees,
    great_circles,
    link_distances,
    positions,
    warn_of_degrees,
)
from survnet.io.links import on_earth
from survnet.io.options import Reading

SAMPLE = 1000  # links whose lengths are compared with their ends' distance
AGREEMENT = 0.02  # relative: coordinates are rounded, and programs differ in the Earth's radius

logger = logging.getLogger(__name__)


def settle_coordinates(graph: nx.Graph, reading: Reading) -> None:
    """Bare coordinates are degrees if the user says so, or the links' lengths show it."""
    account = reading.account
    if reading.coordinates == "degrees":
        for node, place in positions(graph).items():
            if not on_earth(place):
                raise InputError(f"{node!r} is at {tuple(place)}, which is not on Earth")
        graph.graph["geographic"] = True
    elif reading.coordinates == "plane":
        graph.graph.update(geographic=False, projected=True)
    elif account.km_in_plane and not graph.graph.get("geographic"):
        graph.graph["projected"] = True
    elif not account.complete and could_be_degrees(graph) and _lengths_are_great_circles(graph):
        graph.graph["geographic"] = True
    if reading.cost_per_km:
        graph.graph["cost_per_distance"] = reading.cost_per_km * _km_in_distance(graph, reading)


def link_all_sites(graph: nx.Graph, places: dict[Hashable, str], reading: Reading) -> None:
    """`places` cites each site's row."""
    if not reading.priced:
        raise InputError(
            "this is a table of sites, with no links; name a link's ends with --column "
            "source=HEADING --column target=HEADING"
        )
    for node, data in graph.nodes.items():
        if data.get("pos") is None:
            raise InputError(
                f"{places[node]}: site {node!r} has no coordinates, so with no table of links "
                "nothing can reach it; name the columns with --column, as source=HEADING and "
                "target=HEADING, or latitude=HEADING and longitude=HEADING"
            )
    warn_of_degrees(graph)
    add_candidates(graph, existing=False)
    if rate := reading.cost_per_km:
        for _, _, data in graph.edges(data=True):
            data["length"] = data["cost"] / rate
    reading.account.all_pairs = True
    reading.account.note("rate times" if reading.cost_per_km else "priced by", "distance")


def price_links(graph: nx.Graph, reading: Reading) -> None:
    """If no link has a cost, each costs its length, else the distance between its ends."""
    account = reading.account
    places = positions(graph)
    unpriced = [link for link in graph.edges(data=True) if "cost" not in link[2]]
    placed = [link for link in unpriced if link[0] in places and link[1] in places]
    rates = [data.get("cost_per_km", reading.cost_per_km) for _, _, data in placed]
    if any(rate is not None for rate in rates):
        warn_of_degrees(graph)
        account.note("rate times", "distance")
        km = _km_in_distance(graph, reading)
        distances = link_distances(graph, [link[:2] for link in placed])
        for (_, _, data), rate, distance in zip(placed, rates, distances, strict=True):
            if rate is not None:
                data["cost"] = rate * data.setdefault("length", distance * km)
        return
    for u, v, data in unpriced:
        rate = data.get("cost_per_km", reading.cost_per_km)
        if rate is not None and not data.get("existing"):
            raise InputError(
                f"the link from {u!r} to {v!r} has a cost per km, but no length, and its ends have "
                "no coordinates; name its column with --column length=HEADING"
            )
    if len(unpriced) < graph.number_of_edges():
        return
    if measured := [data for _, _, data in unpriced if "length" in data]:
        logger.warning("No link has a cost, so each costs its length.")
        account.note("priced by", "length")
        for data in measured:
            data["cost"] = data["length"]
    elif placed:
        unit = "great-circle km" if graph.graph.get("geographic") else "the units of x and y"
        logger.warning("No link has a cost, so each costs its distance, in %s.", unit)
        warn_of_degrees(graph)
        account.note("priced by", "distance")
        distances = link_distances(graph, [link[:2] for link in placed])
        for (_, _, data), distance in zip(placed, distances, strict=True):
            data["cost"] = distance


def _km_in_distance(graph: nx.Graph, reading: Reading) -> float:
    return 1 if graph.graph.get("geographic") else reading.account.km_in_plane or 1


def _lengths_are_great_circles(graph: nx.Graph) -> bool:
    places = positions(graph)
    measured = (
        (places[u], places[v], length)
        for u, v, data in graph.edges(data=True)
        if u in places and v in places
        if isinstance(length := data.get("length"), int | float) and length > 0
    )
    if not (sample := list(islice(measured, SAMPLE))):
        return False
    one, other, lengths = (np.array(each, float) for each in zip(*sample, strict=True))
    return bool(np.median(abs(great_circles(one, other) / lengths - 1)) < AGREEMENT)
