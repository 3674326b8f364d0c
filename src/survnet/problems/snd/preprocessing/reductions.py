"""The feasibility test, and reductions that stay valid under two-connectivity."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Ints, adjacency
from survnet.graph.blocks import blocks
from survnet.problems.snd.best_effort import infeasibility
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.preprocessing import shrinking
from survnet.problems.snd.preprocessing.long_links import too_long_for_trees
from survnet.problems.snd.preprocessing.path_counts import paths_to_root
from survnet.problems.snd.trees.distance_tests import MIN_REDUCTION
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel


def require_feasible(instance: SndInstance) -> SndInstance:
    """The instance itself, if the whole graph serves every customer.

    In 2rpcsn the root alone is always a network.
    """
    if instance.collects_prizes or (paths_to_root(instance) >= instance.requirement).all():
        return instance
    raise infeasibility(instance)


def reduce(instance: SndInstance) -> SndInstance:
    """Apply all reductions, and repeat while they remove links.

    Contraction adds up costs, so it is skipped if rounding errors could reach the costs' step. It
    is also skipped for Steiner trees, which have stronger tests of their own, and if every node
    needs two paths, where the LP's degree constraints achieve as much.
    """
    instance = _without_useless_links(require_feasible(instance))
    if instance.is_tree_problem or instance.is_spanning or not instance.has_safe_sums:
        return instance
    while instance.m > 0 and not time_is_up():
        link_count = instance.m
        instance = _without_useless_links(_merged(instance))
        if instance.m >= (1 - MIN_REDUCTION) * link_count:
            break
    return shrinking.without_isolated_nodes(instance)


def _merged(instance: SndInstance) -> SndInstance:
    """One round of the reductions in `shrinking`, and of the test for long links."""
    if instance.collects_prizes:
        instance = shrinking.with_leaves_merged(instance)
    else:
        tree = _BlockTree.of(instance)
        if (tree.entry != instance.root).any():
            instance = shrinking.with_blocks_at_root(instance, tree.entry, tree.node_requirement)
        # No core reaches into a block that leads to no protected customer.
        is_off_core = tree.link_requirement < 2
        if is_off_core.any():
            instance = instance.keeping(~(is_off_core & too_long_for_trees(instance)))
        instance = shrinking.with_bridges_contracted(instance)
    instance = shrinking.without_redundant_parallel_links(shrinking.with_chains_joined(instance))
    if instance.collects_prizes:
        return instance
    return shrinking.with_customer_chains_shortened(instance)


def _without_useless_links(instance: SndInstance) -> SndInstance:
    """Drop the nodes that cannot be served, and the blocks that lead to no customer.

    A node that lacks its paths in the whole graph is in no network. Dropping its links may take
    paths from others, so this is repeated.
    """
    while True:
        checkpoint()
        can_be_served = paths_to_root(instance) >= np.maximum(instance.requirement, 1)
        is_usable = np.asarray(can_be_served[instance.ends].all(axis=1))
        if is_usable.all():
            return instance.keeping(_BlockTree.of(instance).link_requirement > 0)
        instance = instance.keeping(is_usable)


class _BlockTree(NamedTuple):
    """The block-cut tree, rooted at the root. All links must be connected to the root.

    Attributes:
        entry: For each link, the node of its block that is nearest to the root.
        link_requirement: For each link, the highest requirement that is served through its block.
        node_requirement: For each node but the root, the highest requirement in its subtree.
    """

    entry: Ints
    link_requirement: Ints
    node_requirement: Ints

    @staticmethod
    def of(instance: SndInstance) -> "_BlockTree":
        block = blocks(instance.n, instance.ends).of_edge
        entry, of_block, node_requirement = _requirements_below(
            instance.ends, block, instance.requirement, instance.root
        )
        return _BlockTree(entry[block], of_block[block], node_requirement)


@kernel
def _requirements_below(
    ends: Ints, block: Ints, requirement: Ints, root: int
) -> tuple[Ints, Ints, Ints]:
    """Each block's entry, and the highest requirement in the subtree of each block and each node.

    All simple paths between two nodes use the same blocks, so a breadth-first search tree suffices.
    """
    n = len(requirement)
    start, neighbour, edge = adjacency(n, ends)
    queue = np.full(n, root, np.int64)
    parent_block = np.full(n, -1, np.int64)
    entry = np.full(len(ends), -1, np.int64)
    scanned = 0
    found = 1
    while scanned < found:
        v = queue[scanned]
        for slot in range(start[v], start[v + 1]):
            w, b = neighbour[slot], block[edge[slot]]
            if entry[b] < 0:
                entry[b] = v
            if parent_block[w] < 0 and w != root:
                parent_block[w] = b
                queue[found] = w
                found += 1
        scanned += 1

    # From the leaves up, so that each node is seen after all that are behind it.
    node_requirement = requirement.copy()
    block_requirement = np.zeros(len(ends), np.int64)
    for place in range(found - 1, 0, -1):
        v = queue[place]
        b = parent_block[v]
        block_requirement[b] = max(block_requirement[b], node_requirement[v])
        node_requirement[entry[b]] = max(node_requirement[entry[b]], node_requirement[v])
    node_requirement[root] = 0
    return entry, block_requirement, node_requirement
