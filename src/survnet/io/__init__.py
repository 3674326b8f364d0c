"""One module per file format. A format is a function from a file's bytes to a graph or to tables.

Formats that name their values share one path: `headings` says what a name means, `columns` gives
each role a column, `values` reads them, and `pricing` fills in the costs that are left.
"""

import logging
from collections.abc import Callable, Mapping, Sequence

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.delimited import parse_delimited
from survnet.io.formats.features import feature_tables, is_geojson
from survnet.io.formats.node_link import node_link_graph
from survnet.io.formats.other_spreadsheets import refuse_other_spreadsheets
from survnet.io.formats.recognition import BENCHMARKS, PARSERS, format_of
from survnet.io.formats.strict_json import parse_json
from survnet.io.formats.tsplib import parse_tsplib
from survnet.io.options import Dialect, Reading
from survnet.io.pricing import link_all_sites, price_links, settle_coordinates
from survnet.io.tables.choosing import choose_tables
from survnet.io.tables.columns import Sheet, name_columns
from survnet.io.tables.network import Sites, read_links
from survnet.io.tables.sheets import NO_HEADER, Table, find_table
from survnet.io.text import ZIP, decode, extension, read_unpacked
from survnet.io.xlsx.workbook import read_pages
from survnet.runtime.files import FilePath, naming

__all__ = ["read_graph"]


logger = logging.getLogger(__name__)


def read_graph(
    path: FilePath,
    nodes: FilePath | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | Sequence[str] | None = None,
    columns: Mapping[str, str | None] | None = None,
    existing_values: str | Sequence[str] | None = None,
    coordinates: str | None = None,
    cost_per_km: float | None = None,
    undirected: bool = False,
    length_unit: str | None = None,
    multigraph: bool | None = None,
) -> nx.Graph:
    """Read a network in any of the formats of docs/input.md.

    Args:
        nodes: A table of sites, whose attributes go to the nodes of the same names.
        encoding: Of CSV files that are not UTF-8 and have no byte-order mark.
        decimal: `point` or `comma`, for tables whose numbers do not show which they use.
        sheet: The sheet or sheets of a workbook to use.
        columns: The heading for a role, as in `{"cost": "Quote"}`. None leaves the role out.
        existing_values: The values of the status column that mean that a link exists.
        coordinates: `degrees` or `plane`.
        cost_per_km: Prices each link that has no cost by its length, else by its distance.
        undirected: Use the one-way links of a directed graph both ways.
        length_unit: `km`, `m`, `mi` or `ft`, for lengths and plane coordinates that name none.
        multigraph: By default a `MultiGraph` is returned if the file has parallel links. True
            always gives one, and False keeps only the cheapest link of each pair.

    Raises:
        InputError: Names the file, the place in it and the cause.
    """
    reading = Reading(
        encoding,
        decimal,
        sheets=_several(sheet),
        columns={role: heading or "" for role, heading in (columns or {}).items()},
        existing_values=_several(existing_values),
        coordinates=coordinates,
        cost_per_km=cost_per_km,
        undirected=undirected,
        length_unit=length_unit,
        parallel=multigraph is None or multigraph,
    )
    graph = read_network(path, nodes, reading)
    return nx.MultiGraph(graph) if multigraph and not graph.is_multigraph() else graph


def read_network(
    path: FilePath,
    nodes: FilePath | None,
    reading: Reading,
    admit_nodes: Callable[[int], None] = lambda _: None,
) -> nx.Graph:
    """`admit_nodes` may refuse the number of nodes, before all pairs of them are linked."""
    site_tables = []
    if nodes is not None:
        with naming(nodes):
            site_tables = _site_tables(nodes, reading)
    with naming(path):
        content = _content(path, reading, admit_nodes)
    tables = content if isinstance(content, list) else []
    graph = nx.Graph() if isinstance(content, list) else content
    link_tables = [table for table in tables if table.kind == "links"]
    sites = Sites(graph, reading)
    for table in (table for table in tables if table.kind == "sites"):
        if site_tables and table.name is not None:
            logger.warning("The sites come from --nodes, not from the sheet %r.", table.name)
        elif link_tables or not site_tables:
            with naming(path):
                sites.add(table)
    for table in site_tables:
        with naming(nodes or path):
            sites.add(table)
    with naming(path):
        if tables and not link_tables and nodes is not None:
            raise InputError(f"this is a table of sites, and so is the table of nodes; {NO_HEADER}")
        if link_tables:
            graph = read_links(sites, link_tables, reading)
        reading.require_all_found()
        admit_nodes(len(graph))
        settle_coordinates(graph, reading)
        if tables and not link_tables:
            sites.refuse_unread_links()
            link_all_sites(graph, sites.places, reading)
        elif reading.priced and (not reading.account.complete or nodes or reading.cost_per_km):
            price_links(graph, reading)
    if logger.isEnabledFor(logging.INFO):
        logger.info("%s", reading.account.describe(graph, reading.priced, reading.cost_per_km))
    return graph


def read_sheets(data: bytes, dialect: Dialect) -> list[Sheet]:
    """The tables of a file in their order, for a design. They may have no rows."""
    reading = Reading(dialect.encoding, dialect.decimal, priced=False)
    refuse_other_spreadsheets(data)
    if not data.startswith(ZIP):
        return [name_columns(parse_delimited(data, reading, may_be_empty=True), reading)]
    pages = [page for page in read_pages(data) if not page.hidden]
    tables = [table for page in pages if (table := find_table(page.rows, page.name, {}))]
    if not tables:
        raise InputError(NO_HEADER)
    tables.sort(key=lambda table: table.kind != "links")
    return [name_columns(tables[0], reading)]


def _content(
    path: FilePath, reading: Reading, admit_nodes: Callable[[int], None]
) -> nx.Graph | list[Table]:
    data = read_unpacked(path)
    kind = format_of(path, data)
    reading.account.complete = reading.account.has_no_status = kind in BENCHMARKS
    if kind == "table" and data.startswith(ZIP):
        return choose_tables(read_pages(data), reading, want_links=True)
    if kind == "table":
        return [parse_delimited(data, reading)]
    if kind == "tsplib":
        return parse_tsplib(data, admit_nodes)
    if kind != "json":
        return PARSERS[kind](data, reading)
    document = parse_json(decode(data))
    return (feature_tables if is_geojson(document) else node_link_graph)(document, reading)


def _site_tables(path: FilePath, reading: Reading) -> list[Table]:
    data = read_unpacked(path)
    refuse_other_spreadsheets(data)
    if data.startswith(ZIP):
        return choose_tables(read_pages(data), reading, want_links=False)
    if extension(path) in (".json", ".geojson"):
        if not is_geojson(document := parse_json(decode(data))):
            raise InputError("sites come as CSV, xlsx or GeoJSON, but this is other JSON")
        return feature_tables(document, reading)[:1]
    if (table := parse_delimited(data, reading)).kind != "sites":
        raise InputError("this is a table of links, not of sites")
    return [table]


def _several(values: str | Sequence[str] | None) -> tuple[str, ...]:
    return (values,) if isinstance(values, str) else tuple(map(str, values or ()))
