"""A short compiled search that answers the v-flow question for most nodes, without an engine."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Adjacency, Bools, Ints
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

YES = 1
NO = 0
UNKNOWN = -1

NO_CLUSTER = -1


@kernel
def grow_tree_from(
    v: int, graph: Adjacency, cluster: Ints, kept: Bools, dead_ends: Ints, max_steps: int
) -> tuple[int, Ints]:
    """Whether some tree of `kept` nodes holds v and one node of each cluster, and its nodes if so.

    Each step adds a neighbour of the tree, on the way to the most constrained missing cluster. If a
    missing cluster is unreachable, the last node is removed, and forbidden while the nodes before
    it stay. That tries each neighbour both in and out of the tree, so NO is a proof. After
    `max_steps` the answer is UNKNOWN.

    Args:
        dead_ends: For each cluster, 1 plus how often it was unreachable. It is updated in place, so
            that later searches go to the difficult clusters first.
    """
    n, k = len(cluster), len(dead_ends)
    tree = np.full(k, v, np.int64)
    size = 1
    is_missing = np.ones(k, np.bool_)
    is_missing[cluster[v]] = False
    # A node is forbidden while the tree has at best_ratio this many nodes.
    never = k + 1
    forbidden_from = np.where(kept, never, 0)
    for _ in range(max_steps):
        if size == k:
            return YES, tree
        if time_is_up():
            break
        reached, first_step = _look_ahead(graph, cluster, tree[:size], is_missing, forbidden_from)
        wanted = _most_constrained(is_missing, reached, dead_ends)
        if reached[wanted] > 0:
            tree[size] = first_step[wanted]
            is_missing[cluster[tree[size]]] = False
            size += 1
            continue
        dead_ends[wanted] += 1
        if size == 1:
            return NO, tree[:0]
        for u in range(n):
            if forbidden_from[u] == size:
                forbidden_from[u] = never
        size -= 1
        is_missing[cluster[tree[size]]] = True
        forbidden_from[tree[size]] = size
    return UNKNOWN, tree[:0]


@kernel
def _look_ahead(
    graph: Adjacency, cluster: Ints, tree: Ints, is_missing: Bools, forbidden_from: Ints
) -> tuple[Ints, Ints]:
    """For each cluster, how many of its nodes the tree reaches, and the first step to the nearest.

    The search is breadth-first, through nodes of missing clusters that are not forbidden.
    """
    start, neighbour, _ = graph
    size = len(tree)
    reached = np.zeros(len(is_missing), np.int64)
    first_step = np.full(len(is_missing), NO_NODE, np.int64)
    reached_through = np.full(len(cluster), NO_NODE, np.int64)
    queue = np.empty(len(cluster), np.int64)
    queue[:size] = tree
    queued = size
    visited = 0
    while visited < queued:
        u = queue[visited]
        for slot in range(start[u], start[u + 1]):
            w = neighbour[slot]
            if (
                is_missing[cluster[w]]
                and forbidden_from[w] > size
                and reached_through[w] == NO_NODE
            ):
                reached_through[w] = w if visited < size else reached_through[u]
                if reached[cluster[w]] == 0:
                    first_step[cluster[w]] = reached_through[w]
                reached[cluster[w]] += 1
                queue[queued] = w
                queued += 1
        visited += 1
    return reached, first_step


@kernel
def _most_constrained(is_missing: Bools, reached: Ints, dead_ends: Ints) -> int:
    """The missing cluster with the best_ratio ratio of reachable nodes to dead ends (dom/wdeg)."""
    best_cluster = NO_CLUSTER
    best_ratio = np.inf
    for i in range(len(is_missing)):
        if is_missing[i] and reached[i] / dead_ends[i] < best_ratio:
            best_cluster = i
            best_ratio = reached[i] / dead_ends[i]
    return best_cluster
