"""An instance of one of the four problems, as seen from a root. A solution is an array of links."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import networkx as nx
import numpy as np

from survnet.core.attributes import Network
from survnet.core.definition import Design
from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints, components
from survnet.mip.costs import cost_step

KINDS = ("2econ", "2ncon", "2rsn", "2rpcsn")


@dataclass(frozen=True)
class SndInstance:
    """Every problem is rooted here: 2econ and 2ncon at a node of the highest requirement.

    Attributes:
        need: How many paths to the root each node needs once it is in the network; 0 at the root.
        prize: Zero except in 2rpcsn.
    """

    AMOUNTS: ClassVar = ("cost", "prize")  # the fields that the objective adds up

    kind: str
    nodes: list[Hashable]
    ends: Ints
    cost: Floats
    need: Ints
    prize: Floats
    root: int

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def m(self) -> int:
        return len(self.cost)

    @property
    def collects_prizes(self) -> bool:
        return self.kind == "2rpcsn"

    @property
    def nodes_fail(self) -> bool:
        return self.kind != "2econ"

    @property
    def root_fails(self) -> bool:
        return self.kind == "2ncon"

    @cached_property
    def customers(self) -> Ints:
        return np.flatnonzero(self.need)

    @cached_property
    def protected(self) -> Ints:
        """The customers that need two paths."""
        return np.flatnonzero(self.need == 2)

    @property
    def floor(self) -> float:
        """No network costs less."""
        return 0.0 - float(self.prize.sum())

    def keeping(self, links: Bools) -> "SndInstance":
        return replace(self, ends=self.ends[links], cost=self.cost[links])

    def priced(self, links: Ints) -> tuple[Ints, float]:
        """The links that are connected to the root, and their objective."""
        label = components(self.n, self.ends[links], -1)
        inside = label == label[self.root]
        links = links[inside[self.ends[links, 0]]]
        return links, float(self.cost[links].sum() - self.prize[inside].sum())

    def cost_step(self) -> float:
        return cost_step(np.r_[self.cost, self.prize])

    def sizes(self) -> dict[str, int]:
        counts = {"customers": len(self.customers), "protected": len(self.protected)}
        return {"nodes": self.n, "links": self.m, **counts}


def read(kind: str, graph: nx.Graph, root: Hashable | None = None) -> SndInstance:
    network = Network(graph)
    cost, prize = network.link_amounts("cost"), network.node_amounts("prize", 0)
    need = _requirements(network, prize)
    start = int(need.argmax()) if root is None else network.find_node(root, "root")
    if kind in ("2econ", "2ncon"):
        if root is not None:
            need[start] = 2
        # The paper's Observation 5: a root of high degree gives the better LP.
        degree = np.bincount(network.ends.ravel(), minlength=len(need))
        start = int(np.where(need == need.max(), degree, -1).argmax())
    if kind == "2rpcsn":
        need = np.maximum(need, prize > 0)
    else:
        prize = np.zeros(len(need))
    need[start] = 0
    return SndInstance(kind, network.nodes, network.ends, cost, need, prize, start)


def _requirements(network: Network, prize: Floats) -> Ints:
    data = network.node_data
    if all(each.get("requirement") is None and each.get("prize") is None for each in data):
        return np.full(len(data), 2)
    stated = network.node_amounts("requirement", 0)
    for v in np.flatnonzero(~np.isin(stated, (0, 1, 2))):
        value = data[v]["requirement"]
        raise InputError(f"node {network.nodes[v]!r}: requirement is {value!r}, not 0, 1 or 2")
    absent = np.array([each.get("requirement") is None for each in data])
    return np.where(absent, prize > 0, stated).astype(np.int64)


def describe(instance: SndInstance, links: Ints) -> Design:
    nodes, pairs = instance.nodes, sorted(instance.ends[links].tolist())
    details = {"root": nodes[instance.root]} if instance.kind in ("2rsn", "2rpcsn") else {}
    return Design([(nodes[u], nodes[v]) for u, v in pairs], details)
