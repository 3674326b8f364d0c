"""Adding the rows of tables of links to a graph."""

import re
from collections.abc import Hashable, Iterable
from itertools import repeat
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.graph.geometry import has_positions, positions
from survnet.io.network.builder import DUCT_COUNT, GraphBuilder
from survnet.io.network.directions import ListedLink
from survnet.io.options import ReadContext
from survnet.io.tables.columns import MappedTable, map_columns
from survnet.io.tables.ducts import Origin, separate_ducts
from survnet.io.tables.headings import words
from survnet.io.tables.sites import Sites, read_names, refuse_similar_names
from survnet.io.tables.status import status_of_title
from survnet.io.tables.table import Table
from survnet.io.tables.unexplained import check_defaults
from survnet.io.tables.values import length_unit, link_values, read_end_coordinates
from survnet.io.text import all_to_nfc


def read_links(sites: Sites, tables: list[Table], context: ReadContext) -> nx.Graph:
    """Add the links to the sites' graph. If sites are listed, each link must join two of them."""
    graph = sites.graph
    mapped_tables = [map_columns(table, context) for table in tables]
    values = _values(mapped_tables, context)
    spellings: dict[str, Hashable] = {}
    listed: list[ListedLink] = []
    origins: list[Origin] = []
    for mapped, rows in zip(mapped_tables, values, strict=True):
        if mapped.table.ends is None:
            drawn = _drawn_links(mapped, rows, sites, context)
            listed += [link for _, link in drawn]
            origins += [(mapped, row) for row, _ in drawn]
        else:
            listed += _named_links(mapped, rows, sites, spellings, context)
            origins += zip(repeat(mapped), rows)
    if context.needs_costs:
        _require_costs(graph, listed, origins, context)
    builder = GraphBuilder(graph)
    builder.add_all(separate_ducts(listed, origins, context))
    if not sites.locations:
        refuse_similar_names(graph)
    return builder.finish()


