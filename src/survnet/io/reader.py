"""`read_graph`: detect a file's format, parse it, and complete the graph with default costs."""

import logging
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import networkx as nx

from survnet.errors import InputError, error_context
from survnet.graph import open_questions as unsettled
from survnet.io.formats.delimited import parse_delimited
from survnet.io.formats.detection import BENCHMARKS, PARSERS, detect_format
from survnet.io.formats.instance_tables import (
    is_table_of_nodes,
    nodes_beside,
    nodes_path,
    read_instance_tables,
)
from survnet.io.formats.node_link import node_link_graph
from survnet.io.formats.strict_json import parse_json
from survnet.io.formats.tsplib import parse_tsplib
from survnet.io.network.builder import without_parallel_links
from survnet.io.network.coordinates import apply_crs, infer_coordinate_type
from survnet.io.network.default_costs import add_default_costs, link_all_sites, measure_links
from survnet.io.options import ReadContext
from survnet.io.summary import describe_input
from survnet.io.tables.links import read_links
from survnet.io.tables.sheet_selection import choose_tables
from survnet.io.tables.sites import Sites
from survnet.io.tables.table import NO_HEADER, Table, points_and_lines
from survnet.io.tables.unexplained import check_unused_sites
from survnet.io.text import ZIP, decode, read_unpacked
from survnet.io.xlsx.workbook import read_worksheets
from survnet.runtime.files import FilePath
from survnet.runtime.garbage import no_garbage_collection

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
        encoding: A text file's encoding, if it is not the format's default (UTF-8 for tables).
        decimal: `point` or `comma`, for tables whose numbers do not show which they use.
        sheet: The sheets of a workbook, or the layers of a GIS file, to use.
        columns: The heading for a role, as in `{"cost": "Quote"}`. None leaves the role out.
        existing_values: The values of the status column that mean that a link exists.
        coordinates: `degrees` or `plane`.
        cost_per_km: The cost per km of length, else of distance, of links that have no cost.
        undirected: Use the one-way links of a directed graph both ways.
        length_unit: `km`, `m`, `mi` or `ft`, for lengths and plane coordinates that name none.
        repeated_rows: `once` or `ducts`, for rows that list the same link again.
        matrix_zero: `free` or `no-link`, for a 0 in a matrix.
        requirement: The number of disjoint paths for sites whose requirement is not given.
        snap: The largest gap, in metres, across which a drawn line joins a site.
        multigraph: By default a `MultiGraph` is returned if the file has parallel links. True
            always gives one, and False keeps only the cheapest link of each pair.

    Raises:
        InputError: Names the file, the place in it and the cause. What matters only to some
            problems, such as a column that could hold requirements, is refused by `solve`.
    """
    context = ReadContext(
        encoding,
        decimal,
        sheets=_as_tuple(sheet),
        columns={role: heading or "" for role, heading in (columns or {}).items()},
        existing_values=_as_tuple(existing_values),
        coordinates=coordinates,
        cost_per_km=cost_per_km,
        undirected=undirected,
        length_unit=length_unit,
        repeated_rows=repeated_rows,
        matrix_zero=matrix_zero,
        requirement=requirement,
        snap=snap,
    )
    graph = read_network(path, nodes, context)
    if multigraph is None or graph.is_multigraph() == bool(multigraph):
        return graph
    return nx.MultiGraph(graph) if multigraph else without_parallel_links(graph)


@no_garbage_collection()
def read_network(
    path: FilePath,
    nodes: FilePath | None,
    context: ReadContext,
    check_nodes: Callable[[int], None] = lambda _: None,
) -> nx.Graph:
    """Read a network, as `read_graph` and the commands do.

    `check_nodes` gets the number of nodes and may raise `InputError`, so that a network that is too
    large is refused before its complete graph is built.
    """
    state = context.state
    instance_nodes, site_tables = _node_sources(path, nodes, context)
    if nodes is not None and Path(nodes) == instance_nodes:
        nodes = None
    state.file = os.fspath(path)
    instance_graph = read_instance_tables(path, instance_nodes, context) if instance_nodes else None
    with _current_file(path, context):
        content = (
            _parse_file(path, context, check_nodes) if instance_graph is None else instance_graph
        )
        tables = content if isinstance(content, list) else []
        graph = nx.Graph() if isinstance(content, list) else content
        _drop_disabled_roles(graph, context)
        link_tables = [table for table in tables if table.kind == "links"]
        if tables and not link_tables and nodes is not None:
            raise InputError(f"this is a table of sites, and so is the table of nodes; {NO_HEADER}")
        state.is_table = bool(tables)
        sites = Sites(graph, context)
        for table in (table for table in tables if table.kind == "sites"):
            if site_tables and table.name and not table.is_layer:
                logger.warning("The sites come from --nodes, not from the sheet %r.", table.name)
                check_unused_sites(table, context)
            else:
                sites.add(table)
    with _current_file(nodes or path, context):
        for table in site_tables:
            sites.add(table)
    with _current_file(path, context):
        apply_crs(graph, context)
        if link_tables:
            graph = read_links(sites, link_tables, context)
        check_nodes(len(graph))
        infer_coordinate_type(graph, context)
        if context.columns.get("length") == "distance" and "length" not in state.columns_found:
            measure_links(graph, context)
        context.require_all_found()
        if tables and not link_tables:
            sites.refuse_unread_links()
            link_all_sites(graph, sites.locations, context)
        elif context.needs_costs and (not state.fully_specified or nodes or context.cost_per_km):
            add_default_costs(graph, context)
    if context.requirement is not None:
        for data in graph.nodes.values():
            data.setdefault("requirement", context.requirement)
    if state.ambiguities:
        graph.graph[unsettled.KEY] = state.ambiguities
    if logger.isEnabledFor(logging.INFO):
        logger.info("%s", describe_input(graph, context))
    return graph


def _node_sources(
    path: FilePath, nodes: FilePath | None, context: ReadContext
) -> tuple[Path | None, list[Table]]:
    """Return the instance's `.nodes.csv` file, if it has one, and the user's tables of sites."""
    instance_nodes = nodes_beside(path)
    if nodes is None:
        if (
            instance_nodes is None
            and (unmarked := nodes_path(path)) != Path(path)
            and unmarked.exists()
        ):
            logger.warning("%s is not read; to use it, give it with --nodes.", unmarked)
        return instance_nodes, []
    with _current_file(nodes, context):
        data = read_unpacked(nodes)
        if is_table_of_nodes(data):
            return Path(nodes), []
        return instance_nodes, _site_tables(nodes, data, context)


@contextmanager
def _current_file(path: FilePath, context: ReadContext) -> Iterator[None]:
    """Name this file in the errors and ambiguities that arise inside the block."""
    context.state.file = os.fspath(path)
    with error_context(path):
        yield


def _drop_disabled_roles(graph: nx.Graph, context: ReadContext) -> None:
    """Apply `--column ROLE=`, which drops an attribute even in formats that have no columns."""
    for role in (role for role, heading in context.columns.items() if not heading):
        links = (data for *_, data in graph.edges(data=True))
        for data in (graph.graph, *graph.nodes.values(), *links):
            data.pop(role, None)


def _parse_file(
    path: FilePath, context: ReadContext, check_nodes: Callable[[int], None]
) -> nx.Graph | list[Table]:
    data = read_unpacked(path)
    kind = detect_format(path, data, context.encoding)
    context.state.fully_specified = context.state.has_no_status = kind in BENCHMARKS
    if kind == "tsplib":
        return parse_tsplib(data, check_nodes, context.encoding)
    return _parse_format(kind, path, data, context)


def _parse_format(
    kind: str, path: FilePath, data: bytes, context: ReadContext
) -> nx.Graph | list[Table]:
    if kind == "table" and data.startswith(ZIP):
        return choose_tables(read_worksheets(data), context, want_links=True)
    if kind == "table" and is_table_of_nodes(data):
        raise InputError("this is an instance's table of nodes; give its table of links instead")
    if kind == "table":
        return points_and_lines(parse_delimited(data, context))
    if kind == "gis":
        from survnet.io.formats.gis import layer_tables

        return layer_tables(path, data, context)
    if kind != "json":
        return PARSERS[kind](data, context)
    document = parse_json(decode(data, context.encoding))
    if not _is_geojson(document):
        return node_link_graph(document, context)
    from survnet.io.formats.gis import geojson_tables

    return geojson_tables(document, context)


def _is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and "features" in document and "nodes" not in document


def _site_tables(path: FilePath, data: bytes, context: ReadContext) -> list[Table]:
    kind = detect_format(path, data, context.encoding)
    if kind == "table" and data.startswith(ZIP):
        return choose_tables(read_worksheets(data), context, want_links=False)
    if kind not in ("table", "json", "gis") or not isinstance(
        content := _parse_format(kind, path, data, context), list
    ):
        raise InputError("the sites must be CSV, xlsx or a GIS layer, but this is a graph")
    if not (tables := [table for table in content if table.kind == "sites"]):
        raise InputError("this is a table of links, not of sites")
    return tables


def _as_tuple(values: str | Sequence[str] | None) -> tuple[str, ...]:
    return (values,) if isinstance(values, str) else tuple(map(str, values or ()))
