"""SteinLib's STP format, as the 11th DIMACS challenge and PACE 2018 use it too.

A terminal has requirement 1, and a `TP` line gives a prize as well. The section `Attributes` is
survnet's own: it holds what the other problems need, and may take the place of `Terminals`.
"""

import operator
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import repeat
from typing import NoReturn

import networkx as nx

from survnet.errors import InputError, excerpt
from survnet.io.formats.instance_attributes import (
    GRAPH_ATTRIBUTES,
    LINK_ATTRIBUTES,
    NODE_ATTRIBUTES,
    parse_attribute,
)
from survnet.io.formats.rows import Cursor, Row, numbered_nodes, text_of
from survnet.io.network.builder import GraphBuilder
from survnet.io.numbers import parse_amount, parse_count, parse_node_number, parse_number
from survnet.io.options import ReadContext

EXTENSION = "attributes"
READ_SECTIONS = ("graph", "terminals", "coordinates", EXTENSION)
# Of these sections, only the lines with these keywords bear on the problem.
PARTLY_READ_SECTIONS = {
    **dict.fromkeys(("comment", "comments"), ("problem",)),
    "presolve": ("fixed",),
    **dict.fromkeys(("solution", "tree"), ()),
}
FIELDS = {"nodes": 1, "edges": 1, "terminals": 1, "e": 3, "t": 1, "tp": 2, "dd": 3, "ddd": 4}
FIELDS |= {"root": 1, "rootp": 1, "fixed": 1}
# A known optimum, and coordinates that cannot be drawn.
SKIPPED_KEYWORD = re.compile("optimal|grid|d|d{4,}")
# Consecutive E lines that need no check of their syntax. They are read at once, as one row whose
# keyword no line can have.
PLAIN_LINKS = re.compile(
    r"^((?:e[ \t]+[0-9]{1,9}[ \t]+[0-9]{1,9}[ \t]+[0-9]{1,15}(?:\.[0-9]+)?[ \t\r]*\n){1,10000})",
    re.MULTILINE,
)
LINKS = "E lines"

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


