"""What a network's coordinates are: degrees, a map projection's, or those of a plane."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Floats
from survnet.graph.geometry import distances, positions
from survnet.io.links import on_earth
from survnet.io.options import Reading
from survnet.runtime.files import excerpt

AGREEMENT = 0.02  # relative: coordinates are rounded, and programs differ in the Earth's radius
SAMPLE = 2000  # links whose values are compared with their ends' distance
OPEN_SEA = 4  # degrees: there is no land this near to latitude 0 and longitude 0
FAR_OFF = 10  # times the extent of the other sites


def state_crs(name: Any, reading: Reading) -> None:
    """Note the coordinate reference system that a file names. The user's word comes first."""
    if reading.coordinates == "plane":
        return
    import pyproj  # slow to import

    try:
        crs = pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        if reading.coordinates:
            return
        raise InputError(
            f"the coordinate system {excerpt(str(name))!r} is not known; give --coordinates "
            "degrees or --coordinates plane"
        ) from None
    if crs.is_geographic or crs.is_projected:
        if crs.geodetic_crs and not crs.geodetic_crs.name.lower().startswith("undefined"):
            reading.account.crs = pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)
    elif crs.axis_info and not crs.name.lower().startswith("undefined"):  # a local grid
        reading.account.km_in_plane = crs.axis_info[0].unit_conversion_factor / 1000


def in_degrees(places: Floats, reading: Reading) -> Floats:
    """Longitude and latitude, from the coordinates of the system that `state_crs` noted."""
    degrees = np.c_[reading.account.crs.transform(places[:, 0], places[:, 1])]
    for place, converted in zip(places.tolist(), degrees.tolist(), strict=True):
        if not on_earth(converted):
            raise InputError(
                f"{tuple(place)} is not on Earth in the file's coordinate system; mend it, or give "
                "--coordinates plane"
            )
    return degrees


def apply_crs(graph: nx.Graph, reading: Reading) -> None:
    """Bare x and y are in the coordinate system that the network's file names."""
    places = positions(graph)
    if places and reading.account.crs and not graph.graph.get("geographic"):
        degrees = in_degrees(np.array(list(places.values()), float), reading).tolist()
        nx.set_node_attributes(graph, dict(zip(places, map(tuple, degrees), strict=True)), "pos")
        graph.graph["geographic"] = True


def settle_coordinates(graph: nx.Graph, reading: Reading) -> None:
    """Bare coordinates are degrees if the user says so, or if the links' lengths show it."""
    if reading.coordinates == "degrees":
        for node, place in positions(graph).items():
            if not on_earth(place):
                raise InputError(f"{node!r} is at {tuple(place)}, which is not on Earth")
        graph.graph["geographic"] = True
    elif reading.coordinates == "plane":
        graph.graph.update(geographic=False, projected=True)
    elif reading.km_in_plane and not graph.graph.get("geographic"):
        graph.graph["projected"] = True
    elif not (reading.account.complete or reading.account.lengths_are_drawn) and _fit_on_earth(
        graph, reading
    ):
        if abs(ratio_to_distance(graph, "length", geographic=True) - 1) < AGREEMENT:
            graph.graph["geographic"] = True
        elif abs(ratio_to_distance(graph, "length", geographic=False) - 1) < AGREEMENT:
            reading.account.is_plane = True


def could_be_degrees(graph: nx.Graph, reading: Reading) -> bool:
    """Whether nothing says what the coordinates are, and real sites could lie there."""
    return _fit_on_earth(graph, reading) and not _is_drawing(list(positions(graph).values()))


def is_placeholder(others: Sequence[Any], geographic: bool) -> bool:
    """Whether 0, 0 stands for an unknown place, beside sites at these `others`."""
    if len(others) < 2:
        return False
    if geographic:
        return not _is_drawing(others)
    places = np.array(others, float)
    return bool(np.hypot(*places.T).min() > FAR_OFF * np.ptp(places, axis=0).max())


def ratio_to_distance(graph: nx.Graph, attribute: str, geographic: bool | None = None) -> float:
    """The median ratio of the links' attribute to their ends' distance; NaN if none has both."""
    places = positions(graph)
    links: Any = graph.edges(data=attribute)
    measurable = (
        (*places[u], *places[v], value)
        for u, v, value in links
        if type(value) in (int, float) and value > 0 and u in places and v in places
    )
    measured = list(islice(measurable, SAMPLE))
    one, other, values = np.split(np.array(measured, float).reshape(-1, 5), [2, 4], axis=1)
    if geographic is None:
        geographic = graph.graph.get("geographic", False)
    apart = distances(one, other, geographic)
    ratios = values[apart > 0, 0] / apart[apart > 0]
    return float(np.median(ratios)) if len(ratios) else math.nan


def _fit_on_earth(graph: nx.Graph, reading: Reading) -> bool:
    if graph.graph.get("geographic") or graph.graph.get("projected") or reading.account.is_plane:
        return False
    places = positions(graph).values()
    return bool(places) and all(abs(x) <= 180 and abs(y) <= 90 for x, y in places)


def _is_drawing(places: Sequence[Any]) -> bool:
    """As degrees, a site would lie in the sea, or all would lie on a grid beside the origin."""
    array = np.array(places, float)
    reach = abs(array).max(axis=1)
    reach = reach[reach > 0]  # 0, 0 itself may be a placeholder
    if len(reach) == 0 or reach.min() <= OPEN_SEA:
        return True
    is_beside_origin = (abs(array).min(axis=0) <= np.ptp(array, axis=0).max()).all()
    return bool(is_beside_origin and (array == np.rint(array)).all())
