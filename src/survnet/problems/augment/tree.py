"""The block-cut tree T of the existing network, and which cut vertices a link helps to cover.

The components of T − v are v's *pieces*: one below each child, one above v, and one for each other
tree if the network is disconnected. They are numbered from 0 in that order. A *slot* is a piece's
place in a table of all nodes' pieces: first_slot[v] plus its number.

A link *joins* two pieces of v if it has an end in each. An augmentation is feasible exactly if it
covers every v, that is, connects all of v's pieces (Proposition 2 of Ljubić 2010).
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Ints, adjacency, components
from survnet.graph.blocks import blocks
from survnet.graph.distinct import distinct
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel

MAX_ENTRIES = 50_000_000  # in a table of slots or of joins, which then takes up to 1.2 GB


class TooLargeError(Exception):
    """A table of which links join which pieces would not fit in memory."""


class BlockCutTree(NamedTuple):
    """A forest numbered in preorder, so the subtree of v is v:stop[v].

    Attributes:
        parent: -1 at a root.
        rank: Each node's place among its parent's children.
        children: How many each node has.
        component: The number of each node's tree.
        is_block: Whether a node stands for a block, and so cannot fail.
        first_slot: Only nodes whose failure splits the network have slots.
    """

    parent: Ints
    stop: Ints
    rank: Ints
    children: Ints
    component: Ints
    is_block: Bools
    first_slot: Ints


def is_connected(tree: BlockCutTree) -> bool:
    """Whether it is one tree, as the paper assumes, and not a forest."""
    return bool(tree.component[-1] == 0)


def piece_counts(tree: BlockCutTree) -> Ints:
    """Each node's number of pieces, or 0 if it needs no covering."""
    return np.diff(tree.first_slot)


def block_cut_tree(n: int, existing: Ints) -> tuple[BlockCutTree, Ints]:
    """The tree, and the tree node of each of the network's nodes.

    Nodes that are no cut vertices merge into their block, and a block that is just a link between
    two cut vertices becomes an edge. In a disconnected network, new links can make any node a cut
    vertex, so all count as such.
    """
    block_count, block_of, is_cut_vertex = blocks(n, existing)
    is_disconnected = components(n, existing, NO_NODE).any()
    if is_disconnected:
        is_cut_vertex = np.ones(n, bool)
    is_bridge = np.bincount(block_of)[block_of] == 1
    is_tree_edge = is_bridge & is_cut_vertex[existing].all(axis=1)

    # Each pair of a node and a block that holds it, coded as one number to drop repeats.
    base = max(block_count, 1)
    pairs = distinct(existing[~is_tree_edge] * base + block_of[~is_tree_edge, None])
    node, block = np.divmod(pairs, base)

    # Until the tree is numbered, a cut vertex has its own number as label, and a block n plus its.
    label = np.arange(n)
    merges = ~is_cut_vertex[node]
    label[node[merges]] = n + block[merges]
    edges = np.vstack([existing[is_tree_edge], np.c_[node, n + block][~merges]])
    used = distinct(np.r_[label, edges.ravel()])
    can_fail = np.r_[is_cut_vertex, np.zeros(block_count, bool)][used]
    tree, number = _in_preorder(np.searchsorted(used, edges), can_fail)
    return tree, number[np.searchsorted(used, label)]


@kernel
def _in_preorder(edges: Ints, can_fail: Bools) -> tuple[BlockCutTree, Ints]:
    """Number a forest by depth-first search. Returns it, and each old node's new number."""
    size = len(can_fail)
    start, neighbour, _ = adjacency(size, edges)
    number = np.full(size, -1, np.int64)
    parent = np.full(size, -1, np.int64)
    rank = np.zeros(size, np.int64)
    children = np.zeros(size, np.int64)
    component = np.empty(size, np.int64)
    is_block = np.empty(size, np.bool_)
    numbered = 0
    tree_count = 0
    for root in range(size):
        if number[root] >= 0:
            continue
        stack = [(root, -1)]
        while stack:
            node, above = stack.pop()
            v = numbered
            numbered += 1
            number[node] = v
            parent[v] = above
            component[v] = tree_count
            is_block[v] = not can_fail[node]
            if above >= 0:
                rank[v] = children[above]
                children[above] += 1
            for slot in range(start[node], start[node + 1]):
                if number[neighbour[slot]] < 0:
                    stack.append((neighbour[slot], v))
        tree_count += 1

    stop = np.arange(1, size + 1)
    for v in range(size - 1, 0, -1):
        if parent[v] >= 0:
            stop[parent[v]] = max(stop[parent[v]], stop[v])

    first_slot = np.zeros(size + 1, np.int64)
    for v in range(size):
        pieces = children[v] + tree_count - 1
        if parent[v] >= 0:
            pieces += 1
        if is_block[v] or pieces == 1:
            pieces = 0
        first_slot[v + 1] = first_slot[v] + pieces
    return BlockCutTree(parent, stop, rank, children, component, is_block, first_slot), number


