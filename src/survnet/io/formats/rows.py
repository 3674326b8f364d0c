"""What the benchmark formats share: rows of fields between spaces, and nodes numbered from 1."""

from collections.abc import Iterable, Iterator

import networkx as nx

from survnet.errors import InputError
from survnet.io.limits import MAX_NODES, require_size
from survnet.io.numbers import parse_count
from survnet.io.options import ReadContext
from survnet.io.text import LATIN_1, decode

Row = tuple[int, list[str]]
"""A line's number and its fields."""


def text_of(data: bytes, context: ReadContext) -> str:
    """Decode a benchmark file. Only comments can be non-ASCII, so any byte is accepted."""
    return decode(data, context.encoding or LATIN_1)


class Cursor:
    """Iterates over rows of fields. As a context manager, it adds the line number to errors."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._rows = rows
        self.line = 1

    @property
    def location(self) -> str:
        return f"line {self.line}"

    def __iter__(self) -> Iterator[list[str]]:
        for line, fields in self._rows:
            self.line = line
            yield fields

    def __enter__(self) -> "Cursor":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self.location}: {error}") from None


def numbered_nodes(count: str) -> nx.Graph:
    """A graph of the nodes 1 to `count`, with no links."""
    if not (n := parse_count(count, "the number of nodes")):
        raise InputError("the graph has no nodes")
    require_size(n, MAX_NODES, "nodes")
    return nx.empty_graph(range(1, n + 1))
