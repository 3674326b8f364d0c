"""What GraphML and GML share: nodes and links with named values, as in the Topology Zoo."""

import logging
from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple

import networkx as nx

from survnet.errors import InputError
from survnet.io.cells import parse_flag
from survnet.io.links import MOST_NODES, Links, on_earth, require_size
from survnet.io.numbers import parse_amount, parse_number
from survnet.runtime.files import excerpt

NODE_AMOUNTS = ("requirement", "prize", "hub_cost")
LINK_AMOUNTS = ("cost", "length", "access_cost")

logger = logging.getLogger(__name__)


class Entry(NamedTuple):
    """A node's id or a link's two, and its values by their names in lower case."""

    line: int
    ids: tuple[Hashable, ...]
    values: dict[str, str]


def attributed_graph(nodes: list[Entry], links: list[Entry]) -> nx.Graph:
    """A node is named by its label. One that repeats gets its id added, as in `London (7)`."""
    if not nodes:
        raise InputError("the graph has no nodes")
    require_size(len(nodes), MOST_NODES, "nodes")
    graph: nx.Graph = nx.Graph()
    added = Links(graph)
    names: dict[Hashable, Hashable] = {}
    geographic = graph.graph["geographic"] = any("latitude" in node.values for node in nodes)
    labels = Counter(node.values.get("label") for node in nodes)
    try:
        for line, (key,), values in nodes:  # noqa: B007
            name = _node_name(key, values.get("label"), labels)
            if key in names or name in graph:
                raise InputError(f"node {excerpt(str(name))!r} is listed twice")
            names[key] = name
            graph.add_nodes_from([(name, _node_data(values, geographic))])
        for line, ends, values in links:
            for end in ends:
                if end not in names:
                    raise InputError(f"the link's end {excerpt(str(end))!r} is not a node")
            data: dict[str, Any] = _amounts(values, LINK_AMOUNTS)
            if "existing" in values:
                data["existing"] = parse_flag(values["existing"], "existing")
            added.add(names[ends[0]], names[ends[1]], data, f"line {line}")
    except InputError as error:
        raise InputError(f"line {line}: {error}") from None
    if repeated := [label for label, count in labels.items() if label and count > 1]:
        logger.warning("Nodes that share a label, such as %r, get their ids added.", repeated[0])
    return added.finish()


def _node_name(key: Hashable, label: str | None, labels: Counter[str | None]) -> Hashable:
    if not label:
        return key
    return label if labels[label] == 1 else f"{label} ({key})"


def _amounts(values: dict[str, str], names: tuple[str, ...]) -> dict[str, Any]:
    return {name: parse_amount(values[name], name) for name in names if name in values}


def _node_data(values: dict[str, str], geographic: bool) -> dict[str, Any]:
    data = _amounts(values, NODE_AMOUNTS)
    if "cluster" in values:
        data["cluster"] = values["cluster"]
    axes = ("longitude", "latitude") if geographic else ("x", "y")
    if all(axis in values for axis in axes):
        data["pos"] = tuple(parse_number(values[axis], axis) for axis in axes)
        if geographic and not on_earth(data["pos"]):
            raise InputError("the latitude and longitude are not on Earth")
    return data
