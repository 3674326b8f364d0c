"""The block-cut tree of the existing network, and which failures a link mends.

When a tree node v fails, the rest falls into pieces: one below each child, one above v, and one
for each other tree if the network is disconnected. Each piece has a *slot*, numbered from
first_slot[v] in that order. An augmentation is feasible exactly if, for every v, its links connect
all of v's slots.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Ints, adjacency, components
from survnet.graph.blocks import blocks
from survnet.graph.distinct import distinct
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel

MOST_ENTRIES = 50_000_000  # in a table of slots or of joins, which then takes up to 1.2 GB


class TooLargeError(Exception):
    """A table of which links mend which failures would not fit in memory."""


class BlockCutTree(NamedTuple):
    """A forest numbered in preorder, so the subtree of v is v:stop[v].

    Attributes:
        rank: Each node's place among its parent's children.
        tree: The number of each node's tree.
        first_slot: Only nodes whose failure splits the network have slots.
    """

    parent: Ints
    stop: Ints
    rank: Ints
    children: Ints
    tree: Ints
    is_block: Bools
    first_slot: Ints


def block_cut_tree(n: int, existing: Ints) -> tuple[BlockCutTree, Ints]:
    """The tree, and the tree node of each of the network's nodes.

    Nodes that are no cut vertices merge into their block, and a block that is just a link between
    two cut vertices becomes an edge. In a disconnected network, new links can make any node a cut
    vertex, so all count as such.
    """
    total, block_of, fails = blocks(n, existing)
    if components(n, existing, -1).any():
        fails = np.ones(n, bool)
    direct = (np.bincount(block_of)[block_of] == 1) & fails[existing].all(axis=1)
    members = distinct(existing[~direct] * max(total, 1) + block_of[~direct, None])
    node, block = np.divmod(members, max(total, 1))
    site = np.arange(n)
    site[node[~fails[node]]] = n + block[~fails[node]]
    edges = np.vstack([existing[direct], np.c_[node, n + block][fails[node]]])
    used = distinct(np.r_[site, edges.ravel()])
    can_fail = np.r_[fails, np.zeros(total, bool)][used]
    tree, number = _in_preorder(np.searchsorted(used, edges), can_fail)
    return tree, number[np.searchsorted(used, site)]


@kernel
def _in_preorder(edges: Ints, can_fail: Bools) -> tuple[BlockCutTree, Ints]:
    size = len(can_fail)
    start, neighbour, _ = adjacency(size, edges)
    number, parent = np.full(size, -1, np.int64), np.full(size, -1, np.int64)
    rank, children = np.zeros(size, np.int64), np.zeros(size, np.int64)
    tree, fails = np.empty(size, np.int64), np.empty(size, np.bool_)
    count = trees = 0
    for root in range(size):
        if number[root] >= 0:
            continue
        stack = [(root, -1)]
        while stack:
            node, above = stack.pop()
            number[node], parent[count] = count, above
            tree[count], fails[count] = trees, can_fail[node]
            if above >= 0:
                rank[count] = children[above]
                children[above] += 1
            for slot in range(start[node], start[node + 1]):
                if number[neighbour[slot]] < 0:
                    stack.append((neighbour[slot], count))
            count += 1
        trees += 1
    stop = np.arange(1, size + 1)
    for v in range(size - 1, 0, -1):
        if parent[v] >= 0:
            stop[parent[v]] = max(stop[parent[v]], stop[v])
    first_slot = np.zeros(size + 1, np.int64)
    for v in range(size):
        pieces = children[v] + (parent[v] >= 0) + trees - 1
        first_slot[v + 1] = first_slot[v] + (pieces if fails[v] and pieces > 1 else 0)
    return BlockCutTree(parent, stop, rank, children, tree, ~fails, first_slot), number


@kernel
def slot_count(tree: BlockCutTree) -> int:
    """The length of a table of slots. In a forest, that is about nodes times trees."""
    if tree.first_slot[-1] > MOST_ENTRIES:
        raise TooLargeError
    return int(tree.first_slot[-1])


@kernel
def pieces_without(tree: BlockCutTree, v: int) -> Ints:
    """For each tree node, its piece (from 0) when v fails; -1 for v itself."""
    piece = np.full(len(tree.parent), tree.children[v], np.int64)
    if tree.tree[-1] > 0:
        for w in range(len(piece)):
            if tree.tree[w] != tree.tree[v]:
                piece[w] += (tree.parent[v] >= 0) + tree.tree[w] - (tree.tree[w] > tree.tree[v])
    piece[v] = -1
    child = v + 1
    while child < tree.stop[v]:
        piece[child : tree.stop[child]] = tree.rank[child]
        child = tree.stop[child]
    return piece


@kernel
def _slot_of(tree: BlockCutTree, v: int, w: int) -> int:
    slot = tree.first_slot[v] + tree.children[v]
    if tree.tree[w] != tree.tree[v]:
        return slot + (tree.parent[v] >= 0) + tree.tree[w] - (tree.tree[w] > tree.tree[v])
    if not v < w < tree.stop[v]:
        return slot
    child = v + 1
    while tree.stop[child] <= w:
        child = tree.stop[child]
    return tree.first_slot[v] + tree.rank[child]


@kernel
def joined_slots(tree: BlockCutTree, a: int, b: int, pairs: Ints) -> int:
    """Write the pairs of slots that a link a-b joins into `pairs`, and return their number.

    `pairs` needs a row for each tree node. A row gets two slots, and the node that they belong to.
    """
    checkpoint()  # every long loop over links passes here
    parent, stop, rank, children, _, _, first_slot = tree
    count = 0
    if tree.tree[a] != tree.tree[b]:
        for v in range(len(parent)):
            if v != a and v != b and first_slot[v + 1] > first_slot[v]:
                pairs[count, 0], pairs[count, 1] = _slot_of(tree, v, a), _slot_of(tree, v, b)
                pairs[count, 2] = v
                count += 1
        return count
    top, below_top = a, -1
    for side in range(2):
        v, other, below = (a, b, -1) if side == 0 else (b, a, -1)
        while not v <= other < stop[v]:
            if below >= 0 and first_slot[v + 1] > first_slot[v]:
                pairs[count, 0] = first_slot[v] + rank[below]
                pairs[count, 1] = first_slot[v] + children[v]
                pairs[count, 2] = v
                count += 1
            v, below = parent[v], v
        if side == 0:
            top, below_top = v, below
    if below >= 0 and below_top >= 0 and first_slot[top + 1] > first_slot[top]:
        pairs[count, 0] = first_slot[top] + rank[below_top]
        pairs[count, 1] = first_slot[top] + rank[below]
        pairs[count, 2] = top
        count += 1
    return count


@kernel
def joins_by_node(tree: BlockCutTree, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """What some links mend: node v has the entries start[v]:start[v + 1] of (pieces, link)."""
    size = len(tree.parent)
    pairs, start = np.empty((size, 3), np.int64), np.zeros(size + 1, np.int64)
    for e in range(len(ends)):
        for k in range(joined_slots(tree, ends[e, 0], ends[e, 1], pairs)):
            start[pairs[k, 2] + 1] += 1
    for v in range(size):
        start[v + 1] += start[v]
    if start[size] > MOST_ENTRIES:
        raise TooLargeError
    free = start.copy()
    pieces, link = np.empty((start[size], 2), np.int64), np.empty(start[size], np.int64)
    for e in range(len(ends)):
        for k in range(joined_slots(tree, ends[e, 0], ends[e, 1], pairs)):
            v = pairs[k, 2]
            pieces[free[v], 0] = pairs[k, 0] - tree.first_slot[v]
            pieces[free[v], 1] = pairs[k, 1] - tree.first_slot[v]
            link[free[v]] = e
            free[v] += 1
    return start, pieces, link
