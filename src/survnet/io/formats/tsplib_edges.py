"""The EDGE_DATA_SECTION, in which TSPLIB lists the graph of a Hamiltonian cycle problem."""

from collections.abc import Iterator

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.rows import Cursor
from survnet.io.formats.tsplib_syntax import Parts
from survnet.io.network.builder import GraphBuilder
from survnet.io.numbers import parse_node_number

END = "-1"  # of a node's list, and of the section


def listed_graph(parts: Parts, n: int) -> nx.Graph:
    """The graph is simple, so an edge that is listed twice, as from both its ends, is one link."""
    layout = parts.word("EDGE_DATA_FORMAT")
    if layout not in ("EDGE_LIST", "ADJ_LIST"):
        raise parts.error("EDGE_DATA_FORMAT", "choose from EDGE_LIST, ADJ_LIST")
    section = parts.section("EDGE_DATA_SECTION")
    links = GraphBuilder(nx.empty_graph(range(1, n + 1)))
    with Cursor((line, text.split()) for line, text in section.lines) as cursor:
        fields = (field for row in cursor for field in row)
        for first in fields:
            if first == END:
                break
            u = parse_node_number(first, n)
            for second in _neighbours(fields, layout):
                if not links.graph.has_edge(u, v := parse_node_number(second, n)):
                    links.add(u, v, {}, cursor.location)
        else:
            if not parts.has_eof:
                raise InputError("neither -1 nor EOF ends the edges; the file seems truncated")
        if any(field != END for field in fields):
            raise InputError("more edges follow the -1 that ends the section")
    return links.finish()


def _neighbours(fields: Iterator[str], layout: str) -> Iterator[str]:
    for field in fields:
        if layout == "ADJ_LIST" and field == END:
            return
        yield field
        if layout == "EDGE_LIST":
            return
    raise InputError("the last edge or list is incomplete; the file seems truncated")
