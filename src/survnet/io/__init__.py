"""One module per file format. A format is a function from a file's bytes to a graph."""

import re
from collections.abc import Callable
from pathlib import Path

import networkx as nx

from survnet.errors import InputError
from survnet.files import FilePath, decode, naming, read_bytes
from survnet.io.edge_list import parse_edge_list
from survnet.io.node_link import parse_node_link
from survnet.io.steinlib import parse_steinlib
from survnet.io.tsplib import parse_tsplib

__all__ = ["read_graph"]

Parser = Callable[[bytes], nx.Graph]

_BY_EXTENSION: dict[str, Parser] = {
    ".json": parse_node_link,
    ".tsp": parse_tsplib,
    ".stp": parse_steinlib,
}
_BY_CONTENT: dict[str, Parser] = {
    r"\A\s*\{": parse_node_link,
    r"(?i)\A\s*(33D32945|SECTION\s)": parse_steinlib,
    r"(?im)^[ \t]*(DIMENSION|EDGE_WEIGHT_TYPE)[ \t]*:": parse_tsplib,
    r"\A\s*\d+[ \t]+\d+([ \t]+\d+)?[ \t]*(\n|\Z)": parse_edge_list,
}


def read_graph(path: FilePath) -> nx.Graph:
    """Read node-link JSON (`.json`), TSPLIB (`.tsp`) or SteinLib (`.stp`); others go by the content.

    Raises:
        InputError: Names the file, the place in it and the cause.
    """
    with naming(path):
        data = read_bytes(path)
        parse = _BY_EXTENSION.get(Path(path).suffix.lower()) or _recognise(data)
        return parse(data)


def _recognise(data: bytes) -> Parser:
    text = decode(data, lenient=True)
    for pattern, parse in _BY_CONTENT.items():
        if re.search(pattern, text):
            return parse
    raise InputError("unknown format; survnet reads node-link JSON (.json), .tsp and .stp")
