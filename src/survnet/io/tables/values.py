"""The attributes of sites and links, from the columns of a table. All formats share this."""

import math
import re
from collections.abc import Hashable, Iterable
from functools import cache
from typing import Any

import networkx as nx

from survnet.errors import InputError, excerpt
from survnet.graph.geometry import positions
from survnet.io.network.builder import DUCT_COUNT
from survnet.io.network.coordinates import is_placeholder, on_earth
from survnet.io.numbers import parse_amount, parse_count, parse_number
from survnet.io.options import ReadContext
from survnet.io.tables.cells import read_column, read_degrees, read_numbers
from survnet.io.tables.columns import END_AXES, MappedTable
from survnet.io.tables.headings import NO_UNIT, canonical, km_per_unit, words
from survnet.io.tables.status import Status, is_flag, parse_flag

Point = tuple[float, float]

# A point as WKT, or as the GeoJSON in pandapower's column `geo`.
POINT = re.compile(r'(?:POINT ?Z? ?\(|"coordinates": ?\[) ?([-+.\deE]+)[, ]+([-+.\deE]+)', re.I)
# Two rows may disagree on a site's position by this share of the link's distance.
SAME_SITE = 0.1
PROJECTED = re.compile("easting|utm|rechtswert")


def site_values(graph: nx.Graph, mapped: MappedTable, context: ReadContext) -> list[dict[str, Any]]:
    """The attributes of each row's site. If the table has coordinates, the graph's are removed."""
    values: dict[str, list[Any]] = {
        role: read_numbers(mapped, role, parse_amount)
        for role in ("prize", "hub_cost")
        if role in mapped.roles
    }
    requirements = mapped.columns.get("requirement", ())
    if any(isinstance(cell, str) and cell.isalpha() and is_flag(cell) for cell in requirements):
        flags = read_column(mapped, "requirement", lambda cell, role: parse_flag(str(cell), role))
        values["requirement"] = [1 + is_protected for is_protected in flags]
    elif requirements:
        values["requirement"] = read_numbers(mapped, "requirement", _requirement)
    if "cluster" in mapped.roles:
        values["cluster"] = read_column(mapped, "cluster", lambda cell, _: str(cell) or None)
    if points := _coordinates(graph, mapped, context):
        for _, data in graph.nodes(data=True):
            data.pop("pos", None)
        values["pos"] = points
    if context.requirement is not None and "requirement" in values:
        requirements = values["requirement"]
        values["requirement"] = [
            context.requirement if each is None else each for each in requirements
        ]
    return _by_row(values, len(mapped.table.rows))


def link_values(mapped: MappedTable, context: ReadContext) -> list[dict[str, Any]]:
    """The attributes of each row's link. `network.default_costs` fills in missing costs later."""
    state = context.state
    values: dict[str, list[Any]] = {}
    for role in ("cost", "length", "access_cost", "cost_per_km"):
        if context.needs_costs and role in mapped.roles:
            values[role] = read_numbers(mapped, role, parse_amount)
            state.note(role, mapped.heading(role))
    if km := _km(mapped, "cost_per_km"):
        values["cost_per_km"] = [rate and rate / km for rate in values.get("cost_per_km", ())]
    if "length" in mapped.roles:
        state.km_per_length = length_unit(mapped, context) or state.km_per_length
    if "count" in mapped.roles:
        values[DUCT_COUNT] = read_numbers(mapped, "count", parse_count)
    if "existing" in mapped.roles:
        heading = mapped.heading("existing")
        status = Status(heading, mapped.columns["existing"], context.existing_values)
        flags = values["existing"] = read_column(mapped, "existing", cache(status))
        state.note("existing", heading)
        state.status_found |= any(flags)
        if None in flags:
            counts = zip(flags, values.get(DUCT_COUNT, [None] * len(flags)), strict=True)
            values[DUCT_COUNT] = [0 if flag is None else count for flag, count in counts]
    return _by_row({role: each for role, each in values.items() if each}, len(mapped.table.rows))


def length_unit(mapped: MappedTable, context: ReadContext) -> float | None:
    """The size in km of the table's unit of length, if known. OpenStreetMap uses metres."""
    if "length" not in mapped.roles:
        return None
    heading = mapped.heading("length")
    if km := km_per_unit(heading):
        return km
    if NO_UNIT.sub("", words(heading)).strip():
        context.state.flag_unclear_unit(f"the heading {excerpt(heading)!r} may name another unit")
    return context.km_per_unit or (0.001 if "osmid" in mapped.table.header else None)


