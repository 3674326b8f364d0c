"""The block-cut tree T of the existing network, and which cut vertices a link helps to cover.

The components of T − v are the *cut-components* of v, as in Ljubić (2010): one below each child,
one above v, and one for each other tree if the network is disconnected. They are numbered from 0 in
that order. In a table of the cut-components of all nodes, number i of v has the index start[v] + i.

A link joins two cut-components of v if it has an end in each. An augmentation is feasible if and
only if it *covers* every v, that is, connects all cut-components of v (Proposition 2).
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Ints, adjacency, components
from survnet.graph.blocks import blocks
from survnet.graph.distinct import distinct
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel

MAX_ENTRIES = 50_000_000  # in a table of cut-components or joins, which then takes up to 1.2 GB


class TooLargeError(Exception):
    """The table of which links join which cut-components would not fit in memory."""


class BlockCutTree(NamedTuple):
    """A forest numbered in preorder, so the subtree of v is v:stop[v].

    Attributes:
        parent: -1 at a root.
        rank: Each node's position among its parent's children.
        children: The number of each node's children.
        tree_of: The number of each node's tree.
        is_block: Whether a node stands for a block, and so cannot fail.
        start: The index of each node's first cut-component. Only a node whose failure splits the
            network has any.
    """

    parent: Ints
    stop: Ints
    rank: Ints
    children: Ints
    tree_of: Ints
    is_block: Bools
    start: Ints


def is_connected(tree: BlockCutTree) -> bool:
    """Whether it is one tree, as the paper assumes, and not a forest."""
    return bool(tree.tree_of[-1] == 0)


def cut_component_counts(tree: BlockCutTree) -> Ints:
    """Each node's number of cut-components, or 0 if it needs no covering."""
    return np.diff(tree.start)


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

    # Until the tree is numbered, cut vertex v has the label v, and block b has the label n + b.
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
    first_arc, neighbour, _ = adjacency(size, edges)
    number = np.full(size, -1, np.int64)
    parent = np.full(size, -1, np.int64)
    rank = np.zeros(size, np.int64)
    children = np.zeros(size, np.int64)
    tree_of = np.empty(size, np.int64)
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
            tree_of[v] = tree_count
            is_block[v] = not can_fail[node]
            if above >= 0:
                rank[v] = children[above]
                children[above] += 1
            for arc in range(first_arc[node], first_arc[node + 1]):
                if number[neighbour[arc]] < 0:
                    stack.append((neighbour[arc], v))
        tree_count += 1

    stop = np.arange(1, size + 1)
    for v in range(size - 1, 0, -1):
        if parent[v] >= 0:
            stop[parent[v]] = max(stop[parent[v]], stop[v])

    start = np.zeros(size + 1, np.int64)
    for v in range(size):
        count = children[v] + tree_count - 1
        if parent[v] >= 0:
            count += 1
        if is_block[v] or count == 1:
            count = 0
        start[v + 1] = start[v] + count
    return BlockCutTree(parent, stop, rank, children, tree_of, is_block, start), number


@kernel
def total_cut_components(tree: BlockCutTree) -> int:
    """The number of cut-components of all nodes. In a forest, that is about nodes times trees."""
    if tree.start[-1] > MAX_ENTRIES:
        raise TooLargeError
    return int(tree.start[-1])


@kernel
def cut_components_of(tree: BlockCutTree, v: int) -> Ints:
    """For each tree node, the cut-component of v that holds it, and -1 for v itself."""
    above_v = tree.children[v]
    component = np.full(len(tree.parent), above_v, np.int64)
    if tree.tree_of[-1] > 0:  # a forest
        for w in range(len(component)):
            if tree.tree_of[w] != tree.tree_of[v]:
                component[w] = _component_of_other_tree(tree, v, w)
    component[v] = -1
    child = v + 1
    while child < tree.stop[v]:
        component[child : tree.stop[child]] = tree.rank[child]
        child = tree.stop[child]
    return component


