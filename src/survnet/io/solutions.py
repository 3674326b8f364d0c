"""Reading a solution from JSON, plain text or a table of links, whichever program wrote it."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import networkx as nx

from survnet.core.checking import total
from survnet.core.definition import Design, Problem
from survnet.core.result import FORMAT_VERSION
from survnet.errors import InputError, error_context
from survnet.io.formats.delimited import parse_delimited
from survnet.io.formats.plain_solutions import is_plain_solution, parse_plain_solution
from survnet.io.formats.strict_json import parse_json, quote
from survnet.io.formats.unsupported import refuse_unsupported
from survnet.io.options import Dialect, ReadContext
from survnet.io.tables.columns import MappedTable, map_columns
from survnet.io.tables.table import NO_HEADER, find_table
from survnet.io.text import ZIP, decode, decode_prefix, read_unpacked
from survnet.io.xlsx.workbook import read_worksheets
from survnet.runtime.files import FilePath

TABLE_COLUMNS = ("source", "target", "role", "duct", "cost")
LIST_OF_ROLE = {"access": "access", "existing backbone": "kept", "existing access": "kept_access"}
KEYS_OF_LIST = {"edges": "ducts", "access": "access_ducts"}
KEYS_OF_RESULTS = {"format_version", "problem", "method", "status"}


@dataclass(frozen=True)
class Solution:
    """A design, with the objective, parameters and root that its file states, if any.

    Attributes:
        result_of: The problem, if the file is a result that survnet wrote.
    """

    design: Design
    objective: float | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    root: Hashable | None = None
    result_of: str | None = None

    def parameters_for(self, problem: Problem[Any], graph: nx.Graph) -> dict[str, Any]:
        """The stated parameters, and those that the rest of the file implies."""
        implied: dict[str, Any] = {}
        # Only an augmentation builds on existing links without listing them as kept.
        if self.result_of not in (None, "augment") and problem.existing_links == "optional":
            implied["keep_existing"] = "kept" in self.design.details
        root = self.root
        if root is None and self.result_of == "ring-star":
            root = next(iter(graph))  # version 0.1 took it for the depot, and did not say so
        overrides_file = self.result_of or graph.graph.get("root") is None
        if problem.rooted and root is not None and overrides_file:
            implied["root"] = root
        stated = dict(self.parameters)
        if self.result_of == "star" and self.root is None:
            stated.pop("root", None)  # in version 0.1 it had no effect
        return implied | stated

    def cost_omitted_by_version_0_1(self, graph: nx.Graph) -> float:
        """The fixed cost and, with `alpha`, the hub costs, which version 0.1 did not count."""
        if self.result_of is None:
            return 0
        hubs = self.design.details["hubs"] if "alpha" in self.parameters else []
        hub_costs = [graph.nodes[hub].get("hub_cost") or 0 for hub in hubs]
        return total([graph.graph.get("fixed_cost") or 0, *hub_costs])


def read_solution(path: FilePath, graph: nx.Graph, dialect: Dialect) -> Solution:
    """Read a solution. Names that are not nodes of `graph` are kept, for the checker to reject."""
    with error_context(path):
        data = read_unpacked(path)
        if (document := parse_document(data, graph, dialect)) is None:
            return solution_of_table(data, graph, dialect)
        return solution_of_document(document, graph)


def parse_document(data: bytes, graph: nx.Graph, dialect: Dialect) -> dict[str, Any] | None:
    """Parse JSON or plain text into a dict with the keys of a result. Return None for a table."""
    if re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[{\[]", data):
        document = parse_json(decode(data))
        return {"edges": document} if isinstance(document, list) else document
    if is_plain_solution(decode_prefix(data, dialect.encoding)):
        return parse_plain_solution(decode(data, dialect.encoding), graph)
    return None


def solution_of_table(data: bytes, graph: nx.Graph, dialect: Dialect) -> Solution:
    if re.fullmatch(rb"source,target[\w,]*\s*", data):
        return Solution(Design([]))
    mapped = _read_table(data, dialect)
    if mapped.kind != "links":
        raise InputError("a solution needs the columns source and target")
    names = _Names(graph)
    blank = [""] * len(mapped.lines)
    columns = (mapped.columns.get(name) or blank for name in TABLE_COLUMNS)
    lists: dict[str, list[_Entry]] = {"edges": []}
    for u, v, role, key, cost in zip(*columns, strict=True):
        entry = _Entry(names.find(str(u)), names.find(str(v)), None if key == "" else key, cost)
        lists.setdefault(LIST_OF_ROLE.get(str(role).lower(), "edges"), []).append(entry)
    return Solution(_design(graph, lists))


def _read_table(data: bytes, dialect: Dialect) -> MappedTable:
    """Read a CSV file, or a workbook's first visible table of links. It may have no rows."""
    context = ReadContext(dialect.encoding, dialect.decimal, needs_costs=False)
    refuse_unsupported(data, dialect.encoding)
    if not data.startswith(ZIP):
        return map_columns(parse_delimited(data, context, may_be_empty=True), context)
    sheets = [sheet for sheet in read_worksheets(data) if not sheet.hidden]
    tables = [table for sheet in sheets if (table := find_table(sheet.rows, sheet.name, {}))]
    if not tables:
        raise InputError(NO_HEADER)
    return map_columns(min(tables, key=lambda table: table.kind != "links"), context)


