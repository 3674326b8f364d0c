"""From tables of links and sites to a graph. Names are text, exactly as typed."""

import logging
import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.graph.geometry import add_candidates
from survnet.io.cells import parse_flag, read_column, read_numbers
from survnet.io.links import MOST_NODES, Links, on_earth, require_size
from survnet.io.numbers import parse_amount
from survnet.io.sheets import Sheet
from survnet.runtime.files import excerpt

logger = logging.getLogger(__name__)


def add_sites(graph: nx.Graph, sheet: Sheet, known_only: bool) -> None:
    """With `known_only`, each site must be a node of the graph already."""
    require_size(len(sheet.lines), MOST_NODES, "sites")
    values: dict[str, list[Any]] = {
        field: read_numbers(sheet, field, _requirement if field == "requirement" else parse_amount)
        for field in ("requirement", "prize", "hub_cost")
        if field in sheet.columns
    }
    if "cluster" in sheet.columns:
        values["cluster"] = [str(cell) or None for cell in sheet.columns["cluster"]]
    if places := _places(graph, sheet):
        values["pos"] = places
    nodes = {str(node): node for node in graph}
    seen: dict[str, int] = {}
    for row, name in enumerate(_names(sheet)):
        if seen.setdefault(name, row) != row:
            first = sheet.place(seen[name])
            raise InputError(f"{sheet.place(row)}: site {excerpt(name)!r} is on {first} too")
        if known_only and name not in nodes:
            raise InputError(
                f"{sheet.place(row)}: {_unknown(name, nodes, 'a node of the network')}"
            )
        data = {field: each[row] for field, each in values.items() if each[row] is not None}
        graph.add_nodes_from([(nodes.get(name, name), data)])


def read_links(graph: nx.Graph, sheet: Sheet, sites: Sheet | None, parallel: bool) -> nx.Graph:
    """If there are `sites`, which are in the graph, each link must join two of them."""
    values: dict[str, list[Any]] = {
        field: read_numbers(sheet, field, parse_amount)
        for field in ("cost", "length", "access_cost")
        if field in sheet.columns
    }
    built = read_column(sheet, "existing", parse_flag) if "existing" in sheet.columns else None
    for field in {"cost", "length"} & values.keys():
        for row, value in enumerate(values[field]):
            needed = field == "cost" or "cost" not in values
            if value is None and needed and not (built and built[row]):
                raise InputError(f"{sheet.place(row)}: {field} is missing")
    values |= {"existing": built} if built else {}
    ends = [read_column(sheet, field, _name) for field in ("source", "target")]
    names = _site_names(sites, ends[0]) if sites else None
    links = Links(graph, parallel)
    for row, pair in enumerate(zip(*ends, strict=True)):
        for name in pair:
            if names is not None and name not in names:
                raise InputError(f"{sheet.place(row)}: {_unknown(name, names, 'among the sites')}")
        u, v = (names[name] for name in pair) if names else pair
        data = {field: each[row] for field, each in values.items() if each[row] is not None}
        links.add(u, v, data, sheet.place(row))
    if names is None:
        _warn_of_similar_names(graph)
    return links.finish()


def _warn_of_similar_names(graph: nx.Graph) -> None:
    first_spelling: dict[str, Hashable] = {}
    for node in graph:
        if (other := first_spelling.setdefault(_folded(node), node)) != node:
            logger.warning("%r and %r are taken for two different sites.", other, node)
            return


def link_all_sites(graph: nx.Graph, sheet: Sheet) -> None:
    for row, (node, place) in enumerate(graph.nodes(data="pos")):
        if place is None:
            raise InputError(
                f"{sheet.place(row)}: site {node!r} has no coordinates, so with no table of links "
                "(columns source and target) nothing can reach it"
            )
    add_candidates(graph, existing=False)


def _names(sheet: Sheet) -> list[str]:
    return read_column(sheet, "name" if "name" in sheet.columns else "id", _name)


def _site_names(sites: Sheet, sources: list[str]) -> dict[str, str]:
    """Links name their ends as the sites' column `name` does, or else as their column `id`."""
    names = _names(sites)
    if "id" in sites.columns and not set(names).issuperset(sources):
        by_id = dict(zip(map(str, sites.columns["id"]), names, strict=True))
        if len(by_id) == len(names) and sources[0] in by_id:
            return by_id
    return {name: name for name in names}


def _name(cell: Any, field: str) -> str:
    if cell == "":
        raise InputError(f"{field} is missing")
    return str(cell)


def _requirement(text: str, name: str) -> int:
    if (value := parse_amount(text, name)) not in (0, 1, 2):
        raise InputError(f"{name} is {excerpt(text)}, not 0, 1 or 2")
    return int(value)


def _places(graph: nx.Graph, sheet: Sheet) -> list[tuple[float, float] | None]:
    axes = [axis for axis in ("x", "y", "longitude", "latitude") if axis in sheet.columns]
    if not axes:
        return []
    if axes not in (["x", "y"], ["longitude", "latitude"]):
        raise InputError(
            f"the header has {', '.join(axes)}; give either x and y, or latitude and longitude"
        )
    geographic = graph.graph["geographic"] = axes[0] == "longitude"
    for _, data in graph.nodes(data=True):
        data.pop("pos", None)
    places: list[Any] = list(zip(*(read_numbers(sheet, axis) for axis in axes), strict=True))
    for row, place in enumerate(places):
        if place == (None, None):
            places[row] = None
        elif None in place:
            raise InputError(f"{sheet.place(row)}: {axes[place.index(None)]} is missing")
        elif geographic and not on_earth(place):
            raise InputError(
                f"{sheet.place(row)}: latitude {place[1]} and longitude {place[0]} are not on Earth"
            )
    return places


def _unknown(name: str, known: Iterable[str], where: str) -> str:
    alike = next((other for other in known if _folded(other) == _folded(name)), None)
    return f"{excerpt(name)!r} is not {where}" + (f", though {alike!r} is" if alike else "")


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().strip(".").split())