def _values(
    mapped_tables: list[MappedTable], context: ReadContext
) -> list[dict[int, dict[str, Any]]]:
    """The attributes of each sheet's links, by row. Retired links are left out."""
    units = {k: length_unit(s, context) for k, s in enumerate(mapped_tables) if "length" in s.roles}
    are_mixed = len(set(units.values())) > 1
    values = []
    for k, (mapped, exists) in enumerate(
        zip(mapped_tables, _sheet_statuses(mapped_tables), strict=True)
    ):
        if not mapped.table.from_attributes:
            mapped.warn_of_unused()
            context.state.note("links", mapped.table.name)
        check_defaults(mapped, context)
        rows = link_values(mapped, context)
        if "access_cost" in mapped.roles and any("access_cost" in data for data in rows):
            context.state.add_ambiguity(
                "alpha",
                f"both --alpha and the column {mapped.heading('access_cost')!r} would price the "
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
        context.state.km_per_length = None if None in units.values() else 1
    return values


def _named_links(
    mapped: MappedTable,
    rows: dict[int, dict[str, Any]],
    sites: Sites,
    spellings: dict[str, Hashable],
    context: ReadContext,
) -> Iterable[ListedLink]:
    """The link of each row, where columns name the ends. Lines are not split at sites."""
    graph = sites.graph
    names = [read_names(mapped, end) for end in ("source", "target")]
    if sites.locations:
        sources, targets = sites.find(mapped, names, "among the sites", rows)
    else:
        sources, targets = ([*map(spellings.setdefault, all_to_nfc(each), each)] for each in names)
    read_end_coordinates(
        graph, mapped, ((row, sources[row], targets[row]) for row in rows), context
    )
    lines = mapped.columns.get("geometry", ())
    drawn = [row for row in rows if lines[row] != ""] if lines else []
    needs_lines = drawn and not (
        "length" in mapped.roles and 0 < len(graph) == len(positions(graph))
    )
    if drawn and (needs_lines or mapped.table.in_degrees):
        from survnet.io.tables.line_geometry import LineGeometry  # loads shapely

        geometry = LineGeometry(mapped, drawn, graph, context)
        geometry.locate_named_ends({row: (sources[row], targets[row]) for row in drawn})
        if _needs_lengths(mapped, context):
            lengths = geometry.lengths()
            for row in drawn:
                rows[row]["length"] = lengths[row]
        geometry.check_length_unit(rows)
    at = mapped.table.locations(mapped.lines)
    return (ListedLink(sources[row], targets[row], data, at[row]) for row, data in rows.items())


def _drawn_links(
    mapped: MappedTable, rows: dict[int, dict[str, Any]], sites: Sites, context: ReadContext
) -> list[tuple[int, ListedLink]]:
    """The links of a table of lines: one for each span between two sites.

    A stated length is divided among the spans. A candidate's cost need not be proportional to
    length, so a single cost for several spans is recorded as an ambiguity.
    """
    from survnet.io.tables.line_geometry import LineGeometry  # loads shapely

    if not rows:
        return []
    needs_lengths = _needs_lengths(mapped, context)
    links = []
    geometry = LineGeometry(mapped, list(rows), sites.graph, context)
    geometry.check_length_unit(rows)
    for row, spans in geometry.spans(has_sites=bool(sites.locations)).items():
        data = rows[row]
        if spans[1:] and data.keys() & {"cost", "access_cost"} and not data.get("existing"):
            context.state.add_ambiguity(
                "stated costs",
                f"{mapped.location(row)}: the line has one cost, but {len(spans)} spans between "
                "sites; cut it into spans, name its two ends with --column source=NAME --column "
                "target=NAME, or give --column cost= to price by length",
            )
        total = sum(span.length for span in spans)
        for u, v, length in spans:
            own = dict(data)
            if len(spans) > 1:
                for role in data.keys() & {"cost", "length"}:
                    own[role] *= length / total
            if needs_lengths:
                own["length"] = length
            links.append((row, ListedLink(u, v, own, mapped.location(row))))
    return links


def _needs_lengths(mapped: MappedTable, context: ReadContext) -> bool:
    """Whether the lengths must be measured from the geometry, since no column gives them."""
    if "length" in mapped.roles or not context.needs_costs:
        return False
    if context.state.sources.get("length", ["length as drawn"]) != ["length as drawn"]:
        raise InputError("only some layers state lengths; give --column length= to measure all")
    context.state.lengths_from_geometry = True
    context.state.note("length", "length as drawn")
    return True


def _sheet_statuses(mapped_tables: list[MappedTable]) -> list[bool | None]:
    """Whether each sheet's links exist, where no column says so."""
    titles = [mapped.table.name or "" for mapped in mapped_tables]
    if len(mapped_tables) == 1:
        says_so = re.search(r"\b(candidat|exist|as built|bestand)", words(titles[0]))
        return [status_of_title(titles[0]) if says_so else None]
    statuses = [status_of_title(title) for title in titles]
    if set(statuses) == {None} and not any("existing" in mapped.roles for mapped in mapped_tables):
        return statuses
    rest = True not in statuses and False in statuses
    for mapped, status in zip(mapped_tables, statuses, strict=True):
        if status is None and "existing" not in mapped.roles and len(set(statuses)) != 2:
            raise InputError(
                f"the sheet {mapped.table.name!r} does not say whether its links exist, as the "
                "others do; give it a column existing"
            )
    return [rest if status is None else status for status in statuses]


def _require_costs(
    graph: nx.Graph, listed: list[ListedLink], origins: list[Origin], context: ReadContext
) -> None:
    """Refuse a blank cost unless the link exists. With no status, `augment` takes all to exist."""
    for link, (mapped, _) in zip(listed, origins, strict=True):
        data = link.data
        if "cost" in data or data.get("existing"):
            continue
        has_rate = "cost_per_km" in data or context.cost_per_km
        roles = ("length",) if has_rate else ("cost", "cost_per_km", "length")
        for role in (role for role in roles if role in mapped.roles and role not in data):
            message = f"{link.location}: {role} is missing; only an existing link may have none"
            if "existing" in data or not has_positions(graph):
                raise InputError(message)
            context.state.add_ambiguity("stated costs", message)
            return
