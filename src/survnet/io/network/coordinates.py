"""Deciding whether coordinates are degrees, projected coordinates or plane coordinates."""

import math
from collections.abc import Sequence
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError, excerpt
from survnet.graph.arrays import Floats
from survnet.graph.geometry import distances, positions
from survnet.io.options import ReadContext

# A relative tolerance, since coordinates are rounded and programs differ in the Earth's radius.
DISTANCE_TOLERANCE = 0.02
SAMPLE = 2000  # links whose values are compared with their ends' distance
OPEN_SEA_DEGREES = 4  # there is no land this near to latitude 0 and longitude 0
PLACEHOLDER_DISTANCE = 10  # (0, 0) is a placeholder at this multiple of the other sites' extent


def on_earth(point: Sequence[float]) -> bool:
    """Whether a point is a valid longitude and latitude. Some sources use longitudes up to 360."""
    return -180 <= point[0] <= 360 and abs(point[1]) <= 90


def set_crs(name: Any, context: ReadContext) -> None:
    """Record the coordinate reference system that a file names. `--coordinates` overrides it."""
    if context.coordinates == "plane":
        return
    import pyproj  # slow to import

    try:
        crs = pyproj.CRS.from_user_input(name)
    except pyproj.exceptions.CRSError:
        if context.coordinates:
            return
        raise InputError(
            f"the coordinate system {excerpt(str(name))!r} is not known; give --coordinates "
            "degrees or --coordinates plane"
        ) from None
    if crs.is_geographic or crs.is_projected:
        if crs.geodetic_crs and not crs.geodetic_crs.name.lower().startswith("undefined"):
            context.state.crs = pyproj.Transformer.from_crs(crs, "OGC:CRS84", always_xy=True)
    elif crs.axis_info and not crs.name.lower().startswith("undefined"):  # a local grid
        context.state.km_per_plane_unit = crs.axis_info[0].unit_conversion_factor / 1000


def in_degrees(points: Floats, context: ReadContext) -> Floats:
    """Convert points from the system that `set_crs` recorded to longitude and latitude."""
    degrees = np.c_[context.state.crs.transform(points[:, 0], points[:, 1])]
    for point, converted in zip(points.tolist(), degrees.tolist(), strict=True):
        if not on_earth(converted):
            raise InputError(
                f"{tuple(point)} is not on Earth in the file's coordinate system; correct it, or "
                "give --coordinates plane"
            )
    return degrees


def apply_crs(graph: nx.Graph, context: ReadContext) -> None:
    """Convert the nodes' x and y to degrees, if the network's file names a coordinate system."""
    if context.state.crs and not graph.graph.get("geographic") and (points := positions(graph)):
        degrees = in_degrees(np.array(list(points.values()), float), context).tolist()
        nx.set_node_attributes(graph, dict(zip(points, map(tuple, degrees), strict=True)), "pos")
        graph.graph["geographic"] = True


def infer_coordinate_type(graph: nx.Graph, context: ReadContext) -> None:
    """Mark x and y as degrees or as plane, if an option or the links' lengths show which."""
    if context.coordinates == "degrees":
        for node, point in positions(graph).items():
            if not on_earth(point):
                raise InputError(f"{node!r} is at {tuple(point)}, which is not on Earth")
        graph.graph["geographic"] = True
    elif context.coordinates == "plane":
        graph.graph.update(geographic=False, projected=True)
    elif context.km_per_plane_unit and not graph.graph.get("geographic"):
        graph.graph["projected"] = True
    elif not (
        context.state.fully_specified or context.state.lengths_from_geometry
    ) and _fit_on_earth(graph, context):
        if abs(ratio_to_distance(graph, "length", geographic=True) - 1) < DISTANCE_TOLERANCE:
            graph.graph["geographic"] = True
        elif abs(ratio_to_distance(graph, "length", geographic=False) - 1) < DISTANCE_TOLERANCE:
            context.state.is_plane = True


def could_be_degrees(graph: nx.Graph, context: ReadContext) -> bool:
    """Whether the type of the coordinates is unknown, and they are plausible as degrees."""
    return _fit_on_earth(graph, context) and not _is_schematic(list(positions(graph).values()))


def is_placeholder(others: Sequence[Any], geographic: bool) -> bool:
    """Whether (0, 0) stands for an unknown position, given the positions of the `others`."""
    if len(others) < 2:
        return False
    if geographic:
        return not _is_schematic(others)
    points = np.array(others, float)
    return bool(np.hypot(*points.T).min() > PLACEHOLDER_DISTANCE * np.ptp(points, axis=0).max())


def ratio_to_distance(graph: nx.Graph, attribute: str, geographic: bool | None = None) -> float:
    """The median ratio of the links' attribute to their ends' distance; NaN if none has both."""
    points = positions(graph)
    links: Any = graph.edges(data=attribute) if points else ()
    measurable = (
        (*points[u], *points[v], value)
        for u, v, value in links
        if type(value) in (int, float) and value > 0 and u in points and v in points
    )
    measured = list(islice(measurable, SAMPLE))
    one, other, values = np.split(np.array(measured, float).reshape(-1, 5), [2, 4], axis=1)
    if geographic is None:
        geographic = graph.graph.get("geographic", False)
    distance = distances(one, other, geographic)
    ratios = values[distance > 0, 0] / distance[distance > 0]
    return float(np.median(ratios)) if len(ratios) else math.nan


def _fit_on_earth(graph: nx.Graph, context: ReadContext) -> bool:
    if graph.graph.get("geographic") or graph.graph.get("projected") or context.state.is_plane:
        return False
    points = positions(graph).values()
    return bool(points) and all(abs(x) <= 180 and abs(y) <= 90 for x, y in points)


def _is_schematic(points: Sequence[Any]) -> bool:
    """Whether the points are implausible as degrees: at sea, or integers close to the origin."""
    array = np.array(points, float)
    reach = abs(array).max(axis=1)
    reach = reach[reach > 0]  # 0, 0 itself may be a placeholder
    if len(reach) == 0 or reach.min() <= OPEN_SEA_DEGREES:
        return True
    is_beside_origin = (abs(array).min(axis=0) <= np.ptp(array, axis=0).max()).all()
    return bool(is_beside_origin and (array == np.rint(array)).all())
