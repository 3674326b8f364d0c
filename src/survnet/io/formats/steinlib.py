"""SteinLib's STP format, as the 11th DIMACS challenge and PACE 2018 use it too.

A terminal has requirement 1, and a `TP` line gives a prize as well.
"""

import re
from collections import Counter
from typing import NoReturn

import networkx as nx

from survnet.errors import InputError
from survnet.io.formats.rows import Cursor, Row, numbered_nodes, text_of
from survnet.io.links import Links
from survnet.io.numbers import parse_amount, parse_count, parse_node_number, parse_number
from survnet.io.options import Reading
from survnet.runtime.files import excerpt

READ_SECTIONS = ("graph", "terminals", "coordinates")
# Of these sections, only the lines with these keywords bear on the problem.
SKIMMED_SECTIONS = {
    **dict.fromkeys(("comment", "comments"), ("problem",)),
    "presolve": ("fixed",),
    **dict.fromkeys(("solution", "tree"), ()),
}
FIELDS = {"nodes": 1, "edges": 1, "terminals": 1, "e": 3, "t": 1, "tp": 2, "dd": 3, "ddd": 4}
FIELDS |= {"root": 1, "rootp": 1, "fixed": 1}
# A known optimum, and coordinates that cannot be drawn.
SKIPPED_KEYWORD = re.compile("optimal|grid|d|d{4,}")

MWCS, FOREST = "the maximum-weight connected subgraph", "the Steiner forest"
# Each is matched with the names of sections, with unknown keywords and with the comment `Problem`.
OTHER_PROBLEMS = {
    r"connected.?subgraph|mwcs": MWCS,
    r"forest": FOREST,
    r"budget|revenue|^stprbh$": "the Steiner tree with revenues and a budget",
    r"\bhop|^hcdst": "the hop-constrained Steiner tree",
    r"degree|^md$|^dcst$": "the degree-constrained Steiner tree",
    r"group|^tg$|^gstp$": "the group Steiner tree",
    r"node.?weight|^nw(spg)?$": "the node-weighted Steiner tree",
    r"\bdirected|arborescence|^(a|aa|arcs|sap)$": "the directed Steiner tree",
    r"obstacle|^oarsmt$": "the obstacle-avoiding Steiner tree",
    r"^tf$": "the prize-collecting Steiner tree with fixed terminals",
}


def parse_steinlib(data: bytes, reading: Reading) -> nx.Graph:
    """The graph has a `root` and a `fixed_cost` if the file has them."""
    rows, sections = _rows(text_of(data, reading))
    listed = Counter(fields[0] for _, fields in rows)
    _refuse_other_layouts(rows, listed, sections)
    if not listed["nodes"]:
        raise InputError("there is no section Graph with Nodes")
    if "terminals" not in sections:
        raise InputError("there is no section Terminals; the file may be cut off")

    # The sections may come in any order, but all of them need the nodes.
    rows.sort(key=lambda row: row[1][0] != "nodes")
    reader = _Reader()
    with Cursor(rows) as cursor:
        for keyword, *fields in cursor:
            reader.take(keyword, fields, cursor.place)
    terminals, roots = listed["t"] + listed["tp"], listed["root"] + listed["rootp"]
    valid_counts = {"edges": [listed["e"]], "terminals": [terminals, terminals + roots]}
    for keyword, counts in valid_counts.items():
        if (stated := reader.stated.get(keyword, counts[0])) not in counts:
            raise InputError(f"{keyword.title()} is {stated}, but {counts[0]} are listed")
    return reader.links.finish()


