"""The native format: networkx's node-link JSON, for a simple undirected graph."""

import json
import math
import sys
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.io.links import MOST_NODES, Links, require_size
from survnet.io.strict_json import parse_json, quote
from survnet.runtime.files import FilePath, decode, write_atomically

FORMAT_VERSION = 1


def parse_node_link(data: bytes) -> nx.Graph:
    """The graph, with its nodes in file order. Ids keep their type, and lists become tuples."""
    document = parse_json(decode(data))
    if not isinstance(document, dict):
        raise InputError(f'expected an object with "nodes" and "edges", not {quote(document)}')
    _check_header(document)
    if "edges" in document and "links" in document:
        raise InputError('there are both "edges" and "links"; keep one')
    graph: nx.Graph = nx.Graph()
    graph.graph.update(_graph_attributes(document))
    _add_nodes(graph, _records(document, "nodes"))
    key = "links" if "links" in document else "edges"
    _add_links(graph, _records(document, key), key, document.get("multigraph", False))
    return graph


def write_node_link(graph: nx.Graph, path: FilePath) -> None:
    write_atomically(path, node_link_text(graph))


def node_link_text(graph: nx.Graph) -> str:
    """The same nodes and links in the same order give the same bytes."""
    if graph.is_directed() or graph.is_multigraph():
        raise InputError("only a simple undirected graph can be written")
    document = {
        "format_version": FORMAT_VERSION,
        "directed": False,
        "multigraph": False,
        "graph": graph.graph,
        "nodes": [{**data, "id": node} for node, data in graph.nodes(data=True)],
        "edges": [{**data, "source": u, "target": v} for u, v, data in graph.edges(data=True)],
    }
    try:
        text = json.dumps(
            document, allow_nan=False, sort_keys=True, separators=(",", ":"), default=_from_numpy
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"the graph cannot be written as JSON: {error}") from None
    return text + "\n"


def _from_numpy(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")


def _check_header(document: dict[str, Any]) -> None:
    version = document.get("format_version", FORMAT_VERSION)
    if type(version) is not int or version != FORMAT_VERSION:
        raise InputError(
            f"format_version is {quote(version)}, but this survnet reads {FORMAT_VERSION}"
        )
    for flag in ("directed", "multigraph"):
        if document.get(flag, False) not in (True, False):
            raise InputError(f'"{flag}" must be true or false, not {quote(document[flag])}')
    if document.get("directed"):
        raise InputError("the graph is directed, but links have no direction")


def _graph_attributes(document: dict[str, Any]) -> dict[str, Any]:
    attributes = document.get("graph") or {}
    if not isinstance(attributes, dict):
        raise InputError(f'"graph" must be an object, not {quote(attributes)}')
    return attributes


def _records(document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    if key not in document:
        raise InputError(f'there is no "{key}" list; the keys are {quote(list(document))}')
    records = document[key]
    if not isinstance(records, list):
        raise InputError(f'"{key}" must be a list, not {quote(records)}')
    for number, record in enumerate(records):
        if not isinstance(record, dict):
            raise InputError(f"{key}[{number}]: expected an object, not {quote(record)}")
    return records


def _add_nodes(graph: nx.Graph, records: list[dict[str, Any]]) -> None:
    if not records:
        raise InputError('"nodes" is empty')
    require_size(len(records), MOST_NODES, "nodes")
    for number, record in enumerate(records):
        try:
            node = _pop_id(record, "id")
            if node in graph:
                raise InputError(f"node {quote(node)} is listed twice")
            if (position := record.pop("pos", None)) is not None:
                record["pos"] = _position(position)
        except InputError as error:
            raise InputError(f"nodes[{number}]: {error}") from None
        graph.add_nodes_from([(node, record)])


def _add_links(graph: nx.Graph, records: list[dict[str, Any]], key: str, keyed: bool) -> None:
    nodes = {node: node for node in graph}
    links = Links(graph)
    for number, record in enumerate(records):
        try:
            u, v = _pop_end(record, "source", nodes), _pop_end(record, "target", nodes)
        except InputError as error:
            raise InputError(f"{key}[{number}]: {error}") from None
        if keyed:
            record.pop("key", None)
        links.add(u, v, record, f"{key}[{number}]")
    links.finish()


def _pop_end(record: dict[str, Any], key: str, nodes: dict[Hashable, Hashable]) -> Hashable:
    """The listed node itself, so that an end written as 1.0 does not rename node 1."""
    end = _pop_id(record, key)
    if end in nodes:
        return nodes[end]
    alike = [node for node in nodes if str(node).strip().lower() == str(end).strip().lower()]
    hint = f", though {quote(alike[0])} is" if alike else ""
    raise InputError(f'the {key} {quote(end)} is not in "nodes"{hint}')


def _pop_id(record: dict[str, Any], key: str) -> Hashable:
    if key not in record:
        raise InputError(f'"{key}" is missing')
    return _as_id(record.pop(key))


def _as_id(value: Any) -> Hashable:
    if type(value) in (int, str) or (type(value) is float and math.isfinite(value)):
        return value
    if type(value) is list:
        return tuple(map(_as_id, value))
    raise InputError(f"a node id is text, a number or a list of those, not {quote(value)}")


def _position(value: Any) -> tuple[float, ...]:
    if (
        type(value) is list
        and len(value) in (2, 3)
        and all(type(x) in (int, float) and abs(x) <= sys.float_info.max for x in value)
    ):
        return tuple(value)
    raise InputError(f"pos must be a list of two or three numbers, not {quote(value)}")
