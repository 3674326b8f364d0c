"""A clustered graph. A solution is an array of links."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import networkx as nx
import numpy as np

from survnet.core.attributes import Network
from survnet.core.definition import Design
from survnet.errors import InputError
from survnet.formulations.branch_vertices import branch_design, count_branches
from survnet.graph.arrays import Bools, Ints
from survnet.graph.distinct import distinct


@dataclass(frozen=True)
class GmbvInstance:
    """No link lies within a cluster.

    Attributes:
        cluster_names: How to speak of each cluster to the user.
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

    def keeping(self, kept: Bools) -> "GmbvInstance":
        return replace(
            self,
            nodes=[self.nodes[v] for v in np.flatnonzero(kept)],
            ends=(kept.cumsum() - 1)[self.ends[kept[self.ends].all(axis=1)]],
            cluster=self.cluster[kept],
            must_branch=self.must_branch[kept],
        )

    def priced(self, links: Ints) -> tuple[Ints, float]:
        return links, count_branches(self.n, self.ends[links])

    def cost_step(self) -> float:
        return 1.0

    def sizes(self) -> dict[str, int]:
        return {"nodes": self.n, "links": self.m, "clusters": self.k}


def read(graph: nx.Graph) -> GmbvInstance:
    network, numbers, cluster = Network(graph), dict[tuple[str, Hashable], int](), []
    for node, data in zip(network.nodes, network.node_data, strict=True):
        name = data.get("cluster")
        if not isinstance(name, Hashable) or name != name:
            raise InputError(f"node {node!r}: cluster is {name!r}, which is not a name or a number")
        key = ("node", node) if name is None else ("cluster", name)
        cluster.append(numbers.setdefault(key, len(numbers)))
    of_node, ends = np.array(cluster), network.ends
    ends = ends[of_node[ends[:, 0]] != of_node[ends[:, 1]]]
    names = [f"{kind} {name!r}" for kind, name in numbers]
    return GmbvInstance(network.nodes, ends, of_node, names, np.zeros(len(cluster), bool))


def describe(instance: GmbvInstance, links: Ints) -> Design:
    design = branch_design(instance.nodes, instance.ends[links])
    chosen = distinct(instance.ends[links]) if len(links) else [0]
    return Design(design.edges, {**design.details, "chosen": [instance.nodes[v] for v in chosen]})


def explain(instance: GmbvInstance) -> str:
    shared = [instance.cluster_names[c] for c in np.flatnonzero(np.bincount(instance.cluster) > 1)]
    listed = ", ".join(shared[:5]) + (f" and {len(shared) - 5} more" if shared[5:] else "")
    return f"whichever node is taken from each of {listed}, the chosen nodes are not connected"