def _rows(text: str) -> tuple[list[Row], set[str]]:
    """The lines that state the problem, in lower case, and the names of the sections."""
    rows, sections, section, has_ended = [], set(), None, False
    lines = enumerate(text.lower().split("\n"), 1)
    split = ((line, each.partition("#")[0].split()) for line, each in lines)
    with Cursor(row for row in split if row[1]) as cursor:
        for fields in cursor:
            keyword = fields[0]
            if keyword == "section":
                if section is not None:
                    raise InputError(f"the section {section} has no END")
                sections.add(section := "".join(fields[1:2]))
                if section not in (*READ_SECTIONS, *SKIMMED_SECTIONS):
                    _refuse_other_problems(" ".join(fields[1:]))
                    raise InputError(f"the section {excerpt(section)!r} is not supported")
            elif keyword == "end":
                section = None
            elif section is None:
                has_ended |= keyword == "eof"
                if not has_ended and keyword not in ("33d32945", "optimal"):
                    raise InputError(f"{excerpt(' '.join(fields))!r} is outside any section")
            elif section in SKIMMED_SECTIONS and keyword not in SKIMMED_SECTIONS[section]:
                continue
            elif keyword in FIELDS:
                rows.append((cursor.line, fields))
            elif keyword == "problem":
                _refuse_other_problems(" ".join(fields[1:]).strip('"'))
            elif not SKIPPED_KEYWORD.fullmatch(keyword):
                _refuse_other_problems(keyword)
                raise InputError(f"unknown keyword {excerpt(keyword).upper()!r}")
        if section is not None:
            raise InputError(f"the file ends inside the section {section}")
    return rows, sections


def _refuse_other_problems(words: str) -> None:
    for pattern, problem in OTHER_PROBLEMS.items():
        if re.search(pattern, words):
            _refuse("this file poses", problem)


def _refuse_other_layouts(rows: list[Row], listed: Counter[str], sections: set[str]) -> None:
    """Some problems use the same keywords with other values, and need not say so."""
    if listed["t"] and all(len(fields) == 3 for _, fields in rows if fields[0] == "t"):
        _refuse("each T line has a score, so this file poses", MWCS)
    has_only_tp = listed["tp"] and not (listed["t"] or listed["root"] or listed["rootp"])
    if has_only_tp and ["terminals", str(2 * listed["tp"])] in (fields for _, fields in rows):
        _refuse("Terminals counts two for each TP line, so this file seems to pose", FOREST)
    if "coordinates" in sections and listed["nodes"] and not (listed["edges"] or listed["e"]):
        _refuse("with points but no edges, this file poses", "the geometric Steiner tree")


def _refuse(evidence: str, problem: str) -> NoReturn:
    raise InputError(
        f"{evidence} another problem, {problem}; survnet reads the STP files of undirected Steiner "
        "trees, with or without prizes"
    )


class _Reader:
    def __init__(self) -> None:
        self.links = Links(nx.Graph())
        self.stated: dict[str, float] = {}

    def take(self, keyword: str, fields: list[str], place: str) -> None:
        if len(fields) != FIELDS[keyword]:
            raise InputError(f"{keyword.upper()} takes {FIELDS[keyword]} values, not {len(fields)}")
        graph = self.links.graph
        if keyword == "e":
            u, v = (parse_node_number(field, len(graph)) for field in fields[:2])
            self.links.add(u, v, {"cost": parse_amount(fields[2], "the cost")}, place)
        elif keyword == "fixed":
            self._state(keyword, parse_number(fields[0], "Fixed"))
            graph.graph["fixed_cost"] = self.stated[keyword]
        elif keyword in ("nodes", "edges", "terminals"):
            self._state(keyword, parse_count(fields[0], keyword.title()))
            if keyword == "nodes":
                graph.add_nodes_from(numbered_nodes(fields[0]), requirement=0)
        else:
            self._describe(parse_node_number(fields[0], len(graph)), keyword, fields[1:])

    def _describe(self, node: int, keyword: str, fields: list[str]) -> None:
        graph = self.links.graph
        if keyword in ("dd", "ddd"):
            graph.nodes[node]["pos"] = tuple(parse_number(x, "a coordinate") for x in fields)
            return
        graph.nodes[node]["requirement"] = 1
        if keyword == "tp":
            self._state(f"the prize of node {node}", prize := parse_amount(fields[0], "the prize"))
            graph.nodes[node]["prize"] = prize
        elif keyword != "t":
            self._state("root", node)
            graph.graph["root"] = node

    def _state(self, what: str, value: float) -> None:
        if what in self.stated:
            raise InputError(f"{what.capitalize()} is stated twice")
        self.stated[what] = value
