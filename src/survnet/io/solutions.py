"""Solutions: anyone's, as JSON with `edges` or a table of links, and our own JSON result."""

import json
import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import networkx as nx

from survnet.core.definition import Design, Link
from survnet.core.result import FORMAT_VERSION
from survnet.errors import InputError
from survnet.io import read_sheets
from survnet.io.delimited import Dialect
from survnet.io.design import Drawing
from survnet.io.strict_json import parse_json, quote
from survnet.runtime.files import FilePath, decode, naming, read_bytes


@dataclass(frozen=True)
class Solution:
    """`objective` and `parameters` are what the file states, if anything."""

    design: Design
    objective: float | None = None
    parameters: dict[str, Any] = field(default_factory=dict)


def as_json(drawing: Drawing) -> str:
    document = drawing.result.to_dict() | {"parameters": drawing.parameters}
    return json.dumps(document, allow_nan=False)


def read_solution(path: FilePath, graph: nx.Graph, dialect: Dialect) -> Solution:
    """Names that are no nodes of `graph` stay as they are, for the checker to refuse."""
    names = _Names(graph)
    with naming(path):
        data = read_bytes(path)
        if re.match(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[{\[]", data):
            return _from_json(parse_json(decode(data)), names)
        if re.fullmatch(rb"source,target[\w,]*\s*", data):
            return Solution(Design([]))
        sheet = read_sheets(data, dialect)[0]
        if sheet.kind != "links":
            raise InputError("a solution needs the columns source and target")
    rows = zip(sheet.columns["source"], sheet.columns["target"], strict=True)
    roles = sheet.columns.get("role") or [""] * len(sheet.lines)
    edges: list[Link] = []
    access: list[Link] = []
    for (u, v), role in zip(rows, roles, strict=True):
        links = access if str(role).lower() == "access" else edges
        links.append((names.find(str(u)), names.find(str(v))))
    return Solution(_design(edges, access))


class _Names:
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
        # Our CSV files guard a name that a spreadsheet would compute with an apostrophe.
        return self.by_text.get(str(value), self.by_text.get(str(value).removeprefix("'"), value))


def _frozen(value: Any) -> Hashable:
    return tuple(map(_frozen, value)) if isinstance(value, list | dict) else value


def _from_json(document: Any, names: _Names) -> Solution:
    document = {"edges": document} if isinstance(document, list) else document
    if document.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        version = quote(document["format_version"])
        raise InputError(f"format_version is {version}, but this survnet reads {FORMAT_VERSION}")
    edges = _links(document.get("edges", document.get("links")), "edges", names)
    objective = document.get("objective")
    parameters = document.get("parameters", {})
    if objective is not None and (type(objective) not in (int, float) or abs(objective) > 1e300):
        raise InputError(f'"objective" is {quote(objective)}, which is not a number')
    if not isinstance(parameters, dict):
        raise InputError(f'"parameters" must be an object, not {quote(parameters)}')
    if parameters.get("root") is not None:
        parameters["root"] = names.find(parameters["root"])
    design = _design(edges, _links(document.get("access", []), "access", names))
    return Solution(design, objective, parameters)


def _links(entries: Any, key: str, names: _Names) -> list[Link]:
    if not isinstance(entries, list):
        raise InputError(f'"{key}" must be a list of pairs of nodes, not {quote(entries)}')
    links = []
    for number, entry in enumerate(entries):
        pair = [entry.get("source"), entry.get("target")] if isinstance(entry, dict) else entry
        if not (isinstance(pair, list) and len(pair) == 2):
            raise InputError(f"{key}[{number}]: expected a pair of nodes, not {quote(entry)}")
        links.append((names.find(pair[0]), names.find(pair[1])))
    return links


def _design(edges: list[Link], access: list[Link]) -> Design:
    hubs = dict.fromkeys(node for link in edges for node in link)
    access = [(v, u) if u in hubs and v not in hubs else (u, v) for u, v in access]
    return Design(edges, {"hubs": list(hubs), "access": access})
