"""A graph with costs, lengths and a longest ring. A solution is an array of links."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.costs import cost_step
from survnet.problems.attributes import Network, as_number
from survnet.problems.definition import Design

SLACK = 1e-9  # relative: a ring may pass K by the rounding error of its sum


@dataclass(frozen=True)
class RingsInstance:
    """`limit` is K with its slack, and finite."""

    AMOUNTS: ClassVar = ("cost",)  # the fields that the objective adds up

    nodes: list[Hashable]
    ends: Ints
    cost: Floats
    length: Floats
    limit: float

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def m(self) -> int:
        return len(self.cost)

    @cached_property
    def link_between(self) -> Ints:
        """A matrix of link numbers, with -1 where there is none."""
        matrix = np.full((self.n, self.n), -1)
        matrix[self.ends, self.ends[:, ::-1]] = np.arange(self.m)[:, None]
        return matrix

    @cached_property
    def distance(self) -> Floats:
        graph = sparse.csr_array((self.length, tuple(self.ends.T)), (self.n, self.n))
        distance: Floats = shortest_path(graph, "D", directed=False)
        return distance

    def keeping(self, links: Ints | Bools) -> "RingsInstance":
        return replace(
            self, ends=self.ends[links], cost=self.cost[links], length=self.length[links]
        )

    def priced(self, links: Ints) -> tuple[Ints, float]:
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
    limit = min(as_number(max_ring), float(length.sum())) * (1 + SLACK)
    return RingsInstance(network.nodes, network.ends, cost, length, limit)


def describe(instance: RingsInstance, links: Ints) -> Design:
    nodes = instance.nodes
    return Design([(nodes[u], nodes[v]) for u, v in sorted(instance.ends[links].tolist())])
