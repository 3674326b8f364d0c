"""Files of numbers only that start with `n m`: edge lists, OR-Library's files and METIS graphs.

Nothing in such a file names its format, so it is inferred from the counts, and then from the
extension.
"""

from collections.abc import Callable
from functools import partial
from itertools import dropwhile

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.edge_list import (
    edge_list_graph,
    fits_edge_list,
    fits_or_library,
    or_library_graph,
)
from survnet.io.formats.metis import fits_metis, metis_graph
from survnet.io.formats.rows import Cursor, Row, text_of
from survnet.io.numbers import parse_count
from survnet.io.options import ReadContext


def parse_numbers_only(data: bytes, context: ReadContext, named: str | None = None) -> nx.Graph:
    """Parse the file. `named` is the format that its extension names: `metis` or `edge list`."""
    rows = _rows(text_of(data, context))
    filled = [row for row in rows if row[1]]
    with Cursor(filled[:1]) as cursor:
        if len(header := next(iter(cursor), [])) < 2:
            raise InputError("expected the numbers of nodes and of links")
        n, m = (parse_count(field, "a count") for field in header[:2])

    may_be_metis = len(filled) <= n + 1 and fits_metis(rows, n, m)
    has_metis_fmt = may_be_metis and len(header) > 2
    is_or_library = not has_metis_fmt and fits_or_library(filled, m)
    as_list = partial(or_library_graph if is_or_library else edge_list_graph, filled)
    as_metis = partial(metis_graph, rows)
    may_be_list = is_or_library or fits_edge_list(filled, m)
    if may_be_list != may_be_metis:
        return as_list() if may_be_list else as_metis()
    if named == "edge list":
        return as_list()
    if named == "metis" and (not may_be_list or len(filled) == n + 1):
        return as_metis()
    if not may_be_list:
        return as_list()  # which says that the counts fit no format

    graphs = _valid([as_list, as_metis])
    if named != "metis" and not nx.utils.graphs_equal(graphs[0], graphs[-1]):
        raise InputError(
            "this is valid both as a METIS graph and as an edge list, with different links; end "
            "its name in .graph for METIS, or in .edges for an edge list"
        )
    return graphs[-1]


def _valid(parsers: list[Callable[[], nx.Graph]]) -> list[nx.Graph]:
    """The graphs of the parsers that succeed. If none does, the first one's error is raised."""
    graphs, errors = [], []
    for read in parsers:
        try:
            graphs.append(read())
        except InputError as error:
            errors.append(error)
    if not graphs:
        raise errors[0]
    return graphs


def _rows(text: str) -> list[Row]:
    """Split the text into rows. Comments and leading blank lines are dropped."""
    rows = ((line, each.split()) for line, each in enumerate(text.split("\n"), 1))
    kept = (row for row in rows if not row[1] or row[1][0][0] not in "%#")
    return list(dropwhile(lambda row: not row[1], kept))
