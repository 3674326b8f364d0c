"""The attributes of sites and links, from the columns of a table. All formats share this."""

import logging
import re
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.io.links import on_earth
from survnet.io.numbers import parse_amount, parse_number
from survnet.io.options import Reading
from survnet.io.tables.cells import read_column, read_numbers
from survnet.io.tables.columns import Sheet
from survnet.io.tables.headings import km_in_unit, plain
from survnet.io.tables.status import Status
from survnet.runtime.files import excerpt

Place = tuple[float, float]

# A point as WKT, or as the GeoJSON in pandapower's column `geo`.
POINT = re.compile(r'(?:POINT ?Z? ?\(|"coordinates": ?\[) ?([-+.\deE]+)[, ]+([-+.\deE]+)', re.I)
PROJECTED = re.compile("easting|utm|rechtswert")

logger = logging.getLogger(__name__)


def site_values(graph: nx.Graph, sheet: Sheet, reading: Reading) -> list[dict[str, Any]]:
    """For each row. If there are coordinates, they replace those that `graph` has."""
    values: dict[str, list[Any]] = {
        role: read_numbers(sheet, role, _requirement if role == "requirement" else parse_amount)
        for role in ("requirement", "prize", "hub_cost")
        if role in sheet.roles
    }
    if "cluster" in sheet.roles:
        values["cluster"] = read_column(sheet, "cluster", lambda cell, _: str(cell) or None)
    if places := _places(graph, sheet, reading):
        for _, data in graph.nodes(data=True):
            data.pop("pos", None)
        values["pos"] = places
    return _by_row(values, len(sheet.table.rows))


def link_values(sheet: Sheet, reading: Reading) -> list[dict[str, Any]]:
    """For each row. A link with a `cost_per_km` and no cost waits for its distance."""
    account = reading.account
    values: dict[str, list[Any]] = {}
    for role in ("cost", "length", "access_cost", "cost_per_km") if reading.priced else ():
        if role in sheet.roles:
            values[role] = read_numbers(sheet, role, parse_amount)
            account.note(role, sheet.heading(role))
    if 0 in values.get("cost", ()) and not any(values["cost"]) and "existing" not in sheet.roles:
        logger.warning(
            "Every cost in %r is 0. --column cost= leaves it out.", excerpt(sheet.heading("cost"))
        )
    if "existing" in sheet.roles:
        heading = sheet.heading("existing")
        status = Status(heading, sheet.columns["existing"], reading.existing_values)
        values["existing"] = read_column(sheet, "existing", status)
        account.note("existing", heading)
        account.status_found |= any(values["existing"])
    rows = _by_row(values, len(sheet.table.rows))
    km = _km(sheet, "length") or account.km_in_length
    km_in_rate = _km(sheet, "cost_per_km") or 1
    for data in rows if "cost_per_km" in values or reading.cost_per_km else ():
        rate = data.pop("cost_per_km", None)
        rate = reading.cost_per_km if rate is None else rate / km_in_rate
        if rate is None or "cost" in data or not reading.priced:
            continue
        if "length" in data:
            data["cost"] = _product(rate, data["length"] * km)
            account.note("rate times", "length")
        data["cost_per_km"] = rate
    return rows


def _product(rate: float, km: float) -> float:
    """Without the last bits' noise, which would hide that all costs are whole."""
    return float(f"{rate * km:.14g}")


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
        places: list[Any] = list(zip(*(read_numbers(sheet, axis) for axis in axes), strict=True))
    elif "point" in sheet.roles and any(POINT.search(str(c)) for c in sheet.columns["point"]):
        places = read_column(sheet, "point", _point)
    else:
        return []
    geographic = graph.graph["geographic"] = "latitude" in axes
    if axes == ("x", "y"):
        unit = _km(sheet, "x")
        if unit or PROJECTED.search(plain(sheet.heading("x"))):
            reading.account.km_in_plane = unit or 0.001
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
