"""Conversion of distances and lengths to km. An unknown unit raises `UnsettledError`."""

import networkx as nx

from survnet.errors import UnsettledError
from survnet.graph.geometry import positions
from survnet.io.network.coordinates import could_be_degrees, ratio_to_distance
from survnet.io.options import ReadContext

# A route in km is no shorter than its ends' distance, but for rounding, and seldom far longer. In
# miles it would be shorter, and in metres or feet a thousand times as long.
MIN_DETOUR, MAX_DETOUR = 0.95, 10
MAX_UNITLESS_KM = 100  # larger x and y with no unit are as likely to be in metres
DEGREES_OR_PLANE = (
    "x and y could be longitude and latitude, or plane coordinates; give --coordinates degrees or "
    "--coordinates plane"
)
NAME_THE_UNIT = "give --length-unit km, m, mi or ft"


def require_known_coordinates(graph: nx.Graph, context: ReadContext) -> None:
    """Raise `UnsettledError` if x and y could be either degrees or plane coordinates."""
    if not context.state.fully_specified and could_be_degrees(graph, context):
        raise UnsettledError(DEGREES_OR_PLANE)


def km_per_distance_unit(graph: nx.Graph, context: ReadContext) -> float:
    """The size in km of one unit of distance between two nodes' coordinates."""
    require_known_coordinates(graph, context)
    if graph.graph.get("geographic"):
        return 1
    if context.km_per_plane_unit:
        return context.km_per_plane_unit
    is_small = all(abs(x) <= MAX_UNITLESS_KM for xy in positions(graph).values() for x in xy)
    if not (is_small or context.state.fully_specified):
        raise UnsettledError(f"a cost per km needs the unit of x and y; {NAME_THE_UNIT}")
    return 1


def km_per_length_unit(graph: nx.Graph, context: ReadContext) -> float:
    """The size in km of one unit of the links' lengths. It is 1 unless the file suggests not."""
    state = context.state
    if state.lengths_from_geometry:
        return km_per_distance_unit(graph, context)
    if km := state.km_per_length or context.km_per_unit:
        return km
    cause = state.unclear_unit
    if graph.graph.get("geographic") or context.km_per_plane_unit:
        detour = ratio_to_distance(graph, "length") / km_per_distance_unit(graph, context)
        if detour < MIN_DETOUR or detour > MAX_DETOUR:
            cause = f"they are {detour:.4g} times their ends' distance in km"
    elif MIN_DETOUR <= ratio_to_distance(graph, "length") <= MAX_DETOUR:
        return km_per_distance_unit(graph, context)  # they are in the unit of x and y
    if cause:
        raise UnsettledError(f"the lengths may not be km, since {cause}; {NAME_THE_UNIT}")
    return 1


def length_per_distance(graph: nx.Graph, context: ReadContext) -> float:
    """The length of a new link, in the unit of the listed ones, for each unit of its distance."""
    if context.state.lengths_from_geometry:
        return 1
    km_per_length = km_per_length_unit(graph, context) if "length" in context.state.sources else 1
    return km_per_distance_unit(graph, context) / km_per_length