class _Entry(NamedTuple):
    """A link of a solution. Its key or its cost may tell it from parallel links."""

    u: Hashable
    v: Hashable
    key: Any = None
    cost: Any = None


class _Names:
    """Finds the node that a value in a solution file refers to."""

    def __init__(self, graph: nx.Graph) -> None:
        self.graph = graph
        self.by_text = {str(node): node for node in graph}

    def find(self, value: Any) -> Hashable:
        if isinstance(value, list):
            return tuple(map(_frozen, value))
        if isinstance(value, dict) or value is None:
            raise InputError(f"a node is text, a number or a list of those, not {quote(value)}")
        if value in self.graph:
            return value
        # survnet's CSV files put an apostrophe before a name that looks like a formula.
        return self.by_text.get(str(value), self.by_text.get(str(value).removeprefix("'"), value))


def _frozen(value: Any) -> Hashable:
    return tuple(map(_frozen, value)) if isinstance(value, list | dict) else value


def solution_of_document(document: dict[str, Any], graph: nx.Graph) -> Solution:
    """Build a solution from parsed JSON."""
    names = _Names(graph)
    if document.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        version = quote(document["format_version"])
        raise InputError(f"format_version is {version}, but this survnet reads {FORMAT_VERSION}")
    lists = {"edges": _links(document.get("edges", document.get("links")), "edges", names)}
    for name in LIST_OF_ROLE.values():
        if name in document:
            lists[name] = _links(document[name], name, names)
    for name, keys_name in KEYS_OF_LIST.items():
        if keys_name in document:
            keys, entries = document[keys_name], lists.get(name, [])
            if not (isinstance(keys, list) and len(keys) == len(entries)):
                raise InputError(f'"{keys_name}" must have one key for each of "{name}"')
            lists[name] = [each._replace(key=key) for each, key in zip(entries, keys, strict=True)]
    objective = document.get("objective")
    parameters = document.get("parameters", {})
    if objective is not None and (type(objective) not in (int, float) or abs(objective) > 1e300):
        raise InputError(f'"objective" is {quote(objective)}, which is not a number')
    if not isinstance(parameters, dict):
        raise InputError(f'"parameters" must be an object, not {quote(parameters)}')
    if parameters.get("root") is not None:
        parameters["root"] = names.find(parameters["root"])
    root = None if document.get("root") is None else names.find(document["root"])
    result_of = document.get("problem") if document.keys() >= KEYS_OF_RESULTS else None
    return Solution(_design(names.graph, lists), objective, parameters, root, result_of)


def _links(entries: Any, key: str, names: _Names) -> list[_Entry]:
    if not isinstance(entries, list):
        raise InputError(f'"{key}" must be a list of pairs of nodes, not {quote(entries)}')
    links = []
    for number, entry in enumerate(entries):
        pair = [entry.get("source"), entry.get("target")] if isinstance(entry, dict) else entry
        if not (isinstance(pair, list) and len(pair) == 2):
            raise InputError(f"{key}[{number}]: expected a pair of nodes, not {quote(entry)}")
        duct = (entry.get("key"), entry.get("cost")) if isinstance(entry, dict) else ()
        links.append(_Entry(names.find(pair[0]), names.find(pair[1]), *duct))
    return links


def _design(graph: nx.Graph, lists: dict[str, list[_Entry]]) -> Design:
    details: dict[str, Any] = {"access": []}
    details |= {name: [entry[:2] for entry in entries] for name, entries in lists.items()}
    edges = details.pop("edges")
    hubs = dict.fromkeys(node for link in edges + details.get("kept", []) for node in link)
    for name in details.keys() & {"access", "kept_access"}:
        details[name] = [
            (v, u) if u in hubs and v not in hubs else (u, v) for u, v in details[name]
        ]
    if graph.is_multigraph():
        for name, keys_name in KEYS_OF_LIST.items():
            details[keys_name] = [_key(graph, entry) for entry in lists.get(name, [])]
    return Design(edges, details | {"hubs": list(hubs)})


def _key(graph: nx.Graph, entry: _Entry) -> Hashable:
    """The key of the parallel link that the entry names, or of the only one with its cost.

    If the result is None, the checker chooses the link.
    """
    ducts: Any = graph.get_edge_data(entry.u, entry.v, default={})
    if entry.key is not None:
        named = _frozen(entry.key)
        return next((key for key in ducts if key == named or str(key) == str(named)), named)
    try:
        cost = float(str(entry.cost))
    except ValueError:
        return None
    at_this_cost = [key for key, data in ducts.items() if data.get("cost") == cost]
    return at_this_cost[0] if len(at_this_cost) == 1 else None
