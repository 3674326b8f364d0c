"""An instance of 2rpcsn without a root. A solution is an array of its root and then its links."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import ClassVar

import networkx as nx
import numpy as np

from survnet.core.definition import Design
from survnet.core.input.attributes import Network
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.mip.numerics.objective_step import cost_step
from survnet.problems.snd import instance as rooted
from survnet.problems.snd.instance import SndInstance


@dataclass(frozen=True)
class UnrootedInstance:
    """The fields are those of `SndInstance`, but every node still has its own requirement."""

    AMOUNTS: ClassVar = SndInstance.AMOUNTS

    nodes: list[Hashable]
    ends: Ints
    cost: Floats
    requirement: Ints
    prize: Floats

    @property
    def n(self) -> int:
        return len(self.nodes)

    @property
    def trivial_bound(self) -> float:
        """The objective if every prize were collected at no cost."""
        return 0.0 - float(self.prize.sum())

    def rooted_at(self, root: int) -> SndInstance:
        requirement = np.where(np.arange(self.n) == root, 0, self.requirement)
        fields = self.nodes, self.ends, self.cost, requirement, self.prize
        return SndInstance("2rpcsn", *fields, root)

    def avoiding(self, is_removed: Bools) -> tuple["UnrootedInstance", Ints]:
        """The instance with these nodes isolated and without prizes, and the links that remain."""
        links = np.flatnonzero(~is_removed[self.ends].any(axis=1))
        requirement = np.where(is_removed, 0, self.requirement)
        prize = np.where(is_removed, 0, self.prize)
        rest = UnrootedInstance(self.nodes, self.ends[links], self.cost[links], requirement, prize)
        return rest, links

    def cost_step(self) -> float:
        return cost_step(np.r_[self.cost, self.prize])

    def sizes(self) -> dict[str, int]:
        return {
            "nodes": self.n,
            "links": len(self.cost),
            "customers": int(np.count_nonzero(self.requirement)),
            "protected": int(np.count_nonzero(self.requirement == 2)),
        }


def read(graph: nx.Graph, root: None = None) -> UnrootedInstance:
    network = Network(graph)
    cost = network.link_amounts("cost")
    return UnrootedInstance(
        network.nodes, network.ends, cost, *rooted.read_nodes("2rpcsn", network)
    )


def describe(instance: UnrootedInstance, solution: Ints) -> Design:
    return rooted.describe(instance.rooted_at(int(solution[0])), solution[1:])
