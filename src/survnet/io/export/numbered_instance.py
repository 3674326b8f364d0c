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
from survnet.io.formats.instance_attributes import (
    FLAGS,
    GRAPH_ATTRIBUTES,
    LINK_ATTRIBUTES,
    NODE_ATTRIBUTES,
)

Columns = dict[str, list[str]]
"""The attributes that have any value, each as text that is empty where it is absent."""

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class NumberedInstance:
    """All data of an instance that can affect an optimum.

    Attributes:
        numbers: The number of each node, in the graph's order.
        ends: The numbers of each link's two nodes.
        node_columns: The nodes' attributes, with `pos` split into `x` and `y`.
        root: The root's number, if the graph has one.
    """

    numbers: dict[Hashable, int]
    ends: list[list[int]]
    link_columns: Columns
    node_columns: Columns
    graph_values: dict[str, str]
    root: int | None

    @property
    def is_renumbered(self) -> bool:
        return any(node != number for node, number in self.numbers.items())


def numbering(names: Iterable[Hashable], from_one: bool = False) -> dict[Hashable, int]:
    """Number the names in order from 1, unless all are integers in the allowed range already.

    >>> numbering([7, 0]), numbering([7, 0], from_one=True), numbering([2, 1], from_one=True)
    ({7: 7, 0: 0}, {7: 1, 0: 2}, {2: 2, 1: 1})
    """
    distinct: list[Any] = list(dict.fromkeys(names))
    allowed = range(1, len(distinct) + 1) if from_one else range(10**9)
    if all(type(name) is int and name in allowed for name in distinct):
        return {name: name for name in distinct}
    return {name: number for number, name in enumerate(distinct, 1)}


def numbered_instance(graph: nx.Graph, numbers: dict[Hashable, int]) -> NumberedInstance:
    """Convert a graph. Raises `InputError` for a value that no problem would accept."""
    network = Network(graph, parallel=True)
    if any("weight" in data for data in network.link_data):
        from survnet.core.input.defaults import with_weights_as_costs  # loads numba

        network = Network(with_weights_as_costs(graph), parallel=True)
    root = graph.graph.get("root")
    if root is not None:
        network.find_node(root, "root")
    graph_values = _columns([graph.graph], GRAPH_ATTRIBUTES, "the graph")
    return NumberedInstance(
        numbers,
        ends=np.array([numbers[node] for node in graph])[network.ends].tolist(),
        link_columns=_columns(network.link_data, LINK_ATTRIBUTES, "a link"),
        node_columns=_columns(_node_records(graph), ("x", "y", *NODE_ATTRIBUTES), "a node"),
        graph_values={name: text for name, (text,) in graph_values.items() if graph.graph[name]},
        root=None if root is None else numbers[root],
    )


def _node_records(graph: nx.Graph) -> list[dict[str, Any]]:
    pos = positions(graph)
    names = (data.get("cluster") for data in graph.nodes.values())
    clusters = numbering(name for name in names if name is not None)
    records = []
    for node, data in graph.nodes.items():
        x, y = pos.get(node, (None, None))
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
    """Format a value with all its digits and without an exponent, which SCIP-Jack would misread."""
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


def warn_of_omitted(graph: nx.Graph) -> None:
    """Warn of the attributes that STP and CSV files leave out."""
    network = Network(graph, parallel=True)
    written: dict[str, tuple[list[dict[str, Any]], tuple[str, ...]]] = {
        "graph's": ([graph.graph], (*GRAPH_ATTRIBUTES, "root", "projected")),
        "nodes'": (network.node_data, (*NODE_ATTRIBUTES, "pos")),
        "links'": (network.link_data, (*LINK_ATTRIBUTES, "weight")),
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
