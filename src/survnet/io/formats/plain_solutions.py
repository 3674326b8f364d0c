"""Solutions as lines of text: PACE 2018's format, and the 11th DIMACS challenge's.

SCIP-Jack's log file has the second. Either becomes a document with the keys of a JSON solution.
"""

import re
from typing import Any

import networkx as nx

from survnet.core.checking import total
from survnet.errors import InputError, excerpt
from survnet.io.formats.rows import Cursor

NUMBERS = {"value": "objective", "primal": "objective", "bound": "bound", "dual": "bound"}
STATUSES = ("optimal", "feasible", "infeasible", "unknown")
# What the DIMACS format says of a run, and of the nodes that its edges imply.
SKIPPED = ("name", "program", "version", "solution", "threads", "time", "vertices", "v")
PRIZE_COLLECTING = ("pcspg", "rpcst", "rpcspg")
SCIP_INFINITY = 1e20
_FIRST_LINE = re.compile(
    r"(?im)\A(\s*#.*\n)*\s*"
    rf"(section +\w+|(value|bound)[ \t]+\S+|{'|'.join(STATUSES)}|(e[ \t]+)?\d+[ \t]+\d+)[ \t]*$"
)


def is_plain_solution(start: str) -> bool:
    return bool(_FIRST_LINE.match(start))


def parse_plain_solution(text: str, graph: nx.Graph) -> dict[str, Any]:
    """Parse a solution. The result has `edges`, possibly empty, only if the text has a design."""
    document: dict[str, Any] = {}
    stated: dict[str, str] = {}
    section = None
    lines = enumerate(text.split("\n"), 1)
    split = ((line, each.partition("#")[0].split()) for line, each in lines)
    with Cursor(row for row in split if row[1]) as cursor:
        for fields in cursor:
            keyword, rest = fields[0].lower(), " ".join(fields[1:])
            if keyword in ("section", "end"):
                section = rest.lower() or None
            elif keyword in NUMBERS:
                document[NUMBERS[keyword]] = _number(rest, fields[0])
            elif keyword in STATUSES and not rest:
                document["status"] = keyword
            elif section and keyword in ("problem", "edges"):
                stated[keyword] = rest.strip('"').lower()
            elif not (section and keyword in SKIPPED):
                document.setdefault("edges", []).append(_link(fields))
            if section == "finalsolution" or keyword == "value":
                document.setdefault("edges", [])
    if section == "finalsolution":
        raise InputError("the file ends inside the section Finalsolution")
    if stated.get("edges", listed := str(len(document.get("edges", ())))) != listed:
        raise InputError(f"Edges is {excerpt(stated['edges'])}, but {listed} are listed")
    return _converted_objective(document, graph, stated.get("problem") in PRIZE_COLLECTING)


def _converted_objective(
    document: dict[str, Any], graph: nx.Graph, counts_lost_prizes: bool
) -> dict[str, Any]:
    """DIMACS adds the uncollected prizes to the cost, but survnet subtracts the collected ones."""
    if document.get("bound", 0) >= SCIP_INFINITY:
        document["status"] = "infeasible"
    prizes = [data.get("prize") or 0 for data in graph.nodes.values() if counts_lost_prizes]
    for name in document.keys() & {"objective", "bound"}:
        if abs(amount := document.pop(name)) < SCIP_INFINITY:
            document[name] = float(total([amount, *(-prize for prize in prizes)]))
    return document


def _link(fields: list[str]) -> list[str]:
    ends = fields[1:] if len(fields) == 3 and fields[0].lower() == "e" else fields
    if len(ends) != 2:
        raise InputError(f"expected a link's two nodes, not {excerpt(' '.join(fields))!r}")
    return ends


def _number(text: str, name: str) -> float:
    """Parse a number that, unlike in `parse_number`, may be infinite."""
    try:
        if (number := float(text)) == number:
            return number
    except ValueError:
        pass
    raise InputError(f"{name} is {excerpt(text)!r}, which is not a number")
