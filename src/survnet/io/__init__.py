"""Reading networks and writing designs.

Each module of `formats` turns a file's bytes into a graph or into tables. Formats that name their
values share the path through `tables`: `headings` says what a name means, `columns` gives each role
a column, `values` reads them, and `unexplained` says where a default may stand in for a missing
one. `pricing` then fills in the costs that are left.
"""

import logging
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import networkx as nx

from survnet.errors import InputError
from survnet.graph import open_questions as unsettled
from survnet.io.coordinates import apply_crs, settle_coordinates
from survnet.io.formats.delimited import parse_delimited
from survnet.io.formats.foreign import refuse_foreign
from survnet.io.formats.instance_tables import (
    is_table_of_nodes,
    nodes_beside,
    nodes_path,
    read_instance_tables,
)
from survnet.io.formats.node_link import node_link_graph
from survnet.io.formats.recognition import BENCHMARKS, PARSERS, format_of
from survnet.io.formats.strict_json import parse_json
from survnet.io.formats.tsplib import parse_tsplib
from survnet.io.links import without_parallel_links
from survnet.io.options import Dialect, Reading
from survnet.io.pricing import link_all_sites, measure_links, price_links
from survnet.io.tables.choosing import choose_tables
from survnet.io.tables.columns import Sheet, name_columns
from survnet.io.tables.network import read_links
from survnet.io.tables.sheets import NO_HEADER, Table, find_table, points_and_lines
from survnet.io.tables.sites import Sites
from survnet.io.tables.unexplained import question_spare_sites
from survnet.io.text import ZIP, decode, read_unpacked
from survnet.io.xlsx.workbook import read_pages
from survnet.runtime.files import FilePath, naming
from survnet.runtime.garbage import no_garbage_collection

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
    repeated_rows: str | None = None,
    matrix_zero: str | None = None,
    requirement: int | None = None,
    snap: float | None = None,
    multigraph: bool | None = None,
) -> nx.Graph:
    """Read a network in any of the formats of docs/solving/input.md.

    Args:
        nodes: A table of sites, whose attributes go to the nodes of the same names.
        encoding: Of a text file that is not in its format's own, which for tables is UTF-8.
        decimal: `point` or `comma`, for tables whose numbers do not show which they use.
        sheet: The sheets of a workbook, or the layers of a GIS file, to use.
        columns: The heading for a role, as in `{"cost": "Quote"}`. None leaves the role out.
        existing_values: The values of the status column that mean that a link exists.
        coordinates: `degrees` or `plane`.
        cost_per_km: Prices each link that has no cost by its length, else by its distance.
        undirected: Use the one-way links of a directed graph both ways.
        length_unit: `km`, `m`, `mi` or `ft`, for lengths and plane coordinates that name none.
        repeated_rows: `once` or `ducts`, for rows that list the same link again.
        matrix_zero: `free` or `no-link`, for a 0 in a matrix.
        requirement: The paths that a site needs if it states none.
        snap: The largest gap, in metres, across which a drawn line joins a site.
        multigraph: By default a `MultiGraph` is returned if the file has parallel links. True
            always gives one, and False keeps only the cheapest link of each pair.

    Raises:
        InputError: Names the file, the place in it and the cause. What matters only to some
            problems, such as a column that could hold requirements, is refused by `solve`.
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
        repeated_rows=repeated_rows,
        matrix_zero=matrix_zero,
        requirement=requirement,
        snap=snap,
    )
    graph = read_network(path, nodes, reading)
    if multigraph is None or graph.is_multigraph() == bool(multigraph):
        return graph
    return nx.MultiGraph(graph) if multigraph else without_parallel_links(graph)


@no_garbage_collection()
def read_network(
    path: FilePath,
    nodes: FilePath | None,
    reading: Reading,
    admit_nodes: Callable[[int], None] = lambda _: None,
) -> nx.Graph:
    """`admit_nodes` may refuse the number of nodes, before all pairs of them are linked."""
    account = reading.account
    own_nodes, site_tables = _nodes_of(path, nodes, reading)
    if nodes is not None and Path(nodes) == own_nodes:
        nodes = None
    account.file = os.fspath(path)
    own_graph = read_instance_tables(path, own_nodes, reading) if own_nodes else None
    with _reading_of(path, reading):
        content = _content(path, reading, admit_nodes) if own_graph is None else own_graph
        tables = content if isinstance(content, list) else []
        graph = nx.Graph() if isinstance(content, list) else content
        _drop_unwanted(graph, reading)
        link_tables = [table for table in tables if table.kind == "links"]
        if tables and not link_tables and nodes is not None:
            raise InputError(f"this is a table of sites, and so is the table of nodes; {NO_HEADER}")
        account.is_table = bool(tables)
        sites = Sites(graph, reading)
        for table in (table for table in tables if table.kind == "sites"):
            if site_tables and table.name and not table.is_layer:
                logger.warning("The sites come from --nodes, not from the sheet %r.", table.name)
                question_spare_sites(table, reading)
            else:
                sites.add(table)
    with _reading_of(nodes or path, reading):
        for table in site_tables:
            sites.add(table)
    with _reading_of(path, reading):
        apply_crs(graph, reading)
        if link_tables:
            graph = read_links(sites, link_tables, reading)
        admit_nodes(len(graph))
        settle_coordinates(graph, reading)
        if reading.columns.get("length") == "distance" and "length" not in account.columns_found:
            measure_links(graph, reading)
        reading.require_all_found()
        if tables and not link_tables:
            sites.refuse_unread_links()
            link_all_sites(graph, sites.places, reading)
        elif reading.priced and (not account.complete or nodes or reading.cost_per_km):
            price_links(graph, reading)
    for data in graph.nodes.values() if reading.requirement is not None else ():
        data.setdefault("requirement", reading.requirement)
    if account.questions:
        graph.graph[unsettled.KEY] = account.questions
    if logger.isEnabledFor(logging.INFO):
        logger.info(
            "%s", account.describe(graph, reading.priced, reading.cost_per_km, reading.km_in_plane)
        )
    return graph


def _nodes_of(
    path: FilePath, nodes: FilePath | None, reading: Reading
) -> tuple[Path | None, list[Table]]:
    """The table of nodes that survnet wrote with the file, if any, and the user's own sites."""
    own_nodes = nodes_beside(path)
    if nodes is None:
        if own_nodes is None and (unmarked := nodes_path(path)) != Path(path) and unmarked.exists():
            logger.warning("%s is not read; to use it, give it with --nodes.", unmarked)
        return own_nodes, []
    with _reading_of(nodes, reading):
        data = read_unpacked(nodes)
        if is_table_of_nodes(data):
            return Path(nodes), []
        return own_nodes, _site_tables(nodes, data, reading)


