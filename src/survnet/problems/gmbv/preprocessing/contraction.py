"""Plain MBV: contract links that some optimal tree has, and delete those that become redundant.

A node is free if its links do not change whether it branches: it must branch, or has at most two.
Let F be a spanning forest of the links between free nodes. Some optimal tree holds F: add a link
of F to a tree, and drop a link outside F from the cycle. Only free nodes have gained a link.
A group is a component of F.
"""

from dataclasses import dataclass, replace

import numpy as np

from survnet.formulations.branch_vertices import block_counts, degrees
from survnet.graph.arrays import NO_NODE, Bools, Ints, components, spanning_forest
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.runtime.deadline import time_is_up

MAX_ROUNDS = 50  # each passes over the graph, and a chain of deletions could take one for each link


@dataclass(frozen=True)
class Contraction:
    """A graph with one node for each group. Its spanning trees, with F, are the trees that hold F.

    Attributes:
        graph: That graph. A group with three links or more counts as a node that must branch.
        links: The original of each of its links.
        forest: The links of F.
        offset: The constant that the contraction removes from the number of branch vertices.
    """

    graph: GmbvInstance
    links: Ints
    forest: Ints
    offset: int

    def expanded(self, contracted_links: Ints) -> Ints:
        return np.r_[self.forest, self.links[contracted_links]]


def drop_redundant_links(instance: GmbvInstance) -> GmbvInstance:
    """Delete redundant links, and mark the nodes in three blocks or more.

    Each round lowers degrees and splits blocks, which frees more nodes for the next.
    """
    instance = _marking_branches(instance)
    for _ in range(MAX_ROUNDS):
        _, in_forest, group = _groups(instance)
        kept = in_forest.copy()
        kept[_links_between(group, instance.ends)] = True
        if kept.all() or time_is_up():
            break
        instance = _marking_branches(replace(instance, ends=instance.ends[kept]))
    return instance


def contract(instance: GmbvInstance) -> Contraction:
    """Shrink each group to one node."""
    is_free, in_forest, group = _groups(instance)
    links = _links_between(group, instance.ends)
    ends = group[instance.ends[links]]
    _, member = np.unique(group, return_index=True)
    n = len(member)
    graph = GmbvInstance(
        nodes=[instance.nodes[v] for v in member],
        ends=ends,
        cluster=np.arange(n),
        cluster_names=[instance.cluster_names[i] for i in instance.cluster[member]],
        must_branch=is_free[member] & (degrees(n, ends) > 2),
    )
    offset = int(instance.must_branch.sum() - graph.must_branch.sum())
    return Contraction(graph, links, np.flatnonzero(in_forest), offset)


def _marking_branches(instance: GmbvInstance) -> GmbvInstance:
    return replace(instance, must_branch=block_counts(instance.n, instance.ends) > 2)


def _groups(instance: GmbvInstance) -> tuple[Bools, Bools, Ints]:
    """The free nodes, the links of F, and each node's group. A node that is not free is alone."""
    n, ends = instance.n, instance.ends
    is_free = instance.must_branch | (degrees(n, ends) <= 2)
    in_forest = spanning_forest(n, ends, np.flatnonzero(is_free[ends].all(axis=1)))
    return is_free, in_forest, components(n, ends[in_forest], NO_NODE)


def _links_between(group: Ints, ends: Ints) -> Ints:
    """One link for each pair of groups that are joined. A tree that holds F needs no others.

    A link within a group would close a cycle, and so would two between the same groups. Those two
    lead from one node that is not free to free nodes, so either does as well as the other.
    """
    one, other = np.sort(group[ends], axis=1).T
    between = np.flatnonzero(one != other)
    _, first = np.unique(one[between] * len(group) + other[between], return_index=True)
    return between[np.sort(first)]
