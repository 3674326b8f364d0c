"""Edge lists: `n m`, and then `u v` or `u v cost` for each link.

Carrabs, Cerulli, Gaudioso and Gentili end every line with 0. In OR-Library's Steiner files, the
number of terminals and the terminals follow the links.
"""

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.rows import Cursor, Row, numbered_nodes
from survnet.io.network.builder import GraphBuilder
from survnet.io.numbers import parse_amount, parse_count, parse_node_number

NO_COUNTS = "if the first line is a link, save the links as CSV under the header source,target,cost"


def fits_edge_list(rows: list[Row], m: int) -> bool:
    return len(rows) == m + 1 and all(len(fields) in (2, 3) for _, fields in rows)


def fits_or_library(rows: list[Row], m: int) -> bool:
    """Whether the number of fields fits OR-Library's format, in which line breaks do not matter."""
    terminals = sum(len(fields) for _, fields in rows) - 3 * m - 3
    return terminals > 0 and _fields(rows)[3 * m + 2] == str(terminals)


def edge_list_graph(rows: list[Row]) -> nx.Graph:
    """A link's third number is its `cost`, unless that is 0 on all of them."""
    if rows[0][1][2:] not in ([], ["0"]):
        raise InputError(f"line {rows[0][0]}: an edge list starts with n m or n m 0; {NO_COUNTS}")
    graph = _linked(rows)
    attributes = [link[2] for link in graph.edges(data=True)]
    if not any(each.get("cost") for each in attributes):
        for each in attributes:
            each.clear()
    return graph


def or_library_graph(rows: list[Row]) -> nx.Graph:
    """A terminal has requirement 1."""
    fields, lines = _fields(rows), [line for line, each in rows for _ in each]
    end = 3 * int(fields[1]) + 2
    links = [(lines[k], fields[k : k + 3]) for k in range(2, end, 3)]
    graph = _linked([(lines[0], fields[:2]), *links])
    nx.set_node_attributes(graph, 0, "requirement")
    with Cursor((lines[k], [fields[k]]) for k in range(end + 1, len(fields))) as cursor:
        for [terminal] in cursor:
            graph.nodes[parse_node_number(terminal, len(graph))]["requirement"] = 1
    return graph


def _fields(rows: list[Row]) -> list[str]:
    return [field for _, fields in rows for field in fields]


def _linked(rows: list[Row]) -> nx.Graph:
    with Cursor(rows) as cursor:
        counts = next(remaining := iter(cursor))
        links = GraphBuilder(numbered_nodes(counts[0]))
        n, m = len(links.graph), parse_count(counts[1], "the number of links")
        if m != len(rows) - 1:
            raise InputError(
                f"{m} links are stated, but {len(rows) - 1} lines follow, which fits neither an "
                f"edge list nor an OR-Library or METIS file; it may be truncated, or {NO_COUNTS}"
            )
        for fields in remaining:
            if len(fields) not in (2, 3):
                raise InputError(f"expected 2 or 3 numbers, not {len(fields)}")
            u, v = parse_node_number(fields[0], n), parse_node_number(fields[1], n)
            cost = {"cost": parse_amount(fields[2], "the cost")} if fields[2:] else {}
            links.add(u, v, cost, cursor.location)
    return links.finish()