def parse_steinlib(data: bytes, context: ReadContext) -> nx.Graph:
    """The graph has a `root` and a `fixed_cost` if the file has them."""
    rows, sections = _rows(text_of(data, context))
    listed = Counter(fields[0] for _, fields in rows)
    listed["e"] += sum(len(fields) // 4 for _, fields in rows if fields[0] == LINKS)
    if EXTENSION not in sections:
        _refuse_other_layouts(rows, listed, sections)
    if not listed["nodes"]:
        raise InputError("there is no section Graph with Nodes")
    if sections.isdisjoint(("terminals", EXTENSION)):
        raise InputError("there is no section Terminals; the file may be truncated")

    # The sections may come in any order, but all need the nodes, and links need their attributes.
    rows.sort(key=lambda row: (row[1][0] != "nodes", row[1][0] != EXTENSION))
    reader = _Reader(sections, listed["e"])
    with Cursor(rows) as cursor:
        for keyword, *fields in cursor:
            if keyword != LINKS:
                reader.take(keyword, fields, cursor.location)
            elif not reader.take_links(fields, cursor.line):
                for k in range(0, len(fields), 4):
                    reader.take("e", fields[k + 1 : k + 4], cursor.location)
                    cursor.line += 1
    terminals, roots = listed["t"] + listed["tp"], listed["root"] + listed["rootp"]
    valid_counts = {"edges": [listed["e"]], "terminals": [terminals, terminals + roots]}
    for keyword, counts in valid_counts.items():
        if (stated := reader.stated.get(keyword, counts[0])) not in counts:
            raise InputError(f"{keyword.title()} is {stated}, but {counts[0]} are listed")
    nx.set_node_attributes(reader.links.graph, reader.of_nodes)
    return reader.links.finish()


def _rows(text: str) -> tuple[list[Row], set[str]]:
    """The lines that state the problem, in lower case, and the names of the sections."""
    rows, sections, section, has_ended = [], set(), None, False

    def split() -> Iterator[Row]:
        line = 1
        for k, part in enumerate(PLAIN_LINKS.split(text.lower())):
            if k % 2 and section == "graph":
                yield line, [LINKS, *part.split()]
            else:
                for number, each in enumerate(part.split("\n"), line):
                    yield number, each.partition("#")[0].split()
            line += part.count("\n")

    with Cursor(row for row in split() if row[1]) as cursor:
        for fields in cursor:
            keyword = fields[0]
            if keyword == "section":
                if section is not None:
                    raise InputError(f"the section {section} has no END")
                sections.add(section := "".join(fields[1:2]))
                if section not in (*READ_SECTIONS, *PARTLY_READ_SECTIONS):
                    _refuse_other_problems(" ".join(fields[1:]))
                    raise InputError(f"the section {excerpt(section)!r} is not supported")
            elif keyword == "end":
                section = None
            elif section is None:
                has_ended |= keyword == "eof"
                if not has_ended and keyword not in ("33d32945", "optimal"):
                    raise InputError(f"{excerpt(' '.join(fields))!r} is outside any section")
            elif section == EXTENSION:
                rows.append((cursor.line, [EXTENSION, *fields]))
            elif section in PARTLY_READ_SECTIONS and keyword not in PARTLY_READ_SECTIONS[section]:
                continue
            elif keyword in FIELDS:
                rows.append((cursor.line, fields))
            elif keyword == LINKS:
                rows.append((cursor.line, fields))
                cursor.line += len(fields) // 4 - 1
            elif keyword == "problem":
                _refuse_other_problems(" ".join(fields[1:]).strip('"'))
            elif not SKIPPED_KEYWORD.fullmatch(keyword):
                _refuse_other_problems(keyword)
                raise InputError(f"unknown keyword {excerpt(keyword).upper()!r}")
        if section is not None:
            raise InputError(f"the file ends inside the section {section}")
        if EXTENSION in sections and not has_ended:
            raise InputError("there is no EOF; the file may be truncated")
    return rows, sections


def _refuse_other_problems(words: str) -> None:
    for pattern, problem in OTHER_PROBLEMS.items():
        if re.search(pattern, words):
            _refuse("this file describes", problem)


def _refuse_other_layouts(rows: list[Row], listed: Counter[str], sections: set[str]) -> None:
    """Recognise the problems whose files use the same keywords with other values."""
    if listed["t"] and all(len(fields) == 3 for _, fields in rows if fields[0] == "t"):
        _refuse("each T line has a score, so this file describes", MWCS)
    has_only_tp = listed["tp"] and not (listed["t"] or listed["root"] or listed["rootp"])
    if has_only_tp and ["terminals", str(2 * listed["tp"])] in (fields for _, fields in rows):
        _refuse("Terminals counts two for each TP line, so this file seems to describe", FOREST)
    if "coordinates" in sections and listed["nodes"] and not (listed["edges"] or listed["e"]):
        _refuse("with points but no edges, this file describes", "the geometric Steiner tree")


def _refuse(evidence: str, problem: str) -> NoReturn:
    raise InputError(
        f"{evidence} another problem, {problem}; survnet reads the STP files of undirected Steiner "
        "trees, with or without prizes"
    )


def _require_fields(keyword: str, fields: list[str], count: int) -> None:
    if len(fields) != count:
        raise InputError(f"{keyword} takes {count} values, not {len(fields)}")


class _Reader:
    def __init__(self, sections: set[str], link_count: int) -> None:
        self.links = GraphBuilder(nx.Graph())
        self.stated: dict[str, float] = {}
        # The values of the section Attributes: by node, and by a link's position among the E lines.
        self.of_nodes: dict[int, dict[str, float]] = defaultdict(dict)
        self._of_links: dict[int, dict[str, float]] = defaultdict(dict)
        self._sections = sections
        self._link_count = link_count
        self._links_read = 0

    def take(self, keyword: str, fields: list[str], location: str) -> None:
        if keyword == EXTENSION:
            self._take_attribute(fields[0], fields[1:])
            return
        lacks_cost = keyword == "e" and len(fields) == 2 and EXTENSION in self._sections
        _require_fields(keyword.upper(), fields, FIELDS[keyword] - lacks_cost)
        graph = self.links.graph
        if keyword == "e":
            u, v = (parse_node_number(field, len(graph)) for field in fields[:2])
            data = {} if lacks_cost else {"cost": parse_amount(fields[2], "the cost")}
            self._links_read += 1
            self.links.add(u, v, data | self._of_links.get(self._links_read, {}), location)
        elif keyword == "fixed":
            self._state(keyword, parse_number(fields[0], "Fixed"))
            graph.graph["fixed_cost"] = self.stated[keyword]
        elif keyword in ("nodes", "edges", "terminals"):
            self._state(keyword, parse_count(fields[0], keyword.title()))
            if keyword == "nodes":
                default = {"requirement": 0} if "terminals" in self._sections else {}
                graph.add_nodes_from(numbered_nodes(fields[0]), **default)
        else:
            self._describe(parse_node_number(fields[0], len(graph)), keyword, fields[1:])

    def take_links(self, fields: list[str], line: int) -> bool:
        """Take plain E lines that start at `line`, unless one of them needs `take`."""
        tails, heads = list(map(int, fields[1::4])), list(map(int, fields[2::4]))
        nodes = tails + heads
        has_loop = any(map(operator.eq, tails, heads))
        if has_loop or self._of_links or min(nodes) < 1 or max(nodes) > len(self.links.graph):
            return False
        data = [{"cost": float(cost) if "." in cost else int(cost)} for cost in fields[3::4]]
        self.links.add_all(zip(tails, heads, data, repeat(f"line {line}")))
        self._links_read += len(tails)
        return True

    def _take_attribute(self, name: str, fields: list[str]) -> None:
        graph = self.links.graph
        if name not in ("root", *GRAPH_ATTRIBUTES, *NODE_ATTRIBUTES, *LINK_ATTRIBUTES):
            raise InputError(f"unknown attribute {excerpt(name)!r}")
        _require_fields(name, fields, 2 if name in NODE_ATTRIBUTES + LINK_ATTRIBUTES else 1)
        if name == "root":
            self._state(name, root := parse_node_number(fields[0], len(graph)))
            graph.graph[name] = root
            return
        if name in NODE_ATTRIBUTES:
            data = self.of_nodes[parse_node_number(fields[0], len(graph))]
        elif name in GRAPH_ATTRIBUTES:
            data = graph.graph
        elif 1 <= (link := parse_count(fields[0], "a link")) <= self._link_count:
            data = self._of_links[link]
        else:
            raise InputError(f"link {link} is not one of the links 1 to {self._link_count}")
        if name in data:
            raise InputError(f"{' '.join([name, *fields[:-1]])} is stated twice")
        data[name] = parse_attribute(fields[-1], name)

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
