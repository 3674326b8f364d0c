"""An augmentation instance: candidate links superimposed on the block-cut tree.

A solution is an array of positions in `links`. The links in `fixed` come on top of it.
"""

import logging
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import networkx as nx
import numpy as np

from survnet.core.attributes import Network
from survnet.core.definition import Design
from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.geometry import add_candidates
from survnet.mip.costs import cost_step
from survnet.problems.augment.check import Augmentation
from survnet.problems.augment.tree import BlockCutTree, block_cut_tree

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class AugmentInstance:
    """All links are pairs of positions in `nodes`.

    Attributes:
        links, cost: The candidates that are still open.
        fixed, fixed_cost: Candidates that preprocessing has chosen.
    """

    AMOUNTS: ClassVar = ("cost", "fixed_cost")  # the fields that the objective adds up

    nodes: list[Hashable]
    existing: Ints
    links: Ints
    cost: Floats
    fixed: Ints
    fixed_cost: Floats

    @cached_property
    def _tree_and_sites(self) -> tuple[BlockCutTree, Ints]:
        return block_cut_tree(len(self.nodes), np.vstack([self.existing, self.fixed]))

    @property
    def tree(self) -> BlockCutTree:
        """The block-cut tree of the existing and the fixed links."""
        return self._tree_and_sites[0]

    @cached_property
    def ends(self) -> Ints:
        """The tree nodes of each open candidate."""
        return self._tree_and_sites[1][self.links]

    def keeping(self, which: Ints | Bools) -> "AugmentInstance":
        return replace(self, links=self.links[which], cost=self.cost[which])

    def choosing(self, which: Ints) -> "AugmentInstance":
        rest = self.keeping(~np.isin(np.arange(len(self.cost)), which))
        fixed = np.vstack([self.fixed, self.links[which]])
        return replace(rest, fixed=fixed, fixed_cost=np.r_[self.fixed_cost, self.cost[which]])

    def total(self, chosen: Ints) -> float:
        return float(self.fixed_cost.sum() + self.cost[chosen].sum())

    def cost_step(self) -> float:
        return cost_step(np.r_[self.cost, self.fixed_cost])

    def sizes(self) -> dict[str, int]:
        return {
            "nodes": len(self.nodes),
            "tree_nodes": len(self.tree.parent),
            "cut_vertices": int(np.count_nonzero(np.diff(self.tree.first_slot))),
            "candidates": len(self.cost),
            "fixed": len(self.fixed),
        }


def with_candidates(graph: nx.Graph) -> nx.Graph:
    """If no link says whether it exists, all do, and all other pairs are candidates."""
    if not isinstance(graph, nx.Graph) or any("existing" in e[2] for e in graph.edges(data=True)):
        return graph
    Network(graph)  # refuses what is no simple graph
    whole = graph.copy()
    nx.set_edge_attributes(whole, True, "existing")
    lost = [node for node, data in graph.nodes.items() if data.get("pos") is None]
    if len(lost) == len(graph) > 1 and not nx.is_biconnected(graph):
        raise InputError(
            "no link says whether it is existing, and no node has coordinates to price new links "
            "by; give one or the other"
        )
    logger.warning(
        "All links are taken as existing, and other pairs as candidates at their distance."
    )
    if 0 < len(lost) < len(graph):
        logger.warning(
            "Nodes without coordinates get no candidates (%d of them, first %r).",
            len(lost),
            lost[0],
        )
    add_candidates(whole, existing=False)
    return whole


def read(graph: nx.Graph) -> AugmentInstance:
    network = Network(graph)
    existing = network.link_flags("existing")
    cost = network.link_amounts("cost", np.where(existing, 0, np.nan))
    ends = network.ends
    return AugmentInstance(
        network.nodes, ends[existing], ends[~existing], cost[~existing], ends[:0], cost[:0]
    )


def describe(instance: AugmentInstance, chosen: Ints) -> Design:
    nodes, added = instance.nodes, np.vstack([instance.fixed, instance.links[chosen]])
    return Augmentation(
        [(nodes[u], nodes[v]) for u, v in sorted(added.tolist())],
        relies_on=[(nodes[u], nodes[v]) for u, v in instance.existing.tolist()],
    )
