"""A graph with costs, lengths and a longest ring. A solution is an array of links."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import networkx as nx
import numpy as np

from survnet.core.definition import Design
from survnet.core.input.attributes import Network, as_number
from survnet.errors import InputError
from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints
from survnet.mip.numerics.objective_step import MAX_EXACT_INTEGER, cost_step, in_steps
from survnet.problems.rings.short_paths import link_lists, paths_within, shortest_first
from survnet.tolerances import longest_within


@dataclass(frozen=True)
class RingsInstance:
    """A ring is short if its length is at most `limit`, which is finite.

    In the paper's symbols, `cost` is c, `length` is d and `limit` is K. Link e joins `ends[e]`.

    Lengths with fixed decimals are stored as integer multiples of `length_step`, so that their sums
    are exact. Otherwise that step is 0, and `limit` is K plus a tolerance for rounding errors.
    """

    AMOUNTS: ClassVar = ("cost",)  # the fields that the objective adds up

    nodes: list[Hashable]
    ends: Ints
    cost: Floats
    length: Floats
    limit: float
    length_step: Fraction = Fraction(0)

    @property
    def n(self) -> int:
        """|V|"""
        return len(self.nodes)

    @property
    def m(self) -> int:
        """|E|"""
        return len(self.cost)

    @cached_property
    def link_between(self) -> Ints:
        """A matrix of link numbers, with -1 where there is none."""
        matrix = np.full((self.n, self.n), -1)
        matrix[self.ends, self.ends[:, ::-1]] = np.arange(self.m)[:, None]
        return matrix

    @cached_property
    def distance(self) -> Floats:
        """The distance of each pair of nodes, or inf if it is too great for a short ring."""
        radius = self.limit / 2
        graph = link_lists(self.n, self.ends, self.length, shortest_first(self.length, radius))
        none_barred = np.zeros(self.m, bool)
        distance = np.empty((self.n, self.n))
        for v in range(self.n):
            distance[v], _ = paths_within(graph, v, radius, NO_NODE, none_barred)
        return distance

    def keeping(self, links: Ints | Bools) -> "RingsInstance":
        """The instance with only these links, numbered anew."""
        return replace(
            self, ends=self.ends[links], cost=self.cost[links], length=self.length[links]
        )

    def with_cost(self, links: Ints) -> tuple[Ints, float]:
        """A solution and its cost, as a `Search` takes them."""
        return links, float(self.cost[links].sum())

    def cost_step(self) -> float:
        return cost_step(self.cost)

    def sizes(self) -> dict[str, int]:
        return {"nodes": self.n, "links": self.m}


def read(graph: nx.Graph, max_ring: Any = None) -> RingsInstance:
    if max_ring is None:
        raise InputError("rings needs the longest ring allowed: --max-ring, or max_ring in Python")
    if not as_number(max_ring) >= 0:
        raise InputError(f"the longest ring must be a length of 0 or more, not {max_ring!r}")
    network = Network(graph)
    cost = network.link_amounts("cost")
    length = network.link_amounts("length", cost)
    for link in np.flatnonzero(length == 0).tolist():
        data = network.link_data[link]
        if data.get("existing") and data.get("length") is None:
            raise InputError(
                f"{network.link_name(link)}: length is missing. The link exists, and has no cost "
                "that could stand in for it, so a ring's length is not known; give it a length"
            )
    length, limit, length_step = _exact_lengths(length, as_number(max_ring))
    return RingsInstance(network.nodes, network.ends, cost, length, limit, length_step)


def _exact_lengths(length: Floats, max_ring: float) -> tuple[Floats, float, Fraction]:
    """The lengths, the limit and the step, as `RingsInstance` holds them."""
    # No ring is longer than all links together, which makes an infinite K finite.
    rounded_limit = longest_within(min(max_ring, float(length.sum())))
    fixed = in_steps(length[length > 0])
    if fixed is None:
        return length, rounded_limit, Fraction(0)
    multiples, step = fixed
    # A K without fixed decimals, such as 0.7999999999999999, is itself a rounded sum.
    is_as_written = 0 < max_ring < rounded_limit and in_steps(np.array([max_ring])) is not None
    decimal_limit = Fraction(repr(max_ring if is_as_written else rounded_limit))
    limit = math.floor(decimal_limit / step)
    if limit >= MAX_EXACT_INTEGER:
        return length, rounded_limit, Fraction(0)
    integer_length = np.zeros(len(length))
    integer_length[length > 0] = multiples
    return integer_length, float(limit), step


def describe(instance: RingsInstance, links: Ints) -> Design:
    nodes = instance.nodes
    return Design([(nodes[u], nodes[v]) for u, v in sorted(instance.ends[links].tolist())])
