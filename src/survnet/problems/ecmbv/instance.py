"""A graph, and the results of preprocessing. A solution is an array of links."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property

import networkx as nx
import numpy as np

from survnet.core.definition import Design
from survnet.core.input.attributes import Network
from survnet.formulations.branch_vertices import branch_design, count_branches
from survnet.graph.arrays import Bools, Ints
from survnet.graph.sparsification import sparse_certificate

# A network with more links is reduced to a sparse certificate, so that checking it stays fast.
MAX_LINKS = 20_000


@dataclass(frozen=True)
class EcmbvInstance:
    """The graph G = (V, E), with n nodes and m links. A network is a feasible solution.

    Attributes:
        nodes: The graph's own id of each node.
        ends: The two nodes of each link. Two links may have the same ends.
        essential: ES(G), the links that every network has.
        min_degree: The fewest links that each node has in any network.
        leaf_links: The sets δ(v) ∩ δ(C) of (5.6). Every network has a link of each.
        branching_links: The pairs (e, v) with e in δ_b(v): link e makes v branch (Lemma 5.2.4).
    """

    nodes: list[Hashable]
    ends: Ints
    essential: Bools
    min_degree: Ints
    leaf_links: list[Ints] = field(default_factory=list)
    branching_links: list[tuple[int, int]] = field(default_factory=list)

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def m(self) -> int:
        return len(self.ends)

    @property
    def must_branch(self) -> Bools:
        """The nodes that are known to be branch vertices of every network."""
        return self.min_degree > 2

    @cached_property
    def has_parallel_links(self) -> Bools:
        """The nodes that have two links to one neighbour."""
        pairs = np.sort(self.ends.min(axis=1) * self.n + self.ends.max(axis=1))
        repeated = pairs[1:][pairs[1:] == pairs[:-1]]
        return np.isin(np.arange(self.n), np.divmod(repeated, self.n))

    def priced(self, links: Ints) -> tuple[Ints, float]:
        """A network and its number of branch vertices, as `Search.offer` takes them."""
        if len(links) > max(MAX_LINKS, 2 * self.n):
            needed = sparse_certificate(self.n, self.ends[links], np.zeros(len(links)))
            links = links[needed]
        return links, count_branches(self.n, self.ends[links])

    def cost_step(self) -> float:
        return 1.0

    def sizes(self) -> dict[str, int]:
        return {
            "nodes": self.n,
            "links": self.m,
            "essential": int(self.essential.sum()),
            "must_branch": int(self.must_branch.sum()),
        }


def read(graph: nx.Graph) -> EcmbvInstance:
    network = Network(graph, parallel=True)
    return EcmbvInstance(
        nodes=network.nodes,
        ends=network.ends,
        essential=np.zeros(len(network.ends), bool),
        min_degree=np.full(len(graph), 2),
    )


def describe(instance: EcmbvInstance, links: Ints) -> Design:
    return branch_design(instance.nodes, instance.ends[links])
