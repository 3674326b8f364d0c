"""McKay's graph6 and sparse6, by networkx: one graph, with nodes from 0 and no costs."""

import re
from typing import Any

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from survnet.errors import InputError
from survnet.io.formats.rows import text_of
from survnet.io.limits import MAX_NODES, require_size
from survnet.io.network.builder import GraphBuilder
from survnet.io.options import ReadContext

# The first characters give the number of nodes.
_CODE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)((?:[?-}]|~[?-}][?-~]{2}|~~[?-~]{6})[?-~]*)")


def is_graph6(start: str) -> bool:
    """Whether a text starts with graph6 or sparse6. The length check rules out ordinary words."""
    if not (code := _CODE.match(start)) or not re.fullmatch(r"(\s[\s:?-~]*)?", start[code.end() :]):
        return False
    n = _node_count(code[2])
    length = (n * (n - 1) // 2 + 5) // 6 + (1 if n < 63 else 4)
    return bool(code[1]) or len(code[2]) == length or (n >= 63 and code.end() == len(start))


def parse_graph6(data: bytes, context: ReadContext) -> nx.Graph:
    first, *others = text_of(data, context).split() or [""]
    if not (code := _CODE.fullmatch(first)):
        raise InputError("line 1: this is not a graph6 or sparse6 code")
    if others:
        raise InputError(
            f"this graph6 or sparse6 file holds {len(others) + 1:,} graphs; put the line of the "
            "one to solve into a file of its own"
        )
    if not (n := _node_count(code[2])):
        raise InputError("the graph has no nodes")
    require_size(n, MAX_NODES, "nodes")
    from_bytes: Any = nx.from_sparse6_bytes if code[1] else nx.from_graph6_bytes
    try:
        decoded = from_bytes((code[1] + code[2]).encode())
    except nx.NetworkXError:
        raise InputError(f"line 1: the graph6 code is too short or long for {n} nodes") from None
    links = GraphBuilder(nx.empty_graph(n))
    for u, v in decoded.edges():
        links.add(u, v, {}, f"node {u}")
    return links.finish()


def _node_count(code: str) -> int:
    return int(data_to_n([ord(character) - 63 for character in code[:8]])[0])
