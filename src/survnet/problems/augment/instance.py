"""An augmentation instance: candidate links superimposed on the block-cut tree.

A solution is an array of positions in `links`. The links in `fixed` are added to it.
"""

import logging
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import networkx as nx
import numpy as np

from survnet.core.definition import Design
from survnet.core.input.attributes import Network
from survnet.core.input.candidates import with_all_pairs
from survnet.errors import InputError
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.geometry import positions
from survnet.graph.open_questions import refuse_if_unsettled
from survnet.mip.numerics.objective_step import cost_step
from survnet.problems.augment.check import Augmentation
from survnet.problems.augment.tree import BlockCutTree, block_cut_tree, cut_component_counts

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class AugmentInstance:
    """All links are pairs of positions in `nodes`.

    Attributes:
        existing: The links that are there already, the paper's E_0.
        links, cost: The candidates that are not fixed yet, E_a, and their costs c_e.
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
    def _tree_and_node_map(self) -> tuple[BlockCutTree, Ints]:
        return block_cut_tree(len(self.nodes), np.vstack([self.existing, self.fixed]))

    @property
    def tree(self) -> BlockCutTree:
        """The block-cut tree of the existing and the fixed links."""
        return self._tree_and_node_map[0]

    @cached_property
    def ends(self) -> Ints:
        """The tree nodes of each link of `links`: the paper's superimposed edges E_A."""
        _, tree_node_of = self._tree_and_node_map
        return tree_node_of[self.links]

    def keeping(self, which: Ints | Bools) -> "AugmentInstance":
        """The instance with only these of the unfixed candidates."""
        return replace(self, links=self.links[which], cost=self.cost[which])

    def choosing(self, which: Ints) -> "AugmentInstance":
        """The instance with these candidates fixed, so that its tree shrinks."""
        rest = self.keeping(~np.isin(np.arange(len(self.cost)), which))
        fixed = np.vstack([self.fixed, self.links[which]])
        return replace(rest, fixed=fixed, fixed_cost=np.r_[self.fixed_cost, self.cost[which]])

    def fixed_total(self) -> float:
        """What every solution pays for the fixed links, and so a lower bound."""
        return float(self.fixed_cost.sum())

    def total(self, chosen: Ints) -> float:
        """The cost of a solution, with the fixed links."""
        return float(self.fixed_cost.sum() + self.cost[chosen].sum())

    def cost_step(self) -> float:
        return cost_step(np.r_[self.cost, self.fixed_cost])

    def sizes(self) -> dict[str, int]:
        return {
            "nodes": len(self.nodes),
            "tree_nodes": len(self.tree.parent),
            "cut_vertices": int(np.count_nonzero(cut_component_counts(self.tree))),
            "candidates": len(self.cost),
            "fixed": len(self.fixed),
        }


def with_candidates(graph: nx.Graph) -> nx.Graph:
    """If no link says whether it exists, all do. If all do, all other pairs are candidates."""
    if not isinstance(graph, nx.Graph):
        return graph  # `read` says what is wrong with it
    if any("existing" in data for _, _, data in graph.edges(data=True)):
        if not all(data.get("existing") in (True, 1) for _, _, data in graph.edges(data=True)):
            return graph
        if not positions(graph):
            logger.warning(
                "All links exist, and no node has coordinates, so there are no candidates. List "
                "some, or give the sites' coordinates with --nodes."
            )
            return graph
    else:
        refuse_if_unsettled(graph, "existing")
    Network(graph, parallel=True)  # refuses a directed or empty graph
    if len(graph) > 1 and not (positions(graph) or nx.is_biconnected(graph)):
        raise InputError(
            "no link says whether it is existing, and no node has coordinates to price new links "
            "by; give one or the other"
        )
    return with_all_pairs(graph)


def read(graph: nx.Graph) -> AugmentInstance:
    """Split the links by their flag `existing`. Only candidates need a cost."""
    network = Network(graph)
    exists = network.link_flags("existing")
    cost = network.link_amounts("cost", np.where(exists, 0, np.nan))
    return AugmentInstance(
        nodes=network.nodes,
        existing=network.ends[exists],
        links=network.ends[~exists],
        cost=cost[~exists],
        fixed=network.ends[:0],
        fixed_cost=cost[:0],
    )


def describe(instance: AugmentInstance, chosen: Ints) -> Design:
    """The fixed and the chosen links in the graph's own node ids: the paper's back-mapping."""
    nodes = instance.nodes
    added = np.vstack([instance.fixed, instance.links[chosen]])
    return Augmentation(
        [(nodes[u], nodes[v]) for u, v in sorted(added.tolist())],
        relies_on=[(nodes[u], nodes[v]) for u, v in instance.existing.tolist()],
    )
