"""Reading GeoJSON: points are sites, and lines are links."""

import logging
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from survnet.errors import InputError
from survnet.graph.geometry import great_circles
from survnet.io.formats.attributed import DEGREES_CRS
from survnet.io.formats.strict_json import quote
from survnet.io.links import on_earth
from survnet.io.options import Reading
from survnet.io.tables.headings import Ends, meaning
from survnet.io.tables.sheets import Table, ends_in, table_of_records

DIGITS = 6  # to which a line's end must agree with a point: a tenth of a metre in degrees
WHERE = "features[{}]"
AXES = ("x", "y", "latitude", "longitude", "point")

logger = logging.getLogger(__name__)

Point = tuple[float, float]


class Feature(NamedTuple):
    """`route` is a point alone, a line's points, or empty."""

    number: int
    properties: dict[str, Any]
    route: list[Point]


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and "features" in document and "nodes" not in document


def feature_tables(document: dict[str, Any], reading: Reading) -> list[Table]:
    """The table of sites, and that of links if there are lines."""
    points, lines = _features(document, reading)
    places = [place for each in points + lines for place in each.route]
    crs = document.get("crs")
    geographic = (
        document.get("geographic") is not False
        and (crs is None or bool(DEGREES_CRS.search(str(crs))))
        and reading.coordinates != "plane"
        and all(map(on_earth, places))
    )
    if crs and not geographic:
        reading.account.km_in_plane = 0.001
    links = table_of_records("links", [line[:2] for line in lines], WHERE)
    links.ends = ends_in(links.header, reading.columns)
    if links.ends and not points:
        points = _named_ends(lines, links)
    elif not points:
        ends = {
            _rounded(line.route[k]): line.number for line in lines if line.route for k in (0, -1)
        }
        points = [
            Feature(number, {"name": f"{x} {y}"}, [(x, y)]) for (x, y), number in ends.items()
        ]
    if not points:
        raise InputError("there are no points and no lines")
    sites = _sites(points, geographic)
    if not lines:
        return [sites]
    if links.ends is None:
        _add_ends(links, lines, points)
    if reading.priced:
        _add_lengths(links, lines, geographic, reading)
    return [sites, links]


def _features(document: dict[str, Any], reading: Reading) -> tuple[list[Feature], list[Feature]]:
    if not isinstance(document["features"], list):
        raise InputError(f'"features" must be a list, not {quote(document["features"])}')
    points, lines, others = [], [], []
    for number, feature in enumerate(document["features"]):
        try:
            properties = {key: _text(v) for key, v in (feature.get("properties") or {}).items()}
            geometry = feature.get("geometry") or {"type": None}
            route = _route(geometry)
        except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
            raise InputError(f"features[{number}]: this is no feature: {quote(feature)}") from None
        if route is None:
            others.append(number)
        elif len(route) > 1 or (not route and ends_in(list(properties), reading.columns)):
            lines.append(Feature(number, properties, route))
        else:
            own_id = {"id": feature["id"]} if "id" in feature else {}
            points.append(Feature(number, own_id | properties, route))
    if others:
        logger.warning(
            "Only points and lines are read (%d other features, first features[%d]).",
            len(others),
            others[0],
        )
    return points, lines


def _text(value: Any) -> Any:
    """Our own files spell a node that is a tuple as a list."""
    return str(tuple(value)) if isinstance(value, list) else value


def _route(geometry: dict[str, Any]) -> list[Point] | None:
    match geometry["type"]:
        case None:
            return []
        case "Point":
            places = [geometry["coordinates"]]
        case "MultiPoint" if len(geometry["coordinates"]) == 1:
            places = geometry["coordinates"]
        case "LineString":
            places = geometry["coordinates"]
        case "MultiLineString":
            places = [place for part in geometry["coordinates"] for place in part]
        case _:
            return None
    return [(float(x), float(y)) for x, y, *_ in places]


def _sites(points: list[Feature], geographic: bool) -> Table:
    """The geometry places a site, whatever its properties say."""
    axes = ("longitude", "latitude") if geographic else ("x", "y")
    records = []
    for k, (number, properties, route) in enumerate(points, 1):
        roles = {key: each.role for key in properties if (each := meaning(key, "sites"))}
        record = {key: value for key, value in properties.items() if roles.get(key) not in AXES}
        place = dict(zip(axes, route[0], strict=True)) if route else {}
        records.append((number, record | place | {"point number": f"point {k}"}))
    return table_of_records("sites", records, WHERE)


def _named_ends(lines: list[Feature], links: Table) -> list[Feature]:
    """A site lies where all its lines end. A line may be drawn from its target to its source."""
    assert links.ends
    shared: dict[str, list[Point]] = {}
    first: dict[str, int] = {}
    for side, k in enumerate(links.ends[:2]):
        for line, name in zip(lines, map(str, links.column(k)), strict=True):
            first.setdefault(name, line.number)
            if line.route:
                tips = [_rounded(line.route[-side]), _rounded(line.route[side - 1])]
                shared[name] = [tip for tip in shared.get(name, tips) if tip in tips]
    taken = {tips[0] for tips in shared.values() if len(tips) == 1}
    for name, tips in shared.items():
        shared[name] = [tip for tip in tips if tip not in taken] or tips
    return [
        Feature(k, {"name": name}, shared.get(name, [])[:1]) for name, k in first.items() if name
    ]


def _add_ends(links: Table, lines: list[Feature], points: list[Feature]) -> None:
    at: dict[Point, list[str]] = defaultdict(list)
    for k, point in enumerate(points, 1):
        if point.route:
            at[_rounded(point.route[0])].append(f"point {k}")
    ends = []
    for number, _, route in lines:
        for tip in (route[0], route[-1]):
            if len(found := at[_rounded(tip)]) != 1:
                raise InputError(
                    f"features[{number}]: the line ends at {list(tip)}, where there are "
                    f"{len(found)} points; name its sites in two properties, and give --column "
                    "source=NAME --column target=NAME"
                )
            ends.append(found[0])
    links.ends = Ends(links.append("source", ends[::2]), links.append("target", ends[1::2]), True)


def _add_lengths(links: Table, lines: list[Feature], geographic: bool, reading: Reading) -> None:
    """Where nothing else measures or prices the lines, they are as long as they are drawn."""
    roles = {each.role for heading in links.header if (each := meaning(heading, "links"))}
    is_priced = "cost" in roles and not reading.cost_per_km and reading.columns.get("cost") != ""
    if is_priced or "length" in roles or not all(line.route for line in lines):
        return
    lengths = []
    for line in lines:
        route = np.array(line.route)
        one, other = route[:-1], route[1:]
        steps = great_circles(one, other) if geographic else np.hypot(*(one - other).T)
        lengths.append(float(steps.sum()))
    unit = " (km)" if geographic else " (m)" if reading.account.km_in_plane else ""
    links.append(f"length as drawn{unit}", lengths)


def _rounded(place: Point) -> Point:
    return round(place[0], DIGITS), round(place[1], DIGITS)
