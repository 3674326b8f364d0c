"""Edge elimination, fixing and shrinking, repeated until nothing changes.

Ljubić (2010) names these steps and cites them; the tests behind them are our own.
"""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Ints, adjacency
from survnet.problems.augment.best_effort import require_feasible
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import (
    BlockCutTree,
    TooLargeError,
    is_connected,
    joined_components,
    total_cut_components,
)
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel

MAX_TREE_NODES = 5000  # for elimination, whose table of all pairs then takes 100 MB
MAX_PASSES = 20  # each builds the tree again, and a long chain of fixings would need one each


def unreduced(instance: AugmentInstance) -> AugmentInstance:
    """No reductions, for the textbook methods."""
    require_feasible(instance)
    return instance


def preprocess(instance: AugmentInstance) -> AugmentInstance:
    """Alternate elimination and fixing. Fixed links join the network, so the tree shrinks."""
    require_feasible(instance)
    if len(instance.nodes) == 2 and len(instance.existing) == 0:
        # Neither failure splits two nodes, but they must still be connected.
        return instance.choosing(np.array([0]))
    for _ in range(MAX_PASSES):
        instance = instance.keeping(undominated_links(instance))
        try:
            forced = _forced_links(instance.tree, instance.ends)
        except TooLargeError:
            return instance
        if len(forced) == 0 or time_is_up():
            return instance
        instance = instance.choosing(np.unique(forced))
    return instance.keeping(undominated_links(instance))


def undominated_links(instance: AugmentInstance) -> Ints:
    """Edge elimination: the candidates that help to cover some node, and are not dominated.

    A link dominates another if it costs no more and its tree path contains the other's: it then
    joins every pair of cut-components that the other joins. In a forest or a very large tree, only
    parallel links are compared.
    """
    tree = instance.tree
    ends = instance.ends
    size = len(tree.parent)
    helped = _nodes_helped(tree, ends)
    # By cost, and longer paths first, so that a link comes before those that it dominates.
    order = np.lexsort((-helped, instance.cost))
    order = order[helped[order] > 0]
    if is_connected(tree) and size <= MAX_TREE_NODES:
        return np.sort(order[_undominated(tree.parent, ends[order])])
    low, high = np.sort(ends[order], axis=1).T
    _, first_of_parallel = np.unique(low * size + high, return_index=True)
    return np.sort(order[first_of_parallel])


@kernel
def _nodes_helped(tree: BlockCutTree, ends: Ints) -> Ints:
    """For each link, the number of nodes at which it joins two cut-components."""
    joins = np.empty((len(tree.parent), 3), np.int64)
    counts = np.empty(len(ends), np.int64)
    for link in range(len(ends)):
        a, b = ends[link, 0], ends[link, 1]
        if tree.tree_of[a] != tree.tree_of[b]:
            counts[link] = len(tree.parent)  # it helps at nearly every node, so counting is slow
        else:
            counts[link] = joined_components(tree, a, b, joins)
    return counts


@kernel
def _undominated(parent: Ints, ends: Ints) -> Bools:
    """For each link, whether no earlier link's tree path contains its own. It takes O(|V_T|²).

    first[a, b] starts as the earliest link a-b. One pass makes it the earliest from a to anywhere
    behind b, and a second, on the transpose, the earliest from anywhere behind a as well.
    """
    size = len(parent)
    first = np.full((size, size), len(ends), np.int32)
    for link in range(len(ends) - 1, -1, -1):
        a, b = ends[link, 0], ends[link, 1]
        first[a, b] = link
        first[b, a] = link
    edges = np.empty((size - 1, 2), np.int64)
    for v in range(1, size):
        edges[v - 1, 0] = v
        edges[v - 1, 1] = parent[v]
    tree = adjacency(size, edges)
    for _ in range(2):
        for a in range(size):
            checkpoint()
            order, towards_a = _breadth_first(tree, a)
            for place in range(size - 1, 0, -1):
                v = order[place]
                first[a, towards_a[v]] = min(first[a, towards_a[v]], first[a, v])
        for a in range(size):  # transpose in place, since the table is large
            for b in range(a):
                first[a, b], first[b, a] = first[b, a], first[a, b]
    is_undominated = np.empty(len(ends), np.bool_)
    for link in range(len(ends)):
        is_undominated[link] = first[ends[link, 0], ends[link, 1]] == link
    return is_undominated


@kernel
def _breadth_first(tree: Adjacency, root: int) -> tuple[Ints, Ints]:
    """A tree's nodes in breadth-first order from `root`, and each one's neighbour towards it."""
    start, neighbour, _ = tree
    size = len(start) - 1
    order = np.empty(size, np.int64)
    parent = np.empty(size, np.int64)
    order[0] = root
    parent[root] = -1
    seen = 1
    for place in range(size):
        v = order[place]
        for slot in range(start[v], start[v + 1]):
            if neighbour[slot] != parent[v]:
                order[seen] = neighbour[slot]
                parent[neighbour[slot]] = v
                seen += 1
    return order, parent


@kernel
def _forced_links(tree: BlockCutTree, ends: Ints) -> Ints:
    """Fixing: the links that are the only term of (3) for one cut-component W. They may repeat."""
    joins = np.empty((len(tree.parent), 3), np.int64)
    link_count = np.zeros(total_cut_components(tree), np.int64)
    last_link = np.zeros(total_cut_components(tree), np.int64)
    for link in range(len(ends)):
        for join in range(joined_components(tree, ends[link, 0], ends[link, 1], joins)):
            for component in (joins[join, 0], joins[join, 1]):
                link_count[component] += 1
                last_link[component] = link
    return last_link[link_count == 1]
