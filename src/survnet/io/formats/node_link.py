"""The native format: networkx's node-link JSON, for an undirected graph."""

import json
import math
import sys
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.io.formats.attributed_graph import distinct_names
from survnet.io.formats.strict_json import quote
from survnet.io.limits import MAX_NODES, require_size
from survnet.io.network.builder import GraphBuilder
from survnet.io.network.coordinates import set_crs
from survnet.io.network.directions import ListedLink, undirected
from survnet.io.options import ReadContext
from survnet.io.tables.columns import map_columns
from survnet.io.tables.table import table_of_records
from survnet.io.tables.unexplained import check_defaults
from survnet.io.tables.values import link_values, site_values
from survnet.io.text import to_nfc

FORMAT_VERSION = 1


def node_link_graph(document: Any, context: ReadContext) -> nx.Graph:
    """The graph, with its nodes in file order. Ids keep their type, and lists become tuples."""
    if not isinstance(document, dict):
        raise InputError(f'expected an object with "nodes" and "edges", not {quote(document)}')
    _check_header(document)
    if "edges" in document and "links" in document:
        raise InputError('there are both "edges" and "links"; keep one')
    graph: nx.Graph = nx.Graph()
    graph.graph.update(_graph_attributes(document))
    # survnet writes the version, and a graph that it wrote must be read back unchanged.
    context.state.fully_specified = "format_version" in document and not context.columns
    nodes = _add_nodes(graph, _records(document, "nodes"), context)
    key = "links" if "links" in document else "edges"
    records = _records(document, key)
    crs = graph.graph.get("crs")
    is_street_network = any("osmid" in record for record in records)
    if crs and "geographic" not in graph.graph:
        set_crs(crs, context)
    if (root := graph.graph.get("root")) is not None:
        graph.graph["root"] = nodes.get(to_nfc(_as_id(root)), _as_id(root))
    listed = _listed(records, key, nodes, document.get("multigraph", False))
    if not context.state.fully_specified or context.cost_per_km:
        _map_link_attributes(records, key, context)
    if document.get("directed"):
        listed = undirected(listed, context.undirected or is_street_network or crs is not None)
    links = GraphBuilder(graph)
    for link in listed:
        links.add(*link)
    return links.finish()


def node_link_text(graph: nx.Graph) -> str:
    """The graph as JSON. The same nodes and links in the same order give the same bytes."""
    if graph.is_directed():
        raise InputError("only an undirected graph can be written")
    document = {
        "format_version": FORMAT_VERSION,
        "directed": False,
        "multigraph": graph.is_multigraph(),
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


def _add_nodes(
    graph: nx.Graph, records: list[dict[str, Any]], context: ReadContext
) -> dict[Hashable, Hashable]:
    """Add the nodes to the graph, and return the node of each id."""
    if not records:
        raise InputError('"nodes" is empty')
    require_size(len(records), MAX_NODES, "nodes")
    ids: dict[Hashable, Hashable] = {}
    for number, record in enumerate(records):
        try:
            node = _pop_id(record, "id")
            if to_nfc(node) in ids:
                raise InputError(f"node {quote(node)} is listed twice")
            ids[to_nfc(node)] = node
            if (position := record.pop("pos", None)) is not None:
                record["pos"] = _position(position)
        except InputError as error:
            raise InputError(f"nodes[{number}]: {error}") from None
    if not context.state.fully_specified:
        _map_node_attributes(graph, records, context)
    names = distinct_names(list(ids.values()), records, context, usual="")
    graph.add_nodes_from(zip(names, records, strict=True))
    roots = [
        node
        for node, record in zip(ids.values(), records, strict=True)
        if record.get("root") is True
    ]
    if roots[1:] and "root" not in graph.graph:
        raise InputError(f'both {quote(roots[0])} and {quote(roots[1])} have "root": true')
    if roots:
        graph.graph.setdefault("root", roots[0])
    if len(graph) < len(records):
        raise InputError("one node's name is another's id; give each node a name")
    return dict(zip(ids, names, strict=True))


def _map_node_attributes(
    graph: nx.Graph, records: list[dict[str, Any]], context: ReadContext
) -> None:
    """Add the attributes that have other names, such as `lat` and `lon` for `pos`."""
    mapped = map_columns(table_of_records("sites", list(enumerate(records)), "nodes[{}]"), context)
    axes = {"x", "y", "latitude", "longitude", "point"}
    has_pos = any("pos" in record for record in records) and not axes & context.columns.keys()
    for role in list(mapped.roles):
        if has_pos if role in axes else mapped.heading(role) == role:
            del mapped.roles[role]
    stated = graph.graph.get("geographic")
    for record, data in zip(records, site_values(graph, mapped, context), strict=True):
        record.update(data)
    if stated:
        graph.graph["geographic"] = stated


def _map_link_attributes(records: list[dict[str, Any]], key: str, context: ReadContext) -> None:
    """Add the attributes that have other names. The rest are left for the problem to check."""
    table = table_of_records("links", list(enumerate(records)), key + "[{}]")
    mapped = map_columns(table, context)
    # Node-link JSON specifies its problem fully, so only missing costs can be ambiguous.
    check_defaults(mapped, context, only=["cost"])
    for role in ("cost", "length", "access_cost", "existing"):
        if context.columns.get(role, role) != role:
            for record in records:
                record.pop(role, None)
        elif role in mapped.roles and mapped.heading(role) == role:
            is_worded = role == "existing" and any(type(r.get(role)) is str for r in records)
            has_rate = role != "existing" and (context.cost_per_km or "cost_per_km" in mapped.roles)
            if not (is_worded or has_rate):
                context.state.note(role, role)
                del mapped.roles[role]
    for record, data in zip(records, link_values(mapped, context), strict=True):
        record.update(data)


def _listed(
    records: list[dict[str, Any]], key: str, nodes: dict[Hashable, Hashable], keyed: bool
) -> list[ListedLink]:
    listed = []
    for number, record in enumerate(records):
        try:
            u, v = _pop_end(record, "source", nodes), _pop_end(record, "target", nodes)
        except InputError as error:
            raise InputError(f"{key}[{number}]: {error}") from None
        if keyed:
            record.pop("key", None)
        listed.append(ListedLink(u, v, record, f"{key}[{number}]"))
    return listed


def _pop_end(record: dict[str, Any], key: str, nodes: dict[Hashable, Hashable]) -> Hashable:
    """Return the end as it is listed in "nodes", so that an end 1.0 does not rename node 1."""
    end = to_nfc(_pop_id(record, key))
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
    if type(value) in (list, tuple):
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