def read_end_coordinates(
    graph: nx.Graph,
    mapped: MappedTable,
    ends: Iterable[tuple[int, Hashable, Hashable]],
    context: ReadContext,
) -> None:
    """Take the sites' positions from a table of links that has the coordinates of their ends."""
    if END_AXES[0] not in mapped.roles or (positions(graph) and not mapped.table.name):
        return
    geographic = "lat" in canonical(mapped.heading(END_AXES[1]))
    x, y, *others = (read_degrees(mapped, axis) for axis in END_AXES)
    both = list(zip(x, y, strict=True)), list(zip(*others, strict=True))
    source, target = (_checked(mapped, points, geographic, context) for points in both)
    first: dict[Hashable, tuple[Point, int]] = {}
    for row, u, v in ends:
        graph.add_nodes_from((u, v))
        if (one := source[row]) is None or (other := target[row]) is None:
            continue
        for site, point in ((u, one), (v, other)):
            known, first_row = first.setdefault(site, (point, row))
            if math.dist(known, point) > SAME_SITE * math.dist(one, other):
                raise InputError(
                    f"{mapped.location(row)}: {site!r} is at {point}, but on "
                    f"{mapped.location(first_row)} at {known}"
                )
            graph.nodes[site].setdefault("pos", point)
    graph.graph["geographic"] = geographic


def _km(mapped: MappedTable, role: str) -> float | None:
    return km_per_unit(mapped.heading(role)) if role in mapped.roles else None


def _by_row(values: dict[str, list[Any]], count: int) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    for role, column in values.items():
        for data, value in zip(rows, column, strict=True):
            if value is not None:
                data[role] = value
    return rows


def _requirement(text: str, name: str) -> int:
    if (value := parse_amount(text, name)) not in (0, 1, 2):
        raise InputError(f"{name} is {excerpt(text)}, not 0, 1 or 2")
    return int(value)


def _coordinates(graph: nx.Graph, mapped: MappedTable, context: ReadContext) -> list[Point | None]:
    axes = _axes(mapped, context)
    if axes:
        points: list[Any] = list(zip(*(read_degrees(mapped, axis) for axis in axes), strict=True))
    elif "point" in mapped.roles and any(POINT.search(str(c)) for c in mapped.columns["point"]):
        points = read_column(mapped, "point", _point)
    else:
        return []
    geographic = graph.graph["geographic"] = "latitude" in axes
    if axes == ("x", "y"):
        context.state.km_per_plane_unit = _km(mapped, "x") or context.state.km_per_plane_unit
        context.state.has_eastings = bool(PROJECTED.search(canonical(mapped.heading("x"))))
    return _checked(mapped, points, geographic, context)


def _checked(
    mapped: MappedTable, points: list[Any], geographic: bool, context: ReadContext
) -> list[Point | None]:
    """Validate coordinates. A blank point, or a placeholder (0, 0), becomes None."""
    axes = ("longitude", "latitude") if geographic else ("x", "y")
    for row, point in enumerate(points):
        if point == (None, None) or (None in point and mapped.table.from_attributes):
            points[row] = None
        elif None in point:
            raise InputError(f"{mapped.location(row)}: {axes[point.index(None)]} is missing")
        elif geographic and not on_earth(point) and context.coordinates != "plane":
            raise InputError(
                f"{mapped.location(row)}: latitude {point[1]} and longitude {point[0]} are not on "
                "Earth; if they are not degrees, give --coordinates plane"
            )
    others = [point for point in points if point not in (None, (0, 0))]
    if (0, 0) in points and is_placeholder(others, geographic or context.coordinates == "degrees"):
        return [None if point == (0, 0) else point for point in points]
    return points


def _axes(mapped: MappedTable, context: ReadContext) -> tuple[str, ...]:
    """Choose between degrees and x and y: by the options, else by completeness, else degrees."""
    pairs = [("longitude", "latitude"), ("x", "y")]
    complete = [pair for pair in pairs if set(pair) <= mapped.roles.keys()]
    if not complete:
        lone = [axis for pair in pairs for axis in pair if axis in mapped.roles]
        if lone and not mapped.table.from_attributes:
            raise InputError(
                f"{mapped.table.locate(mapped.table.line)}: the header has {', '.join(lone)}; give "
                "either x and y, or latitude and longitude, or name them with --column"
            )
        return ()
    if context.coordinates == "plane" or "x" in context.columns:
        return complete[-1]
    if context.coordinates == "degrees":
        return complete[0]
    return min(complete, key=lambda pair: mapped.columns[pair[0]].count(""))


def _point(cell: Any, name: str) -> tuple[float | None, float | None]:
    if match := POINT.search(str(cell)):
        return parse_number(match[1], "x"), parse_number(match[2], "y")
    if cell != "":
        raise InputError(f"{name} is {excerpt(str(cell))!r}, not as in POINT (10.2 60.1)")
    return None, None
