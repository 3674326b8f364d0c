"""SteinLib's STP format. A terminal has requirement 1, and a `TP` line gives a prize as well."""

from collections import Counter

import networkx as nx

from survnet.errors import InputError
from survnet.io.links import MOST_NODES, Links, require_size
from survnet.io.numbers import parse_amount, parse_count, parse_node_number, parse_number
from survnet.io.options import Reading
from survnet.io.text import LATIN_1, decode
from survnet.runtime.files import excerpt

READ_SECTIONS = ("graph", "terminals", "coordinates")
SKIPPED_SECTIONS = ("comment", "comments", "presolve", "tree")
FIELDS = {"nodes": 1, "edges": 1, "terminals": 1, "e": 3, "t": 1, "tp": 2, "dd": 3, "ddd": 4}
FIELDS |= {"root": 1, "rootp": 1, "optimal": 1, "fixed": 1}


def parse_steinlib(data: bytes, reading: Reading) -> nx.Graph:
    reader, section = _Reader(reading.parallel), None
    for number, line in enumerate(decode(data, LATIN_1).split("\n"), 1):
        keyword, *fields = line.partition("#")[0].lower().split() or [""]
        try:
            if keyword == "section":
                if section is not None:
                    raise InputError(f"the section {section} has no END")
                section = fields[0] if fields else ""
                if section not in READ_SECTIONS + SKIPPED_SECTIONS:
                    raise InputError(f"the section {excerpt(section)!r} is not supported")
                reader.seen[f"section {section}"] += 1
            elif keyword == "end":
                section = None
            elif (keyword and section in READ_SECTIONS) or keyword == "fixed":
                reader.take(keyword, fields, f"line {number}")
            elif section is None and keyword not in ("", "33d32945", "eof", "optimal"):
                raise InputError(f"{excerpt(line.strip())!r} is outside any section")
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    if section is not None:
        raise InputError(f"line {number}: the file ends inside the section {section}")
    return reader.finish()


class _Reader:
    def __init__(self, parallel: bool) -> None:
        self.links = Links(nx.Graph(), parallel)
        self.stated: dict[str, int] = {}
        self.seen: Counter[str] = Counter()

    def take(self, keyword: str, fields: list[str], place: str) -> None:
        graph = self.links.graph
        if keyword in ("a", "arcs"):
            raise InputError("the graph is directed, but links have no direction")
        if keyword not in FIELDS:
            raise InputError(f"unknown keyword {excerpt(keyword).upper()!r}")
        if len(fields) != FIELDS[keyword]:
            raise InputError(f"{keyword.upper()} takes {FIELDS[keyword]} values, not {len(fields)}")
        self.seen[keyword] += 1
        if keyword in ("nodes", "edges", "terminals"):
            self._state(keyword, parse_count(fields[0], keyword.title()))
        elif keyword == "fixed":
            graph.graph["fixed_cost"] = parse_number(fields[0], "Fixed")
        elif keyword != "optimal":
            node = parse_node_number(fields[0], len(graph))
            if keyword == "e":
                cost = {"cost": parse_amount(fields[2], "the cost")}
                self.links.add(node, parse_node_number(fields[1], len(graph)), cost, place)
            elif keyword in ("dd", "ddd"):
                graph.nodes[node]["pos"] = tuple(
                    parse_number(x, "a coordinate") for x in fields[1:]
                )
            else:
                graph.nodes[node]["requirement"] = 1
            if keyword == "tp":
                graph.nodes[node]["prize"] = parse_amount(fields[1], "the prize")
            if keyword in ("root", "rootp"):
                graph.graph["root"] = node

    def _state(self, keyword: str, count: int) -> None:
        if keyword in self.stated:
            raise InputError(f"{keyword.title()} is stated twice")
        self.stated[keyword] = count
        if keyword == "nodes":
            require_size(count, MOST_NODES, "nodes")
            self.links.graph.add_nodes_from(range(1, count + 1), requirement=0)

    def finish(self) -> nx.Graph:
        if not self.stated.get("nodes"):
            raise InputError("there is no section Graph with Nodes")
        if not self.seen["section terminals"]:
            raise InputError("there is no section Terminals; the file may be cut off")
        terminals = self.seen["t"] + self.seen["tp"]
        listed = {
            "edges": [self.seen["e"]],
            "terminals": [terminals, terminals + self.seen["rootp"] + self.seen["root"]],
        }
        for keyword, counts in listed.items():
            if (stated := self.stated.get(keyword, counts[0])) not in counts:
                raise InputError(f"{keyword.title()} is {stated}, but {counts[0]} are listed")
        return self.links.finish()
