"""METIS graphs: `n m [fmt [ncon]]`, and then a line for each node, which lists its neighbours.

The digits of `fmt` say whether a line starts with the node's size, whether `ncon` node weights come
next, and whether each neighbour is followed by the edge's weight. That weight is the link's cost.
Sizes and node weights serve to balance a partition, and are not used.
"""

import re
from collections import Counter
from typing import NamedTuple

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.rows import Cursor, Row, numbered_nodes
from survnet.io.network.builder import GraphBuilder
from survnet.io.numbers import parse_amount, parse_count, parse_node_number


class _Layout(NamedTuple):
    """How many fields of a line belong to its node, and how many to each neighbour."""

    own: int
    each: int


def fits_metis(rows: list[Row], n: int, m: int) -> bool:
    """Whether the number of fields fits. `rows` include blank lines, which are isolated nodes."""
    try:
        layout = _layout(rows[0][1])
    except InputError:
        return False
    fields = sum(len(each) for _, each in rows[1:])
    return fields == n * layout.own + 2 * m * layout.each


def metis_graph(rows: list[Row]) -> nx.Graph:
    with Cursor(rows[:1]) as cursor:
        [header] = cursor
        links, layout = GraphBuilder(numbered_nodes(header[0])), _layout(header)
        n, m = len(links.graph), parse_count(header[1], "the number of links")
    node_rows = rows[1:]
    if any(fields for _, fields in node_rows[n:]):  # so the blank lines are only spacing
        node_rows = [row for row in node_rows if row[1]]
    if len(node_rows) > n and node_rows[n][1]:
        raise InputError(f"line {node_rows[n][0]}: this METIS graph has only {n} nodes")

    unmatched: Counter[tuple[int, int, float | None]] = Counter()
    with Cursor(node_rows[:n]) as cursor:
        for u, fields in enumerate(cursor, 1):
            for v, weight in _neighbours(fields, layout, n):
                if u == v:
                    raise InputError(f"node {u} is its own neighbour, which METIS forbids")
                unmatched[min(u, v), max(u, v), weight] += 1 if u < v else -1
                if u < v:
                    links.add(u, v, {} if weight is None else {"cost": weight}, cursor.location)
    if not fits_metis(rows, n, m):
        raise InputError(
            f"line {rows[0][0]}: the lists of neighbours do not hold the {m} links of this METIS "
            "graph, once at each end; it may be truncated"
        )
    for (u, v, _), surplus in unmatched.items():
        if surplus:
            raise InputError(
                f"line {node_rows[u - 1][0]}: in a METIS graph, the nodes {u} and {v} must list "
                "each other alike"
            )
    return links.finish()


def _layout(header: list[str]) -> _Layout:
    code, ncon = (*header[2:], "0", "0")[:2]
    if len(header) > 4 or not re.fullmatch("[01]{1,3}", code):
        raise InputError("a METIS graph starts with n m [fmt [ncon]], where fmt is up to 3 bits")
    sizes, node_weights, edge_weights = map(int, code.zfill(3))
    return _Layout(sizes + node_weights * (parse_count(ncon, "ncon") or 1), 1 + edge_weights)


def _neighbours(fields: list[str], layout: _Layout, n: int) -> list[tuple[int, float | None]]:
    if len(fields) < layout.own or (len(fields) - layout.own) % layout.each:
        raise InputError(f"{len(fields)} numbers do not fit the fmt of this METIS graph")
    return [
        (
            parse_node_number(fields[k], n),
            parse_amount(fields[k + 1], "the weight") if layout.each == 2 else None,
        )
        for k in range(layout.own, len(fields), layout.each)
    ]
