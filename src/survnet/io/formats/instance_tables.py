"""An instance as survnet writes it in CSV: links in `x.csv`, and nodes in `x.nodes.csv`.

The column `format_version` shows that survnet wrote the table of nodes. The pair then specifies its
problem fully, as node-link JSON does, so it is not checked for ambiguities.
"""

import re
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import networkx as nx

from survnet.errors import InputError, error_context
from survnet.io.formats.delimited import parse_delimited
from survnet.io.formats.instance_attributes import (
    GRAPH_ATTRIBUTES,
    LINK_ATTRIBUTES,
    NODE_ATTRIBUTES,
    parse_attribute,
)
from survnet.io.formats.node_link import node_link_graph
from survnet.io.numbers import parse_count, parse_number
from survnet.io.options import ReadContext
from survnet.io.tables.cells import read_numbers
from survnet.io.tables.columns import MappedTable
from survnet.io.tables.headings import words
from survnet.io.tables.table import MAX_TITLE_ROWS
from survnet.io.text import decode_prefix, read_unpacked
from survnet.runtime.files import FilePath

Parser = Callable[[str, str], float]

VERSION = "format_version"
LINK_COLUMNS: dict[str, Parser] = {
    **dict.fromkeys(("source", "target"), parse_count),
    **dict.fromkeys(LINK_ATTRIBUTES, parse_attribute),
}
NODE_COLUMNS: dict[str, Parser] = {
    **dict.fromkeys(("id", "root", VERSION), parse_count),
    **dict.fromkeys(("x", "y"), parse_number),
    **dict.fromkeys((*NODE_ATTRIBUTES, *GRAPH_ATTRIBUTES), parse_attribute),
}


def nodes_path(links: FilePath) -> Path:
    """The path of the table of nodes that belongs to a table of links.

    >>> nodes_path("grid.csv.gz").name
    'grid.nodes.csv.gz'
    """
    path = Path(links)
    return path.parent / re.sub(r"(?i)(\.csv(\.gz)?)$", r".nodes\1", path.name)


def nodes_beside(links: FilePath) -> Path | None:
    """The table of nodes that is read along with this file, if there is one."""
    nodes = nodes_path(links)
    if nodes == Path(links) or not nodes.is_file():
        return None
    with error_context(nodes):
        return nodes if is_table_of_nodes(read_unpacked(nodes)) else None


def is_table_of_nodes(data: bytes) -> bool:
    """Whether survnet wrote this table of nodes, even if a spreadsheet has since saved it again."""
    lines = decode_prefix(data).lower().split("\n", MAX_TITLE_ROWS)[:MAX_TITLE_ROWS]
    rows = (map(_name, re.split("[,;\t|]", line)) for line in lines if "version" in line)
    return any({"id", VERSION} <= set(cells) for cells in rows)


def _name(heading: Any) -> str:
    return words(heading).replace(" ", "_")


def read_instance_tables(links: FilePath, nodes: FilePath, context: ReadContext) -> nx.Graph:
    """Read the two tables as a node-link document, so that the options apply as in JSON."""
    with error_context(nodes):
        document = _with_nodes(_records(nodes, NODE_COLUMNS, ["id"], context))
    with error_context(links):
        document["edges"] = _records(links, LINK_COLUMNS, ["source", "target"], context)
        return node_link_graph(document, context)


def _with_nodes(records: list[dict[str, Any]]) -> dict[str, Any]:
    """Build the document without its links. An attribute of the graph may be in any row."""
    graph: dict[str, Any] = {}
    for record in records:
        stated = {name: record.pop(name) for name in (*GRAPH_ATTRIBUTES, VERSION) if name in record}
        if record.pop("root", 0):
            stated["root"] = record["id"]
        for name, value in stated.items():
            if graph.setdefault(name, value) != value:
                raise InputError(f"node {record['id']}: an earlier row states another {name}")
        if ("x" in record) != ("y" in record):
            raise InputError(f"node {record['id']}: one of x and y is missing")
        if "x" in record:
            record["pos"] = [record.pop("x"), record.pop("y")]
    if VERSION not in graph:
        raise InputError(f"no row states the {VERSION}")
    return {VERSION: graph.pop(VERSION), "graph": graph, "nodes": records}


def _records(
    path: FilePath, parsers: dict[str, Parser], keys: Collection[str], context: ReadContext
) -> list[dict[str, Any]]:
    """The filled cells of each row. Unknown columns are kept as text."""
    table = parse_delimited(read_unpacked(path), context, may_be_empty=True)
    headings = [_name(heading) for heading in table.header]
    roles = {name: k for k, name in enumerate(headings) if name in parsers or name == "name"}
    for name in roles:
        if headings.count(name) > 1:
            raise InputError(f"line {table.line}: there are two columns {name}")
    numbers = (cell for name in roles.keys() - {"name"} for cell in table.column(roles[name]))
    has_decimal_commas = table.usual == "comma" and any("," in cell for cell in numbers)
    mapped = MappedTable(
        table, roles, context.decimal or ("comma" if has_decimal_commas else "point")
    )
    mapped.warn_of_unused()
    columns: dict[str, list[Any]] = {}
    for k, name in enumerate(headings):
        if name in parsers:
            columns[name] = read_numbers(mapped, name, parsers[name])
        elif name:
            columns[table.header[k]] = [cell or None for cell in table.column(k)]
    for name in keys:
        if name not in columns:
            raise InputError(f"line {table.line}: there is no column {name}")
        if None in columns[name]:
            raise InputError(f"{mapped.location(columns[name].index(None))}: {name} is missing")
    return [
        {name: cell for name, cell in zip(columns, row, strict=True) if cell is not None}
        for row in zip(*columns.values(), strict=True)
    ]
