"""A graph, and what preprocessing knows of its networks. A solution is an array of links."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import networkx as nx
import numpy as np

from survnet.core.attributes import Network
from survnet.core.definition import Design
from survnet.formulations.branch_vertices import branch_design, count_branches
from survnet.graph.arrays import Bools, Ints
from survnet.graph.certificates import sparse_certificate

MOST_LINKS = 20_000  # a network with more loses spare links, so that it is quick to check


@dataclass(frozen=True)
class EcmbvInstance:
    """The numbers are those of the thesis.

    Attributes:
        essential: Links that every network has.
        least_degree: For each node; above 2 it is a branch vertex of every network.
        one_of: Sets of links of which every network has one, (5.6).
        branching: Pairs (link, node) where the link makes the node branch, Lemma 5.2.4.
    """

    nodes: list[Hashable]
    ends: Ints
    essential: Bools
    least_degree: Ints
    one_of: list[Ints] = field(default_factory=list)
    branching: list[tuple[int, int]] = field(default_factory=list)

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def m(self) -> int:
        return len(self.ends)

    def priced(self, links: Ints) -> tuple[Ints, float]:
        if len(links) > max(MOST_LINKS, 2 * self.n):
            links = links[sparse_certificate(self.n, self.ends[links], np.zeros(len(links)))]
        return links, count_branches(self.n, self.ends[links])

    def cost_step(self) -> float:
        return 1.0

    def sizes(self) -> dict[str, int]:
        fixed = {"essential": self.essential.sum(), "must_branch": (self.least_degree > 2).sum()}
        return {"nodes": self.n, "links": self.m} | {key: int(fixed[key]) for key in fixed}


def read(graph: nx.Graph) -> EcmbvInstance:
    network = Network(graph)
    nothing = np.zeros(len(network.ends), bool)
    return EcmbvInstance(network.nodes, network.ends, nothing, np.full(len(graph), 2))


def describe(instance: EcmbvInstance, links: Ints) -> Design:
    return branch_design(instance.nodes, instance.ends[links])
