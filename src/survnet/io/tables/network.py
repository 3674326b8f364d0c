"""From tables of links to a graph's edges."""

import re
from collections.abc import Hashable
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.graph.geometry import positions
from survnet.io.directions import Listed
from survnet.io.links import DUCT_COUNT, Links, composed
from survnet.io.options import Reading
from survnet.io.tables.cells import read_column
from survnet.io.tables.columns import Sheet, name_columns
from survnet.io.tables.ducts import Origin, separate_ducts
from survnet.io.tables.headings import words
from survnet.io.tables.sheets import Table
from survnet.io.tables.sites import Sites, parse_name, refuse_similar_names
from survnet.io.tables.status import said_of_title
from survnet.io.tables.unexplained import question_defaults
from survnet.io.tables.values import length_unit, link_values, place_ends


def read_links(sites: Sites, tables: list[Table], reading: Reading) -> nx.Graph:
    """If there are sites, each link must join two of them."""
    graph = sites.graph
    sheets = [name_columns(table, reading) for table in tables]
    values = _values(sheets, reading)
    spellings: dict[str, Hashable] = {}
    listed: list[Listed] = []
    origins: list[Origin] = []
    for sheet, rows in zip(sheets, values, strict=True):
        if sheet.table.ends is None:
            links = _drawn_links(sheet, rows, sites, reading)
        else:
            links = _named_links(sheet, rows, sites, spellings, reading)
        listed += [link for _, link in links]
        origins += [(sheet, row) for row, _ in links]
    if reading.priced:
        _require_prices(graph, listed, origins, reading)
    added = Links(graph)
    for link in separate_ducts(listed, origins, reading):
        added.add(*link)
    if not sites.places:
        refuse_similar_names(graph)
    return added.finish()


def _values(sheets: list[Sheet], reading: Reading) -> list[dict[int, dict[str, Any]]]:
    """The attributes of each sheet's links, by row. Retired links are left out."""
    units = {k: length_unit(s, reading) for k, s in enumerate(sheets) if "length" in s.roles}
    are_mixed = len(set(units.values())) > 1
    values = []
    for k, (sheet, exists) in enumerate(zip(sheets, _states(sheets), strict=True)):
        if not sheet.table.is_attributes:
            sheet.warn_of_unused()
            reading.account.note("links", sheet.table.name)
        question_defaults(sheet, reading)
        rows = link_values(sheet, reading)
        if "access_cost" in sheet.roles and any("access_cost" in data for data in rows):
            reading.account.ask(
                "alpha",
                f"both --alpha and the column {sheet.heading('access_cost')!r} would price the "
                "access links; leave the option out, or give --column access_cost=",
            )
        km = (units.get(k) or 1) if are_mixed else None
        for data in rows if km or exists is not None else ():
            if exists is not None:
                data.setdefault("existing", exists)
            if km and "length" in data:
                data["length"] *= km
        values.append({row: data for row, data in enumerate(rows) if data.get(DUCT_COUNT) != 0})
    if are_mixed:  # all are in km now
        reading.account.km_in_length = None if None in units.values() else 1
    return values


def _named_links(
    sheet: Sheet,
    rows: dict[int, dict[str, Any]],
    sites: Sites,
    spellings: dict[str, Hashable],
    reading: Reading,
) -> list[tuple[int, Listed]]:
    """The links of a table whose columns name their ends. A line joins no site that it passes."""
    graph = sites.graph
    names = [read_column(sheet, end, parse_name) for end in ("source", "target")]
    if sites.places:
        sources, targets = sites.find(sheet, names, "among the sites", rows)
    else:
        sources, targets = ([spellings.setdefault(composed(n), n) for n in each] for each in names)
    ends = {row: (sources[row], targets[row]) for row in rows}
    place_ends(graph, sheet, ends, reading)
    lines = sheet.columns.get("geometry", ())
    drawn = [row for row in rows if lines and lines[row] != ""]
    is_placed = 0 < len(graph) == len(positions(graph))
    needs_lines = not (is_placed and "length" in sheet.roles)
    if drawn and (needs_lines or sheet.table.in_degrees):
        from survnet.io.tables.routes import Routes  # loads shapely

        routes = Routes(sheet, drawn, graph, reading)
        routes.place_named_ends({row: ends[row] for row in drawn})
        if _needs_lengths(sheet, reading):
            lengths = routes.lengths()
            for row in drawn:
                rows[row]["length"] = lengths[row]
        routes.question_unit(rows)
    return [(row, Listed(*ends[row], data, sheet.place(row))) for row, data in rows.items()]


