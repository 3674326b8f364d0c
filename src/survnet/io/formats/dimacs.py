"""DIMACS graphs: the line `p problem n m`, and then a line for each edge or arc.

Cliques and colourings list `e u v`, shortest paths `a u v length`, and the PACE challenges `u v`.
"""

from collections.abc import Iterator

import networkx as nx

from survnet.errors import InputError, excerpt
from survnet.io.formats.rows import Cursor, numbered_nodes, text_of
from survnet.io.network.builder import GraphBuilder
from survnet.io.network.directions import ListedLink, undirected
from survnet.io.numbers import parse_amount, parse_count, parse_node_number
from survnet.io.options import ReadContext

# The letter that starts a link's line, by the word after `p`.
LETTERS = {
    **dict.fromkeys(("edge", "edges", "col", "clq"), "e"),
    "sp": "a",
    **dict.fromkeys(("tw", "td", "tdp", "vc", "cep", "tww", "ds"), ""),
}
OTHER_PROBLEMS = {
    "max": "a maximum flow problem",
    "min": "a minimum-cost flow problem",
    "asn": "an assignment problem",
    "geom": "a geometric matching problem",
    "cnf": "a satisfiability problem",
    "wcnf": "a maximum satisfiability problem",
    "aux": "the coordinates or queries that go with a graph",
    "hs": "a hitting set problem",
    "ocr": "a crossing minimisation problem",
}
# Node weights for cliques, and the notes of the graph's generator.
SKIPPED_LETTERS = ("n", "d", "v", "x")


def parse_dimacs(data: bytes, context: ReadContext) -> nx.Graph:
    lines = enumerate(text_of(data, context).lower().split("\n"), 1)
    rows = ((line, text.split()) for line, text in lines)
    with Cursor(row for row in rows if row[1] and row[1][0][0] not in "c%#") as cursor:
        remaining = iter(cursor)
        letter, graph, m = _problem(next(remaining, []))
        listed = [
            ListedLink(*link, cursor.location)
            for link in _links(remaining, letter, nodes=len(graph))
        ]
    kept = undirected(listed, context.undirected) if letter == "a" else _distinct(listed)
    # Of the files that list each edge in both directions, some count lines and some count edges.
    if len(listed) != m and not (letter != "a" and len(listed) == 2 * m == 2 * len(kept)):
        hint = "; the file seems truncated" * (len(listed) < m)
        raise InputError(f"the line p states {m} links, but {len(listed)} are listed{hint}")
    links = GraphBuilder(graph)
    for link in kept:
        links.add(*link)
    return links.finish()


def _problem(fields: list[str]) -> tuple[str, nx.Graph, int]:
    if len(fields) > 1 and fields[0] == "p" and fields[1] not in LETTERS:
        other = OTHER_PROBLEMS.get(fields[1], f"a problem called {excerpt(fields[1])!r}")
        raise InputError(f"this DIMACS file holds {other}; survnet reads p edge, p col and p sp")
    if len(fields) != 4 or fields[0] != "p":
        raise InputError("a DIMACS graph starts with a line such as 'p edge NODES EDGES'")
    return LETTERS[fields[1]], numbered_nodes(fields[2]), parse_count(fields[3], "a count")


def _links(
    rows: Iterator[list[str]], letter: str, nodes: int
) -> Iterator[tuple[int, int, dict[str, float]]]:
    for fields in rows:
        if letter == "e" and fields[0] in SKIPPED_LETTERS:
            continue
        numbers = fields[1:] if letter else fields
        if (letter and fields[0] != letter) or len(numbers) not in (2, 3):
            form = f"{letter} NODE NODE [COST]".lstrip()
            raise InputError(f"expected '{form}', not {excerpt(' '.join(fields))!r}")
        cost = {"cost": parse_amount(numbers[2], "the cost")} if numbers[2:] else {}
        yield parse_node_number(numbers[0], nodes), parse_node_number(numbers[1], nodes), cost


def _distinct(listed: list[ListedLink]) -> list[ListedLink]:
    """These graphs are simple, so an edge that is repeated or reversed is the same edge."""
    first: dict[frozenset[object], ListedLink] = {}
    for link in listed:
        if (earlier := first.setdefault(frozenset(link[:2]), link)).data != link.data:
            raise InputError(f"{link.location}: this edge has another cost on {earlier.location}")
    return list(first.values())