@kernel
def slot_count(tree: BlockCutTree) -> int:
    """The length of a table of slots. In a forest, that is about nodes times trees."""
    if tree.first_slot[-1] > MAX_ENTRIES:
        raise TooLargeError
    return int(tree.first_slot[-1])


@kernel
def pieces_without(tree: BlockCutTree, v: int) -> Ints:
    """For each tree node, its piece (from 0) when v fails; -1 for v itself."""
    piece_above = tree.children[v]
    piece = np.full(len(tree.parent), piece_above, np.int64)
    if tree.component[-1] > 0:  # a forest
        for w in range(len(piece)):
            if tree.component[w] != tree.component[v]:
                piece[w] = _piece_of_other_tree(tree, v, w)
    piece[v] = -1
    child = v + 1
    while child < tree.stop[v]:
        piece[child : tree.stop[child]] = tree.rank[child]
        child = tree.stop[child]
    return piece


@inner_kernel
def _piece_of_other_tree(tree: BlockCutTree, v: int, w: int) -> int:
    """The piece of v that is w's whole tree. These come after the pieces of v's own tree."""
    piece = tree.children[v] + tree.component[w]
    if tree.parent[v] >= 0:
        piece += 1  # the piece above v
    if tree.component[w] > tree.component[v]:
        piece -= 1  # v's own tree is skipped
    return piece


@inner_kernel
def _piece_of(tree: BlockCutTree, v: int, w: int) -> int:
    """The piece of v that holds w."""
    if tree.component[w] != tree.component[v]:
        return _piece_of_other_tree(tree, v, w)
    if not v < w < tree.stop[v]:
        return tree.children[v]  # the piece above v
    child = v + 1
    while tree.stop[child] <= w:
        child = tree.stop[child]
    return tree.rank[child]


@inner_kernel
def joined_slots(tree: BlockCutTree, a: int, b: int, joins: Ints) -> int:
    """Write what a link a-b joins into the first rows of `joins`, and return their number.

    `joins` needs a row for each tree node. A row gets two slots, and the node that they belong to.
    """
    checkpoint()  # every long loop over links passes here
    parent, stop, rank, children, component, _, first_slot = tree
    count = 0
    if component[a] != component[b]:
        # A link between two trees joins two pieces of every other node.
        for v in range(len(parent)):
            if v != a and v != b and first_slot[v + 1] > first_slot[v]:
                joins[count, 0] = first_slot[v] + _piece_of(tree, v, a)
                joins[count, 1] = first_slot[v] + _piece_of(tree, v, b)
                joins[count, 2] = v
                count += 1
        return count

    # Climb from each end to their lowest common ancestor `top`. At each node on the way, the link
    # joins the piece of the child that we came from to the piece above.
    top = a
    child_towards_a = child_towards_b = -1
    for end in range(2):
        v, other = (a, b) if end == 0 else (b, a)
        child = -1
        while not v <= other < stop[v]:
            if child >= 0 and first_slot[v + 1] > first_slot[v]:
                joins[count, 0] = first_slot[v] + rank[child]
                joins[count, 1] = first_slot[v] + children[v]
                joins[count, 2] = v
                count += 1
            child = v
            v = parent[v]
        top = v
        if end == 0:
            child_towards_a = child
        else:
            child_towards_b = child
    # At `top` it joins the pieces of two children, unless `top` is one of its ends.
    if child_towards_a >= 0 and child_towards_b >= 0 and first_slot[top + 1] > first_slot[top]:
        joins[count, 0] = first_slot[top] + rank[child_towards_a]
        joins[count, 1] = first_slot[top] + rank[child_towards_b]
        joins[count, 2] = top
        count += 1
    return count


@kernel
def joins_by_node(tree: BlockCutTree, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """For each node v, the graph that some links form on v's pieces.

    Returns (start, pieces, link). Its edges are the rows start[v]:start[v + 1] of `pieces`, and
    `link` says which link each row is. One pass counts the rows, and a second fills them.
    """
    size = len(tree.parent)
    joins = np.empty((size, 3), np.int64)
    start = np.zeros(size + 1, np.int64)
    for e in range(len(ends)):
        for join in range(joined_slots(tree, ends[e, 0], ends[e, 1], joins)):
            v = joins[join, 2]
            start[v + 1] += 1
    for v in range(size):
        start[v + 1] += start[v]
    if start[size] > MAX_ENTRIES:
        raise TooLargeError

    next_row = start.copy()
    pieces = np.empty((start[size], 2), np.int64)
    link = np.empty(start[size], np.int64)
    for e in range(len(ends)):
        for join in range(joined_slots(tree, ends[e, 0], ends[e, 1], joins)):
            v = joins[join, 2]
            row = next_row[v]
            next_row[v] += 1
            pieces[row, 0] = joins[join, 0] - tree.first_slot[v]
            pieces[row, 1] = joins[join, 1] - tree.first_slot[v]
            link[row] = e
    return start, pieces, link
