"""The attributes of sites and links, from the columns of a table. All formats share this."""

import math
import re
from collections.abc import Hashable
from functools import cache
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.graph.geometry import positions
from survnet.io.coordinates import is_placeholder
from survnet.io.links import DUCT_COUNT, on_earth
from survnet.io.numbers import parse_amount, parse_count, parse_number
from survnet.io.options import Reading
from survnet.io.tables.cells import read_column, read_degrees, read_numbers
from survnet.io.tables.columns import END_AXES, Sheet
from survnet.io.tables.headings import NO_UNIT, km_in_unit, plain, words
from survnet.io.tables.status import Status, is_flag, parse_flag
from survnet.runtime.files import excerpt

Place = tuple[float, float]

# A point as WKT, or as the GeoJSON in pandapower's column `geo`.
POINT = re.compile(r'(?:POINT ?Z? ?\(|"coordinates": ?\[) ?([-+.\deE]+)[, ]+([-+.\deE]+)', re.I)
SAME_SITE = 0.1  # of a link's distance: by so much, two rows may differ on where a site is
PROJECTED = re.compile("easting|utm|rechtswert")


def site_values(graph: nx.Graph, sheet: Sheet, reading: Reading) -> list[dict[str, Any]]:
    """For each row. If there are coordinates, they replace those that `graph` has."""
    values: dict[str, list[Any]] = {
        role: read_numbers(sheet, role, parse_amount)
        for role in ("prize", "hub_cost")
        if role in sheet.roles
    }
    needs = sheet.columns.get("requirement", ())
    if any(isinstance(cell, str) and cell.isalpha() and is_flag(cell) for cell in needs):
        flags = read_column(sheet, "requirement", lambda cell, role: parse_flag(str(cell), role))
        values["requirement"] = [1 + is_protected for is_protected in flags]
    elif needs:
        values["requirement"] = read_numbers(sheet, "requirement", _requirement)
    if "cluster" in sheet.roles:
        values["cluster"] = read_column(sheet, "cluster", lambda cell, _: str(cell) or None)
    if places := _places(graph, sheet, reading):
        for _, data in graph.nodes(data=True):
            data.pop("pos", None)
        values["pos"] = places
    if reading.requirement is not None and "requirement" in values:
        needs = values["requirement"]
        values["requirement"] = [reading.requirement if each is None else each for each in needs]
    return _by_row(values, len(sheet.table.rows))


def link_values(sheet: Sheet, reading: Reading) -> list[dict[str, Any]]:
    """For each row. `pricing` gives a cost to the links that have none."""
    account = reading.account
    values: dict[str, list[Any]] = {}
    for role in ("cost", "length", "access_cost", "cost_per_km") if reading.priced else ():
        if role in sheet.roles:
            values[role] = read_numbers(sheet, role, parse_amount)
            account.note(role, sheet.heading(role))
    if km := _km(sheet, "cost_per_km"):
        values["cost_per_km"] = [rate and rate / km for rate in values.get("cost_per_km", ())]
    if "length" in sheet.roles:
        account.km_in_length = length_unit(sheet, reading) or account.km_in_length
    if "count" in sheet.roles:
        values[DUCT_COUNT] = read_numbers(sheet, "count", parse_count)
    if "existing" in sheet.roles:
        heading = sheet.heading("existing")
        status = Status(heading, sheet.columns["existing"], reading.existing_values)
        flags = values["existing"] = read_column(sheet, "existing", cache(status))
        account.note("existing", heading)
        account.status_found |= any(flags)
        if None in flags:
            counts = zip(flags, values.get(DUCT_COUNT, [None] * len(flags)), strict=True)
            values[DUCT_COUNT] = [0 if flag is None else count for flag, count in counts]
    return _by_row({role: each for role, each in values.items() if each}, len(sheet.table.rows))


def length_unit(sheet: Sheet, reading: Reading) -> float | None:
    """The km in a unit of the table's lengths, if the table says. OpenStreetMap's are metres."""
    if "length" not in sheet.roles:
        return None
    heading = sheet.heading("length")
    if km := km_in_unit(heading):
        return km
    if NO_UNIT.sub("", words(heading)).strip():
        reading.account.doubt_unit(f"the heading {excerpt(heading)!r} may name another unit")
    return reading.km_in_unit or (0.001 if "osmid" in sheet.table.header else None)


