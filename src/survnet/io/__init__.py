"""One module per file format. A format is a function from a file's bytes to a graph."""

import re
from collections.abc import Callable
from pathlib import Path

import networkx as nx

from survnet.errors import InputError
from survnet.io.delimited import parse_delimited
from survnet.io.edge_list import parse_edge_list
from survnet.io.gml import parse_gml
from survnet.io.graphml import parse_graphml
from survnet.io.links import price_by_distance
from survnet.io.node_link import parse_node_link
from survnet.io.options import Dialect, Reading
from survnet.io.sheets import Sheet
from survnet.io.sndlib import parse_sndlib, parse_sndlib_xml
from survnet.io.steinlib import parse_steinlib
from survnet.io.tables import add_sites, link_all_sites, read_links
from survnet.io.tsplib import parse_tsplib
from survnet.io.workbook import parse_workbook
from survnet.runtime.files import FilePath, decode, naming, read_bytes

__all__ = ["read_graph"]

Parser = Callable[[bytes], nx.Graph]

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm")
_BY_EXTENSION: dict[str, Parser] = {
    ".json": parse_node_link,
    ".tsp": parse_tsplib,
    ".stp": parse_steinlib,
    ".gml": parse_gml,
    ".graphml": parse_graphml,
}
_BY_CONTENT: dict[str, Parser] = {
    r"\A\s*\{": parse_node_link,
    r"(?i)\A\s*(33D32945|SECTION\s)": parse_steinlib,
    r"(?im)^[ \t]*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:": parse_tsplib,
    r"\A\s*\d+[ \t]+\d+([ \t]+\d+)?[ \t]*(\n|\Z)": parse_edge_list,
    r"(?m)\A\s*\?SNDlib|^NODES[ \t]*\(": parse_sndlib,
    r"<(\w+:)?graphml\b": parse_graphml,
    r"\A\s*<": parse_sndlib_xml,
    r"(?m)^[ \t]*graph\s*\[": parse_gml,
}
_PRICED_BY_DISTANCE = (parse_sndlib, parse_sndlib_xml, parse_graphml, parse_gml, None)
_GLANCE = 2**16  # characters in which a format is recognised


def read_graph(
    path: FilePath,
    nodes: FilePath | None = None,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    multigraph: bool = False,
) -> nx.Graph:
    """Read a network in any of the formats of docs/input.md.

    Args:
        nodes: A table of sites, whose attributes go to the nodes of the same names.
        encoding: Of CSV files that are neither Unicode nor Windows-1252.
        decimal: `point` or `comma`, for tables whose numbers do not show which they use.

    Raises:
        InputError: Names the file, the place in it and the cause.
    """
    reading = Reading(encoding, decimal, parallel=multigraph)
    graph = read_network(path, nodes, reading, admit_nodes=lambda _: None)
    return nx.MultiGraph(graph) if multigraph and not graph.is_multigraph() else graph


def read_network(
    path: FilePath, nodes: FilePath | None, dialect: Reading, admit_nodes: Callable[[int], None]
) -> nx.Graph:
    """`admit_nodes` may refuse the number of nodes, before all pairs of them are linked."""
    sites = None
    if nodes is not None:
        with naming(nodes):
            sites = _only(read_sheets(read_bytes(nodes), dialect), "sites")
            if sites is None:
                raise InputError("this is a table of links, not of sites")
    with naming(path):
        data = read_bytes(path)
        suffix = Path(path).suffix.lower()
        parse = None if suffix in _TABLES else _BY_EXTENSION.get(suffix) or _recognise(data)
        if parse is parse_tsplib:
            graph = parse_tsplib(data, admit_nodes)
        elif parse:
            graph = parse(data)
        else:
            sheets = read_sheets(data, dialect)
            links = _only(sheets, "links")
            sites = sites or _only(sheets, "sites")
            if links is None and nodes is not None:
                raise InputError("this is a table of sites, and so is the table of nodes")
            graph = nx.Graph()
    if sites:
        with naming(path if nodes is None else nodes):
            add_sites(graph, sites, known_only=parse is not None)
    with naming(path):
        admit_nodes(len(graph))
        if parse is None and links:
            graph = read_links(graph, links, sites, dialect.parallel)
        elif parse is None and sites and dialect.priced:
            link_all_sites(graph, sites)
        if dialect.priced and (parse in _PRICED_BY_DISTANCE or sites):
            price_by_distance(graph)
    return graph


def read_sheets(data: bytes, dialect: Dialect) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Excel file; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        return parse_workbook(data, dialect.decimal)
    return [parse_delimited(data, dialect)]


def _only(sheets: list[Sheet], kind: str) -> Sheet | None:
    found = [sheet for sheet in sheets if sheet.kind == kind]
    if len(found) > 1:
        raise InputError(f"the sheets {found[0].name!r} and {found[1].name!r} both list {kind}")
    return found[0] if found else None


def _recognise(data: bytes) -> Parser | None:
    """None stands for a table."""
    if data.startswith(b"PK\x03\x04") and b"xl/" in data:
        return None
    text = decode(data, lenient=True)[:_GLANCE]
    for pattern, parse in _BY_CONTENT.items():
        if re.search(pattern, text):
            return parse
    if re.search(r"[,;\t|]", text):
        return None
    raise InputError(
        "unknown format; survnet reads CSV, xlsx, node-link JSON, GraphML, GML, SNDlib, TSPLIB and "
        "SteinLib"
    )
