"""An instance as numbered nodes and columns of plain numbers, for the STP and CSV writers."""

import logging
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import networkx as nx
import numpy as np

from survnet.core.input.attributes import Network, as_number
from survnet.errors import InputError
from survnet.graph.geometry import positions
from survnet.io.attributes import FLAGS, OF_GRAPH, OF_LINKS, OF_NODES

Columns = dict[str, list[str]]
"""The attributes that have any value, each as text that is empty where it is absent."""

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Listing:
    """All that bears on an optimum.

    Attributes:
        numbers: The number of each node, in the graph's order.
        ends: The numbers of each link's two nodes.
        of_nodes: With `x` and `y` for `pos`.
        root: Its number, if the graph has one.
    """

    numbers: dict[Hashable, int]
    ends: list[list[int]]
    of_links: Columns
    of_nodes: Columns
    of_graph: dict[str, str]
    root: int | None

    @property
    def is_renumbered(self) -> bool:
        return any(node != number for node, number in self.numbers.items())


def numbering(names: Iterable[Hashable], from_one: bool = False) -> dict[Hashable, int]:
    """Names that are numbers stay, unless they must be 1 to n. Others count in their order.

    >>> numbering([7, 0]), numbering([7, 0], from_one=True), numbering([2, 1], from_one=True)
    ({7: 7, 0: 0}, {7: 1, 0: 2}, {2: 2, 1: 1})
    """
    distinct: list[Any] = list(dict.fromkeys(names))
    allowed = range(1, len(distinct) + 1) if from_one else range(10**9)
    if all(type(name) is int and name in allowed for name in distinct):
        return {name: name for name in distinct}
    return {name: number for number, name in enumerate(distinct, 1)}


def listing_of(graph: nx.Graph, numbers: dict[Hashable, int]) -> Listing:
    """Raises `InputError` for a value that no problem would take."""
    network = Network(graph, parallel=True)
    if any("weight" in data for data in network.link_data):
        from survnet.core.input.defaults import with_weights_as_costs  # loads numba

        network = Network(with_weights_as_costs(graph), parallel=True)
    root = graph.graph.get("root")
    if root is not None:
        network.find_node(root, "root")
    of_graph = _columns([graph.graph], OF_GRAPH, "the graph")
    return Listing(
        numbers,
        ends=np.array([numbers[node] for node in graph])[network.ends].tolist(),
        of_links=_columns(network.link_data, OF_LINKS, "a link"),
        of_nodes=_columns(_node_records(graph), ("x", "y", *OF_NODES), "a node"),
        of_graph={name: text for name, (text,) in of_graph.items() if graph.graph[name]},
        root=None if root is None else numbers[root],
    )


def _node_records(graph: nx.Graph) -> list[dict[str, Any]]:
    places = positions(graph)
    names = (data.get("cluster") for data in graph.nodes.values())
    clusters = numbering(name for name in names if name is not None)
    records = []
    for node, data in graph.nodes.items():
        x, y = places.get(node, (None, None))
        records.append(data | {"x": x, "y": y, "cluster": clusters.get(data.get("cluster"))})
    return records


def _columns(records: Sequence[Mapping[str, Any]], names: Iterable[str], owner: str) -> Columns:
    stated = set[str]().union(*records)
    columns = {
        name: [_text(record.get(name), name, owner) for record in records]
        for name in names
        if name in stated
    }
    return {name: cells for name, cells in columns.items() if any(cells)}


def _text(value: Any, name: str, owner: str) -> str:
    """All digits, and no exponent, which SCIP-Jack would misread."""
    if value is None:
        return ""
    if name in FLAGS:
        if value not in (0, 1):
            raise InputError(f"{name} is {value!r} for {owner}, not true or false")
        return str(int(value))
    if type(value) is int:
        return str(value)
    if not math.isfinite(number := as_number(value)):
        raise InputError(f"{name} is {value!r} for {owner}, which is not a number")
    return np.format_float_positional(number, trim="-")


def warn_of_left_out(graph: nx.Graph) -> None:
    """Name all that a listing lacks."""
    network = Network(graph, parallel=True)
    written: dict[str, tuple[list[dict[str, Any]], tuple[str, ...]]] = {
        "graph's": ([graph.graph], (*OF_GRAPH, "root", "projected")),
        "nodes'": (network.node_data, (*OF_NODES, "pos")),
        "links'": (network.link_data, (*OF_LINKS, "weight")),
    }
    left_out = [
        f"the {owner} {name!r}"
        for owner, (records, names) in written.items()
        for name in sorted(set[str]().union(*records).difference(names), key=str)
    ]
    if any(data.get("pos") is not None and len(data["pos"]) > 2 for data in network.node_data):
        left_out.append("the nodes' third coordinate")
    if any(type(data.get("cluster")) is str for data in network.node_data):
        left_out.append("the clusters' names")
    if nx.number_of_selfloops(graph):
        left_out.append("links from a node to itself")
    if left_out:
        logger.warning(
            "These change no optimum, and only JSON holds them: %s.", ", ".join(left_out)
        )