@inner_kernel
def _component_of_other_tree(tree: BlockCutTree, v: int, w: int) -> int:
    """The cut-component of v that is the whole tree of w. Those of v's own tree come first."""
    component = tree.children[v] + tree.tree_of[w]
    if tree.parent[v] >= 0:
        component += 1  # the cut-component above v
    if tree.tree_of[w] > tree.tree_of[v]:
        component -= 1  # v's own tree is skipped
    return component


@inner_kernel
def _component_of(tree: BlockCutTree, v: int, w: int) -> int:
    """The cut-component of v that holds w."""
    if tree.tree_of[w] != tree.tree_of[v]:
        return _component_of_other_tree(tree, v, w)
    if not v < w < tree.stop[v]:
        return tree.children[v]  # the cut-component above v
    child = v + 1
    while tree.stop[child] <= w:
        child = tree.stop[child]
    return tree.rank[child]


@inner_kernel
def joined_components(tree: BlockCutTree, a: int, b: int, joins: Ints) -> int:
    """Write the pairs of cut-components that a link a-b joins into `joins`. Returns their number.

    `joins` needs a row for each tree node. A row gets the indices of two cut-components, and the
    node that they belong to.
    """
    checkpoint()  # every long loop over links passes here
    parent, stop, rank, children, tree_of, _, start = tree
    count = 0
    if tree_of[a] != tree_of[b]:
        # A link between two trees joins two cut-components of every other node.
        for v in range(len(parent)):
            if v != a and v != b and start[v + 1] > start[v]:
                joins[count, 0] = start[v] + _component_of(tree, v, a)
                joins[count, 1] = start[v] + _component_of(tree, v, b)
                joins[count, 2] = v
                count += 1
        return count

    # Climb from each end to their lowest common ancestor `top`. At each node on the way, the link
    # joins the cut-component of the child that we came from to the one above.
    top = a
    child_towards_a = child_towards_b = -1
    for end in range(2):
        v, other = (a, b) if end == 0 else (b, a)
        child = -1
        while not v <= other < stop[v]:
            if child >= 0 and start[v + 1] > start[v]:
                joins[count, 0] = start[v] + rank[child]
                joins[count, 1] = start[v] + children[v]
                joins[count, 2] = v
                count += 1
            child = v
            v = parent[v]
        top = v
        if end == 0:
            child_towards_a = child
        else:
            child_towards_b = child
    # At `top` it joins the cut-components of two children, unless `top` is one of its ends.
    if child_towards_a >= 0 and child_towards_b >= 0 and start[top + 1] > start[top]:
        joins[count, 0] = start[top] + rank[child_towards_a]
        joins[count, 1] = start[top] + rank[child_towards_b]
        joins[count, 2] = top
        count += 1
    return count


@kernel
def joins_by_node(tree: BlockCutTree, ends: Ints) -> tuple[Ints, Ints, Ints]:
    """For each node v, the graph that some links form on the cut-components of v.

    Returns (start, edges, link). The edges of v's graph are the rows start[v]:start[v + 1] of
    `edges`, and `link` has the link of each row. One pass counts the rows, and a second fills them.
    """
    size = len(tree.parent)
    joins = np.empty((size, 3), np.int64)
    start = np.zeros(size + 1, np.int64)
    for e in range(len(ends)):
        for join in range(joined_components(tree, ends[e, 0], ends[e, 1], joins)):
            v = joins[join, 2]
            start[v + 1] += 1
    for v in range(size):
        start[v + 1] += start[v]
    if start[size] > MAX_ENTRIES:
        raise TooLargeError

    next_row = start.copy()
    edges = np.empty((start[size], 2), np.int64)
    link = np.empty(start[size], np.int64)
    for e in range(len(ends)):
        for join in range(joined_components(tree, ends[e, 0], ends[e, 1], joins)):
            v = joins[join, 2]
            row = next_row[v]
            next_row[v] += 1
            edges[row, 0] = joins[join, 0] - tree.start[v]
            edges[row, 1] = joins[join, 1] - tree.start[v]
            link[row] = e
    return start, edges, link
