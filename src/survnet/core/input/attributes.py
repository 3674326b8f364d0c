"""Validated access to a user's graph, shared by every problem's `read`."""

import math
from collections.abc import Hashable, Iterator
from decimal import Decimal
from itertools import chain, compress
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints

MAX_AMOUNT = 1e15  # doubles hold every integer up to here


class Network:
    """An undirected graph with its nodes and links numbered in the graph's own order.

    It must be simple, unless the caller can handle `parallel` links.
    """

    def __init__(self, graph: nx.Graph, parallel: bool = False) -> None:
        if not isinstance(graph, nx.Graph):
            raise InputError(f"expected a networkx.Graph, not {type(graph).__name__}")
        if graph.is_directed():
            raise InputError("the graph is directed, but links have no direction")
        if graph.is_multigraph() and not parallel:
            raise InputError("the graph is a multigraph; give each pair of nodes one link")
        if len(graph) == 0:
            raise InputError("the graph has no nodes")
        self.nodes: list[Hashable] = list(graph)
        self.index = {node: k for k, node in enumerate(self.nodes)}
        self.node_data: list[dict[str, Any]] = [data for _, data in graph.nodes(data=True)]
        # Without a tuple for each link, which on millions of links is several times as fast.
        neighbourhoods = [neighbours for _, neighbours in graph.adjacency()]
        if [node for node, _ in graph.adjacency()] != self.nodes:  # a view may order them anew
            neighbourhoods = [graph.adj[node] for node in self.nodes]
        tails = np.repeat(np.arange(len(graph)), list(map(len, neighbourhoods)))
        numbers = map(self.index.__getitem__, chain.from_iterable(neighbourhoods))
        heads = np.fromiter(numbers, np.int64, len(tails))
        is_link = tails < heads  # each link once, and no loop, since no design uses one
        data = chain.from_iterable(neighbours.values() for neighbours in neighbourhoods)
        self.link_data: list[dict[str, Any]] = list(compress(data, is_link.tolist()))
        self.ends: Ints = np.c_[tails[is_link], heads[is_link]]
        if graph.is_multigraph():  # each entry so far is all the links of a pair, by their keys
            bundles = self.link_data
            self.ends = np.repeat(self.ends, [len(bundle) for bundle in bundles], axis=0)
            self.link_data = [data for bundle in bundles for data in bundle.values()]

    def link_name(self, link: int) -> str:
        u, v = self.ends[link]
        return f"link {self.nodes[u]!r}-{self.nodes[v]!r}"

    def link_amounts(self, name: str, default: Floats | None = None) -> Floats:
        """A number of at least 0 from every link. Where `default` is None or NaN, it is needed."""
        amounts, wrong = _amounts(self.link_data, name, default)
        if wrong is not None:
            fault = _fault(self.link_data[wrong], name)
            if name == "cost" and "cost" not in self.link_data[wrong]:
                fault += self._lack_of_coordinates(wrong)
            raise InputError(f"{self.link_name(wrong)}: {fault}")
        return amounts

    def _lack_of_coordinates(self, link: int) -> str:
        lost = [self.nodes[v] for v in self.ends[link] if self.node_data[v].get("pos") is None]
        some_have = any(data.get("pos") is not None for data in self.node_data)
        return (
            f", and node {lost[0]!r} has no coordinates to measure it by"
            if lost and some_have
            else ""
        )

    def link_flags(self, name: str) -> Bools:
        """True or false (also 1 or 0) from every link; false where it is absent."""
        values = [data.get(name) for data in self.link_data]
        are_plain = set(map(type, values)) <= {bool, type(None)}
        for link, value in enumerate([] if are_plain else values):
            if not (value is None or (isinstance(value, Real | np.bool_) and value in (0, 1))):
                raise InputError(f"{self.link_name(link)}: {name} is {value!r}, not true or false")
        return np.fromiter(map(bool, values), bool, len(values))

    def node_amounts(self, name: str, default: float) -> Floats:
        """A number of at least 0 from every node, or `default`."""
        amounts, wrong = _amounts(self.node_data, name, np.full(len(self.nodes), default))
        if wrong is not None:
            raise InputError(f"node {self.nodes[wrong]!r}: {_fault(self.node_data[wrong], name)}")
        return amounts

    def find_node(self, node: Hashable, role: str) -> int:
        if not isinstance(node, Hashable) or node not in self.index:
            raise InputError(f"the {role} {node!r} is not a node of the graph")
        return self.index[node]


def link_records(graph: nx.Graph) -> Iterator[dict[str, Any]]:
    """Each link's attributes, from both of its ends: several times as fast as `graph.edges`."""
    links = chain.from_iterable(neighbours.values() for _, neighbours in graph.adjacency())
    if graph.is_multigraph():
        return chain.from_iterable(bundle.values() for bundle in links)
    return links


def as_number(value: Any) -> float:
    """`value` as a float, or NaN if it is no number. Text and truth values are not numbers."""
    if type(value) is float:
        return value
    if type(value) is not int and (type(value) is bool or not isinstance(value, Real | Decimal)):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _amounts(
    records: list[dict[str, Any]], name: str, default: Floats | None
) -> tuple[Floats, int | None]:
    values = [record.get(name) for record in records]
    kinds = set(map(type, values))
    numbers = values if kinds <= {float} else map(as_number, values)
    amounts = np.fromiter(numbers, np.float64, len(values))
    if default is not None and type(None) in kinds:
        absent = np.fromiter((value is None for value in values), bool, len(values))
        amounts[absent] = default[absent]
    wrong = np.flatnonzero(~((amounts >= 0) & (amounts <= MAX_AMOUNT)))
    return amounts, int(wrong[0]) if len(wrong) else None


def _fault(record: dict[str, Any], name: str) -> str:
    value = record.get(name)
    if value is None:
        return f"{name} is missing"
    if math.isnan(as_number(value)):
        return f"{name} is {value!r}, which is not a number"
    if value < 0:
        return f"{name} is {value!r}, which is negative"
    return f"{name} is {value!r}, above the limit of {MAX_AMOUNT:g}"
