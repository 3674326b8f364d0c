"""A clustered graph. A solution is an array of links."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from survnet.core.definition import Design
from survnet.core.input.attributes import Network
from survnet.errors import InputError
from survnet.formulations.branch_vertices import branch_design, count_branches
from survnet.graph.arrays import Bools, Ints
from survnet.graph.distinct import distinct

MAX_CLUSTERS_NAMED = 5  # in a message, to keep it short


@dataclass(frozen=True)
class GmbvInstance:
    """The graph G = (V, E), with n nodes, m links and k clusters. No link lies within a cluster.

    Attributes:
        nodes: The graph's own id of each node.
        ends: The two nodes of each link.
        cluster: h(v), the number of each node's cluster.
        cluster_names: The name of each cluster in messages.
        must_branch: Nodes that are branch vertices of every tree that they are in.
    """

    nodes: list[Hashable]
    ends: Ints
    cluster: Ints
    cluster_names: list[str]
    must_branch: Bools

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def m(self) -> int:
        return len(self.ends)

    @property
    def k(self) -> int:
        return len(self.cluster_names)

    @property
    def is_plain(self) -> bool:
        """Whether each cluster is one node, which makes the problem plain MBV."""
        return self.n == self.k

    @property
    def tails(self) -> Ints:
        """Where each arc starts. Arc 2e runs along link e, and arc 2e + 1 against it."""
        return self.ends.ravel()

    @property
    def heads(self) -> Ints:
        """Where each arc ends."""
        return self.ends[:, ::-1].ravel()

    def keeping(self, kept: Bools) -> "GmbvInstance":
        """The subgraph that the `kept` nodes induce, renumbered."""
        new_number = kept.cumsum() - 1
        kept_links = kept[self.ends].all(axis=1)
        return replace(
            self,
            nodes=[self.nodes[v] for v in np.flatnonzero(kept)],
            ends=new_number[self.ends[kept_links]],
            cluster=self.cluster[kept],
            must_branch=self.must_branch[kept],
        )

    def priced(self, links: Ints) -> tuple[Ints, float]:
        """A tree and its number of branch vertices, as `Search.offer` takes them."""
        return links, count_branches(self.n, self.ends[links])

    def cost_step(self) -> float:
        return 1.0

    def sizes(self) -> dict[str, int]:
        return {"nodes": self.n, "links": self.m, "clusters": self.k}


def read(graph: nx.Graph) -> GmbvInstance:
    """A node without the attribute `cluster` is a cluster by itself."""
    network = Network(graph)
    numbers: dict[tuple[str, Hashable], int] = {}
    cluster = np.empty(len(network.nodes), np.int64)
    for v, (node, data) in enumerate(zip(network.nodes, network.node_data, strict=True)):
        name = data.get("cluster")
        if not isinstance(name, Hashable) or name != name:  # only NaN differs from itself
            raise InputError(f"node {node!r}: cluster is {name!r}, which is not a name or a number")
        key = ("node", node) if name is None else ("cluster", name)
        cluster[v] = numbers.setdefault(key, len(numbers))
    between_clusters = cluster[network.ends[:, 0]] != cluster[network.ends[:, 1]]
    return GmbvInstance(
        nodes=network.nodes,
        ends=network.ends[between_clusters],
        cluster=cluster,
        cluster_names=[f"{kind} {name!r}" for kind, name in numbers],
        must_branch=np.zeros(len(cluster), bool),
    )


def describe(instance: GmbvInstance, links: Ints) -> Design:
    design = branch_design(instance.nodes, instance.ends[links])
    # With one cluster there are no links, and any node is a tree.
    chosen = distinct(instance.ends[links]) if len(links) else [0]
    return Design(design.edges, {**design.details, "chosen": [instance.nodes[v] for v in chosen]})


def explain(instance: GmbvInstance) -> str:
    """The reason for an infeasibility that only the search has detected."""
    with_a_choice = np.flatnonzero(np.bincount(instance.cluster) > 1)
    listed = ", ".join(instance.cluster_names[i] for i in with_a_choice[:MAX_CLUSTERS_NAMED])
    if len(with_a_choice) > MAX_CLUSTERS_NAMED:
        listed += f" and {len(with_a_choice) - MAX_CLUSTERS_NAMED} more"
    return f"whichever node is taken from each of {listed}, the chosen nodes are not connected"
