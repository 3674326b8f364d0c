"""TSPLIB files: symmetric distances (TSP) as arrays or a complete graph, and graphs (HCP)."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

import networkx as nx
import numpy as np

from survnet.errors import InputError, error_context
from survnet.graph.arrays import Floats, Ints
from survnet.graph.geometry import link_all_pairs
from survnet.io.formats.tsplib_edges import listed_graph
from survnet.io.formats.tsplib_syntax import Parts, Section, split_parts
from survnet.io.formats.tsplib_weights import LAYOUTS, METRICS, decimal_degrees
from survnet.io.limits import MAX_NODES
from survnet.io.text import LATIN_1, decode, read_unpacked
from survnet.runtime.files import FilePath

MAX_GRAPH_NODES = 3_000  # a complete networkx graph of this size takes over 1 GB
MAX_ARRAY_NODES = 10_000  # the matrix takes 800 MB

_SECTIONS = {
    "TSP": ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"),
    "HCP": ("EDGE_DATA_SECTION", "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"),
}
_OTHER_TYPES = {
    "ATSP": "the asymmetric travelling salesman problem",
    "SOP": "the sequential ordering problem",
    "CVRP": "the capacitated vehicle routing problem",
    "GTSP": "the generalised travelling salesman problem",
    "TOUR": "a tour, not a network",
}

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class TsplibArrays:
    """A TSPLIB instance. Row k of every array belongs to `nodes[k]`.

    Attributes:
        nodes: The file's node numbers, in file order.
        weight_type: The file's EDGE_WEIGHT_TYPE, such as EUC_2D or EXPLICIT.
        coordinates: NODE_COORD_SECTION as written, or None.
        positions: (x, y) for drawing, or None: the display data, else the first two coordinates.
            GEO coordinates become (longitude, latitude) in decimal degrees.
        distances: Symmetric, with a zero diagonal.
    """

    name: str
    nodes: list[int]
    weight_type: str
    coordinates: Floats | None
    positions: Floats | None
    distances: Ints


def read_tsplib_arrays(path: FilePath) -> TsplibArrays:
    """Read a file without building its complete graph. Raises `InputError`."""
    with error_context(path):
        parts = split_parts(decode(read_unpacked(path), LATIN_1))
        if _checked_type(parts) != "TSP":
            raise parts.error("TYPE", "only a file of type TSP has distances")
        return _arrays(parts, MAX_ARRAY_NODES)


def parse_tsplib(
    data: bytes, check_nodes: Callable[[int], None] = lambda _: None, encoding: str | None = None
) -> nx.Graph:
    """A TSP gives the complete graph, with integer costs, and an HCP the links that it lists.

    Nodes have a `pos` where the file has one. A TSP's `root` is the depot, by convention node 1.
    """
    parts = split_parts(decode(data, encoding or LATIN_1))
    if _checked_type(parts) == "HCP":
        return _sparse_graph(parts)
    arrays = _arrays(parts, MAX_GRAPH_NODES)
    nodes = arrays.nodes
    check_nodes(len(nodes))
    graph: nx.Graph = nx.Graph(name=arrays.name, root=1 if 1 in nodes else nodes[0])
    graph.add_nodes_from(nodes)
    if arrays.positions is not None:
        for node, position in zip(nodes, arrays.positions.tolist(), strict=True):
            graph.nodes[node]["pos"] = tuple(position)
    link_all_pairs(graph, nodes, lambda k: arrays.distances[k, k + 1 :].tolist())
    return graph


def _checked_type(parts: Parts) -> str:
    """TSP or HCP, once every entry and section is known to belong to that type."""
    implied = "HCP" if "EDGE_DATA_SECTION" in parts.sections else "TSP"
    kind = parts.word("TYPE") if "TYPE" in parts.entries else implied
    if kind not in _SECTIONS:
        other = _OTHER_TYPES.get(kind, "another problem")
        raise parts.error("TYPE", f"that is {other}, and of TSPLIB only TSP and HCP are read")
    for name, section in parts.sections.items():
        if name.startswith("FIXED_EDGES"):
            logger.warning("%s is not used: it applies to tours, not to network designs.", name)
        elif name not in _SECTIONS[kind]:
            raise InputError(f"line {section.start}: {name} is not supported in a TSPLIB {kind}")
    parts.refuse_unknown_entries()
    return kind


def _sparse_graph(parts: Parts) -> nx.Graph:
    graph = listed_graph(parts, _dimension(parts, MAX_NODES))
    graph.name = parts.entries.get("NAME", (0, ""))[1]
    for name in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        if name in parts.sections:
            points = _points_of(list(graph), parts.section(name), 2).tolist()
            nx.set_node_attributes(graph, dict(enumerate(map(tuple, points), 1)), "pos")
    return graph


def _arrays(parts: Parts, max_nodes: int) -> TsplibArrays:
    n = _dimension(parts, max_nodes)
    weight_type = parts.word("EDGE_WEIGHT_TYPE")
    if weight_type != "EXPLICIT" and weight_type not in METRICS:
        raise parts.error("EDGE_WEIGHT_TYPE", f"choose from EXPLICIT, {', '.join(METRICS)}")
    if weight_type != "EXPLICIT" and "EDGE_WEIGHT_SECTION" in parts.sections:
        raise parts.error("EDGE_WEIGHT_TYPE", "with an EDGE_WEIGHT_SECTION it must be EXPLICIT")

    if weight_type == "EXPLICIT":
        nodes, coordinates = list(range(1, n + 1)), None
        distances = _listed_distances(parts, n)
        if "NODE_COORD_SECTION" in parts.sections:
            axes = 3 if _has_three_axes(parts) else 2
            coordinates = _points_of(nodes, parts.section("NODE_COORD_SECTION"), axes)
    else:
        metric = METRICS[weight_type]
        points = _points(parts.section("NODE_COORD_SECTION"), n, metric.axes)
        nodes, coordinates = list(points), np.array(list(points.values()))
        distances = np.zeros((n, n), np.int64)
        for k in range(1, n):
            distances[k, :k] = distances[:k, k] = metric.distances(coordinates[k], coordinates[:k])

    positions = None if coordinates is None else coordinates[:, :2]
    if "DISPLAY_DATA_SECTION" in parts.sections:
        positions = _points_of(nodes, parts.section("DISPLAY_DATA_SECTION"), 2)
    elif positions is not None and weight_type == "GEO":
        positions = decimal_degrees(positions[:, ::-1])
    name = parts.entries.get("NAME", (0, ""))[1]
    return TsplibArrays(name, nodes, weight_type, coordinates, positions, distances)


def _dimension(parts: Parts, max_nodes: int) -> int:
    text = parts.value("DIMENSION")
    if not (text.isdecimal() and len(text) < 20 and 1 <= int(text) <= max_nodes):
        raise parts.error("DIMENSION", f"it must be a whole number from 1 to {max_nodes:,}")
    return int(text)


def _has_three_axes(parts: Parts) -> bool:
    return "NODE_COORD_TYPE" in parts.entries and parts.word("NODE_COORD_TYPE") == "THREED_COORDS"


def _points(section: Section, n: int, axes: int) -> dict[int, Floats]:
    points: dict[int, Floats] = {}
    for line, row in section.rows():
        if len(row) != 1 + axes or not row[0].is_integer():
            raise InputError(f"line {line}: expected a whole node number and {axes} coordinates")
        if int(row[0]) in points:
            raise InputError(f"line {line}: node {int(row[0])} is listed twice")
        points[int(row[0])] = row[1:]
    _check_count(section, len(points), n, f"nodes, but DIMENSION is {n}")
    return points


def _points_of(nodes: list[int], section: Section, axes: int) -> Floats:
    points = _points(section, len(nodes), axes)
    for node in nodes:
        if node not in points:
            raise InputError(f"line {section.start}: {section.name} lacks node {node}")
    return np.array([points[node] for node in nodes])


def _check_count(section: Section, found: int, needed: int, what: str) -> None:
    if found != needed:
        hint = "; is the file truncated?" if found < needed else ""
        raise InputError(f"line {section.start}: {section.name} has {found} {what}{hint}")


def _listed_distances(parts: Parts, n: int) -> Ints:
    layout = parts.word("EDGE_WEIGHT_FORMAT")
    if layout not in LAYOUTS:
        raise parts.error("EDGE_WEIGHT_FORMAT", f"choose from {', '.join(LAYOUTS)}")
    section = parts.section("EDGE_WEIGHT_SECTION")
    rows = section.rows()
    for line, row in rows:
        if len(wrong := row[(row < 0) | (row != np.floor(row))]):
            raise InputError(f"line {line}: weight {wrong[0]:.15g} is not a whole number from 0 up")
    weights = np.concatenate([np.empty(0), *(row for _, row in rows)])
    spans = [LAYOUTS[layout](i, n) for i in range(n)]
    needed = sum(map(len, spans))
    _check_count(section, len(weights), needed, f"weights, but {layout} needs {needed}")

    distances, used = np.zeros((n, n), np.int64), 0
    for i, span in enumerate(spans):
        distances[i, span.start : span.stop] = weights[used : used + len(span)]
        used += len(span)
    np.fill_diagonal(distances, 0)
    if layout != "FULL_MATRIX":
        return distances + distances.T
    if (unequal := distances != distances.T).any():
        i, j = divmod(int(unequal.argmax()), n)
        raise InputError(
            f"line {section.start}: the matrix is not symmetric: node {i + 1} to {j + 1} is "
            f"{distances[i, j]}, but {distances[j, i]} back"
        )
    return distances
