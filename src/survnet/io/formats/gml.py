"""GML. networkx's own reader refuses the Topology Zoo's repeated labels and parallel links."""

import html
import re
from collections.abc import Hashable
from typing import Any

import networkx as nx

from survnet.errors import InputError, excerpt
from survnet.io.formats.attributed_graph import Entry, attributed_graph
from survnet.io.limits import MAX_NESTING
from survnet.io.numbers import INTEGER
from survnet.io.options import ReadContext
from survnet.io.text import LATIN_1, decode

TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]"\n]|[^\s\[\]"]+')
KEY = re.compile(r"[A-Za-z_]\w*")
ENTITY = re.compile(r"&(#[0-9]{1,7}|#x[0-9a-fA-F]{1,6}|\w{1,30});")

Items = list[tuple[str, int, Any]]
"""Keys in lower case, their lines, and their values: text or further items."""


def parse_gml(data: bytes, context: ReadContext) -> nx.Graph:
    text = decode(data, context.encoding or LATIN_1)
    graphs = [value for key, _, value in _items(text) if key == "graph" and type(value) is list]
    if len(graphs) != 1:
        raise InputError(f"expected one graph [ ... ], not {len(graphs)}")
    entries: dict[str, list[Entry]] = {"node": [], "edge": []}
    own = {key: value for key, _, value in graphs[0] if type(value) is str}
    for key, line, value in graphs[0]:
        if key in entries:
            items = value if type(value) is list else []
            entries[key].append(_entry(key, line, items, own.get("directed", "0")))
    return attributed_graph(
        entries["node"], entries["edge"], context, own.get("crs"), own.get("root")
    )


def _entry(kind: str, line: int, items: Items, directed: str) -> Entry:
    values = {key: value for key, _, value in items if type(value) is str}
    for key, _, value in items:
        if key == "graphics" and type(value) is list:
            values |= {k: each for k, _, each in value if k in ("x", "y") and type(each) is str}
    ids: list[Hashable] = []
    for key in ("id",) if kind == "node" else ("source", "target"):
        if key not in values:
            raise InputError(f"line {line}: the {kind} has no {key}")
        text = values.pop(key)
        ids.append(int(text) if INTEGER.fullmatch(text) else text)
    # Gephi marks the arcs of a mixed graph one by one.
    is_arc = values.pop("directed", directed) != "0"
    return Entry(line, tuple(ids), values, is_arc)


def _items(text: str) -> Items:
    path: list[Items] = [[]]
    key = None
    line = 1
    for match in TOKEN.finditer(text):
        token = match[0]
        if token == "\n" or token[0] == "#":
            pass
        elif key is None and token == "]" and len(path) > 1:
            path.pop()
        elif key is None and KEY.fullmatch(token):
            key = token.lower()
        elif key is None or token in ("]", '"'):
            wanted = "a key" if key is None else f"a value for {excerpt(key)}"
            raise InputError(f"line {line}: expected {wanted}, not {excerpt(token)!r}")
        elif token == "[":
            if len(path) > MAX_NESTING:
                raise InputError(f"line {line}: nested more than {MAX_NESTING} levels deep")
            path[-1].append((key, line, inner := Items()))
            path.append(inner)
            key = None
        else:
            value = ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
            path[-1].append((key, line, value))
            key = None
        line += token.count("\n")
    if key is not None or len(path) > 1:
        raise InputError(f"line {line}: a [ is never closed; the file seems truncated")
    return path[0]