def _drawn_links(
    sheet: Sheet, rows: dict[int, dict[str, Any]], sites: Sites, reading: Reading
) -> list[tuple[int, Listed]]:
    """A link for each span of each line, with its share of a stated length.

    A candidate's cost need not go by length, so one cost for several spans becomes a question.
    """
    from survnet.io.tables.routes import Routes  # loads shapely

    if not rows:
        return []
    needs_lengths = _needs_lengths(sheet, reading)
    links = []
    routes = Routes(sheet, list(rows), sites.graph, reading)
    routes.question_unit(rows)
    for row, spans in routes.spans(has_sites=bool(sites.places)).items():
        data = rows[row]
        if spans[1:] and data.keys() & {"cost", "access_cost"} and not data.get("existing"):
            reading.account.ask(
                "stated costs",
                f"{sheet.place(row)}: the line has one cost, but {len(spans)} spans between sites; "
                "cut it into spans, name its two ends with --column source=NAME --column "
                "target=NAME, or give --column cost= to price by length",
            )
        whole = sum(span.length for span in spans)
        for u, v, length in spans:
            own = dict(data)
            for role in data.keys() & {"cost", "length"} if spans[1:] else ():
                own[role] *= length / whole
            if needs_lengths:
                own["length"] = length
            links.append((row, Listed(u, v, own, sheet.place(row))))
    return links


def _needs_lengths(sheet: Sheet, reading: Reading) -> bool:
    """Where no column measures the lines, they are as long as they are drawn."""
    if "length" in sheet.roles or not reading.priced:
        return False
    if reading.account.sources.get("length", ["length as drawn"]) != ["length as drawn"]:
        raise InputError("only some layers state lengths; give --column length= to measure all")
    reading.account.lengths_are_drawn = True
    reading.account.note("length", "length as drawn")
    return True


def _states(sheets: list[Sheet]) -> list[bool | None]:
    """Whether each sheet's links exist, where no column says so."""
    titles = [sheet.table.name or "" for sheet in sheets]
    if len(sheets) == 1:
        says_so = re.search(r"\b(candidat|exist|as built|bestand)", words(titles[0]))
        return [said_of_title(titles[0]) if says_so else None]
    states = [said_of_title(title) for title in titles]
    if set(states) == {None} and not any("existing" in sheet.roles for sheet in sheets):
        return states
    rest = True not in states and False in states
    for sheet, state in zip(sheets, states, strict=True):
        if state is None and "existing" not in sheet.roles and len(set(states)) != 2:
            raise InputError(
                f"the sheet {sheet.table.name!r} does not say whether its links exist, as the "
                "others do; give it a column existing"
            )
    return [rest if state is None else state for state in states]


def _require_prices(
    graph: nx.Graph, listed: list[Listed], origins: list[Origin], reading: Reading
) -> None:
    """Only an existing link may have a blank. With no status, `augment` takes all as existing."""
    is_placed = bool(positions(graph))
    for link, (sheet, _) in zip(listed, origins, strict=True):
        data = link.data
        if "cost" in data or data.get("existing"):
            continue
        is_rated = "cost_per_km" in data or reading.cost_per_km
        roles = ("length",) if is_rated else ("cost", "cost_per_km", "length")
        for role in (role for role in roles if role in sheet.roles and role not in data):
            fault = f"{link.place}: {role} is missing; only an existing link may have none"
            if "existing" in data or not is_placed:
                raise InputError(fault)
            reading.account.ask("stated costs", fault)
            return