def place_ends(
    graph: nx.Graph, sheet: Sheet, ends: dict[int, tuple[Hashable, Hashable]], reading: Reading
) -> None:
    """Where a table of links has the coordinates of their ends, and no site has any yet."""
    if END_AXES[0] not in sheet.roles or (positions(graph) and not sheet.table.name):
        return
    geographic = "lat" in plain(sheet.heading(END_AXES[1]))
    x, y, *others = (read_degrees(sheet, axis) for axis in END_AXES)
    both = list(zip(x, y, strict=True)), list(zip(*others, strict=True))
    source, target = (_checked(sheet, places, geographic, reading) for places in both)
    first: dict[Hashable, tuple[Place, int]] = {}
    for row, (u, v) in ends.items():
        graph.add_nodes_from((u, v))
        if (one := source[row]) is None or (other := target[row]) is None:
            continue
        for site, place in ((u, one), (v, other)):
            known, its_row = first.setdefault(site, (place, row))
            if math.dist(known, place) > SAME_SITE * math.dist(one, other):
                raise InputError(
                    f"{sheet.place(row)}: {site!r} is at {place}, but on {sheet.place(its_row)} at "
                    f"{known}"
                )
            graph.nodes[site].setdefault("pos", place)
    graph.graph["geographic"] = geographic


def _km(sheet: Sheet, role: str) -> float | None:
    return km_in_unit(sheet.heading(role)) if role in sheet.roles else None


def _by_row(values: dict[str, list[Any]], count: int) -> list[dict[str, Any]]:
    return [
        {role: each[row] for role, each in values.items() if each[row] is not None}
        for row in range(count)
    ]


def _requirement(text: str, name: str) -> int:
    if (value := parse_amount(text, name)) not in (0, 1, 2):
        raise InputError(f"{name} is {excerpt(text)}, not 0, 1 or 2")
    return int(value)


def _places(graph: nx.Graph, sheet: Sheet, reading: Reading) -> list[Place | None]:
    axes = _axes(sheet, reading)
    if axes:
        places: list[Any] = list(zip(*(read_degrees(sheet, axis) for axis in axes), strict=True))
    elif "point" in sheet.roles and any(POINT.search(str(c)) for c in sheet.columns["point"]):
        places = read_column(sheet, "point", _point)
    else:
        return []
    geographic = graph.graph["geographic"] = "latitude" in axes
    if axes == ("x", "y"):
        reading.account.km_in_plane = _km(sheet, "x") or reading.account.km_in_plane
        reading.account.has_eastings = bool(PROJECTED.search(plain(sheet.heading("x"))))
    return _checked(sheet, places, geographic, reading)


def _checked(
    sheet: Sheet, places: list[Any], geographic: bool, reading: Reading
) -> list[Place | None]:
    """None for a place that is blank, or that is 0, 0 far from all others."""
    axes = ("longitude", "latitude") if geographic else ("x", "y")
    for row, place in enumerate(places):
        if place == (None, None) or (None in place and sheet.table.is_attributes):
            places[row] = None
        elif None in place:
            raise InputError(f"{sheet.place(row)}: {axes[place.index(None)]} is missing")
        elif geographic and not on_earth(place) and reading.coordinates != "plane":
            raise InputError(
                f"{sheet.place(row)}: latitude {place[1]} and longitude {place[0]} are not on "
                "Earth; if they are no degrees, give --coordinates plane"
            )
    others = [place for place in places if place not in (None, (0, 0))]
    if (0, 0) in places and is_placeholder(others, geographic or reading.coordinates == "degrees"):
        return [None if place == (0, 0) else place for place in places]
    return places


def _axes(sheet: Sheet, reading: Reading) -> tuple[str, ...]:
    """Of both kinds of coordinates, the user's, else the more complete, else degrees."""
    pairs = [("longitude", "latitude"), ("x", "y")]
    whole = [pair for pair in pairs if set(pair) <= sheet.roles.keys()]
    if not whole:
        lone = [axis for pair in pairs for axis in pair if axis in sheet.roles]
        if lone and not sheet.table.is_attributes:
            raise InputError(
                f"{sheet.table.cite(sheet.table.line)}: the header has {', '.join(lone)}; give "
                "either x and y, or latitude and longitude, or name them with --column"
            )
        return ()
    if reading.coordinates == "plane" or "x" in reading.columns:
        return whole[-1]
    if reading.coordinates == "degrees":
        return whole[0]
    return min(whole, key=lambda pair: sheet.columns[pair[0]].count(""))


def _point(cell: Any, name: str) -> tuple[float | None, float | None]:
    if match := POINT.search(str(cell)):
        return parse_number(match[1], "x"), parse_number(match[2], "y")
    if cell != "":
        raise InputError(f"{name} is {excerpt(str(cell))!r}, not as in POINT (10.2 60.1)")
    return None, None