@contextmanager
def _reading_of(path: FilePath, reading: Reading) -> Iterator[None]:
    """Errors and open questions name this file."""
    reading.account.file = os.fspath(path)
    with naming(path):
        yield


def _drop_unwanted(graph: nx.Graph, reading: Reading) -> None:
    """`--column cost=` leaves a role out in every format, also one that has no columns."""
    for role in (role for role, heading in reading.columns.items() if not heading):
        links = (data for *_, data in graph.edges(data=True))
        for data in (graph.graph, *graph.nodes.values(), *links):
            data.pop(role, None)


def read_sheets(data: bytes, dialect: Dialect) -> list[Sheet]:
    """The tables of a file in their order, for a design. They may have no rows."""
    reading = Reading(dialect.encoding, dialect.decimal, priced=False)
    refuse_foreign(data, dialect.encoding)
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
    kind = format_of(path, data, reading.encoding)
    reading.account.complete = reading.account.has_no_status = kind in BENCHMARKS
    if kind == "tsplib":
        return parse_tsplib(data, admit_nodes, reading.encoding)
    return _parsed(kind, path, data, reading)


def _parsed(kind: str, path: FilePath, data: bytes, reading: Reading) -> nx.Graph | list[Table]:
    if kind == "table" and data.startswith(ZIP):
        return choose_tables(read_pages(data), reading, want_links=True)
    if kind == "table" and is_table_of_nodes(data):
        raise InputError("this is an instance's table of nodes; give its table of links instead")
    if kind == "table":
        return points_and_lines(parse_delimited(data, reading))
    if kind == "gis":
        from survnet.io.formats.gis import layer_tables

        return layer_tables(path, data, reading)
    if kind != "json":
        return PARSERS[kind](data, reading)
    document = parse_json(decode(data, reading.encoding))
    if not _is_geojson(document):
        return node_link_graph(document, reading)
    from survnet.io.formats.gis import geojson_tables

    return geojson_tables(document, reading)


def _is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and "features" in document and "nodes" not in document


def _site_tables(path: FilePath, data: bytes, reading: Reading) -> list[Table]:
    kind = format_of(path, data, reading.encoding)
    if kind == "table" and data.startswith(ZIP):
        return choose_tables(read_pages(data), reading, want_links=False)
    if kind not in ("table", "json", "gis") or not isinstance(
        content := _parsed(kind, path, data, reading), list
    ):
        raise InputError("sites come as CSV, xlsx or a GIS layer, but this is a graph")
    if not (tables := [table for table in content if table.kind == "sites"]):
        raise InputError("this is a table of links, not of sites")
    return tables


def _several(values: str | Sequence[str] | None) -> tuple[str, ...]:
    return (values,) if isinstance(values, str) else tuple(map(str, values or ()))
