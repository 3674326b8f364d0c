"""Edge elimination, fixing and shrinking, repeated until nothing changes.

Ljubić (2010) names these steps and cites them; the tests behind them are our own.
"""

import numpy as np

from survnet.errors import InfeasibleError
from survnet.graph.arrays import Bools, Ints, adjacency, components
from survnet.graph.blocks import blocks
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import BlockCutTree, TooLargeError, joined_slots, slot_count
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel

MOST_TREE_NODES = 5000  # for elimination, which keeps a table of all pairs
MOST_PASSES = 20


def preprocess(instance: AugmentInstance) -> AugmentInstance:
    _require_feasible(instance)
    if len(instance.nodes) == 2 and len(instance.existing) == 0:
        # Neither failure splits two nodes, but they must still be connected.
        return instance.choosing(np.array([0]))
    for _ in range(MOST_PASSES):
        instance = instance.keeping(_needed(instance))
        try:
            forced = _only_links_of_a_piece(instance.tree, instance.ends)
        except TooLargeError:
            return instance
        if len(forced) == 0 or time_is_up():
            return instance
        instance = instance.choosing(np.unique(forced))
    return instance.keeping(_needed(instance))


def _require_feasible(instance: AugmentInstance) -> None:
    nodes, everything = instance.nodes, np.vstack([instance.existing, instance.links])
    label = components(len(nodes), everything, -1)
    if label.any():
        a, b = nodes[0], nodes[label.argmax()]
        raise InfeasibleError(f"no links, existing or candidate, connect node {a!r} to node {b!r}")
    for v in np.flatnonzero(blocks(len(nodes), everything).is_cut_vertex)[:1].tolist():
        label = components(len(nodes), everything, v)
        one, other = np.setdiff1d(np.unique(label, return_index=True)[1], [v])[:2]
        raise InfeasibleError(
            f"no candidate covers the failure of node {nodes[v]!r}, which separates node "
            f"{nodes[one]!r} from node {nodes[other]!r}"
        )


def _needed(instance: AugmentInstance) -> Ints:
    """The candidates that mend something, and that no other one replaces at no more cost."""
    tree, ends, size = instance.tree, instance.ends, len(instance.tree.parent)
    mended = _mended_counts(tree, ends)
    order = np.lexsort((-mended, instance.cost))
    order = order[mended[order] > 0]
    if tree.tree[-1] == 0 and size <= MOST_TREE_NODES:
        return np.sort(order[_undominated(tree.parent, ends[order])])
    pairs = np.sort(ends[order], axis=1) @ [size, 1]
    return np.sort(order[np.unique(pairs, return_index=True)[1]])


@kernel
def _mended_counts(tree: BlockCutTree, ends: Ints) -> Ints:
    pairs, counts = np.empty((len(tree.parent), 3), np.int64), np.empty(len(ends), np.int64)
    for e in range(len(ends)):
        if tree.tree[ends[e, 0]] != tree.tree[ends[e, 1]]:
            counts[e] = len(tree.parent)  # it helps at nearly every node, so counting is slow
        else:
            counts[e] = joined_slots(tree, ends[e, 0], ends[e, 1], pairs)
    return counts


@kernel
def _undominated(parent: Ints, ends: Ints) -> Bools:
    """Whether no earlier link's tree path contains each link's own.

    first[a, b] becomes the earliest link from a to anywhere behind b, and then from anywhere
    behind a as well.
    """
    size = len(parent)
    first = np.full((size, size), len(ends), np.int32)
    for e in range(len(ends) - 1, -1, -1):
        first[ends[e, 0], ends[e, 1]] = first[ends[e, 1], ends[e, 0]] = e
    edges = np.empty((size - 1, 2), np.int64)
    for v in range(1, size):
        edges[v - 1, 0], edges[v - 1, 1] = v, parent[v]
    start, neighbour, _ = adjacency(size, edges)
    order, nearer = np.empty(size, np.int64), np.empty(size, np.int64)
    for _ in range(2):
        for a in range(size):
            checkpoint()
            order[0], nearer[a], seen = a, -1, 1
            for place in range(size):
                v = order[place]
                for slot in range(start[v], start[v + 1]):
                    if neighbour[slot] != nearer[v]:
                        order[seen], nearer[neighbour[slot]] = neighbour[slot], v
                        seen += 1
            for place in range(size - 1, 0, -1):
                v = order[place]
                first[a, nearer[v]] = min(first[a, nearer[v]], first[a, v])
        for a in range(size):
            for b in range(a):
                first[a, b], first[b, a] = first[b, a], first[a, b]
    kept = np.empty(len(ends), np.bool_)
    for e in range(len(ends)):
        kept[e] = first[ends[e, 0], ends[e, 1]] == e
    return kept


@kernel
def _only_links_of_a_piece(tree: BlockCutTree, ends: Ints) -> Ints:
    pairs = np.empty((len(tree.parent), 3), np.int64)
    count, last = np.zeros(slot_count(tree), np.int64), np.zeros(slot_count(tree), np.int64)
    for e in range(len(ends)):
        for k in range(joined_slots(tree, ends[e, 0], ends[e, 1], pairs)):
            for slot in (pairs[k, 0], pairs[k, 1]):
                count[slot] += 1
                last[slot] = e
    return last[count == 1]
