"""A greedy spanning tree with few branch vertices: build paths, and join them at few nodes."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency, find_set
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# A component counts this much, and not 1, if it is reached at a node that would have to branch too.
SATURATED_NEIGHBOUR_SCORE = 0.3
SWEEPS = 3  # the first takes the nodes that join this many components, and each next one fewer


@kernel
def greedy_tree(
    ends: Ints, order: Ints, may_branch: Bools, bonus: Floats, greedy_picks: int
) -> Ints:
    """A spanning tree of a connected graph, by Kruskal's algorithm with degree limits.

    Take the links in `order` that need no new branch vertex; then allow one more, and so on.
    The new one is the node of degree two that reaches the most other components, times 1 + `bonus`.
    Finding it takes a pass over all links. So after `greedy_picks` of them, or when time is up, a
    few sweeps take every node that joins enough components.

    Invariant: tree[:size] is a forest that branches only in `may_branch`, which is overwritten.
    """
    n = len(may_branch)
    start, neighbour, edge = adjacency(n, ends)
    tree = np.empty(n - 1, np.int64)
    size = 0
    union_find = np.arange(n)
    degree = np.zeros(n, np.int64)
    counted_in = np.full(n, -1, np.int64)  # for each component, the last scan that met it
    scan = 0
    enough_to_join = SWEEPS
    while True:
        size = _add_links(ends, order, may_branch, union_find, degree, tree, size)
        if size == n - 1:
            return tree
        if enough_to_join == 0:
            may_branch[:] = True
            continue
        if time_is_up():
            greedy_picks = 0
        is_sweep = greedy_picks <= 0
        best_node = 0
        best_score = 0.0
        for v in range(n):
            if degree[v] != 2 or may_branch[v]:
                continue
            scan += 1
            counted_in[find_set(union_find, v)] = scan
            score = 0.0
            joinable = 0
            for w in neighbour[start[v] : start[v + 1]]:
                component = find_set(union_find, w)
                if counted_in[component] == scan:
                    continue
                counted_in[component] = scan
                if may_branch[w] or degree[w] < 2:
                    score += 1.0
                    joinable += 1
                else:
                    score += SATURATED_NEIGHBOUR_SCORE
            score *= 1 + bonus[v]
            if score > best_score:
                best_node = v
                best_score = score
            if is_sweep and joinable >= enough_to_join:
                may_branch[v] = True
                links = edge[start[v] : start[v + 1]]
                size = _add_links(ends, links, may_branch, union_find, degree, tree, size)
        if is_sweep:
            enough_to_join -= 1
        else:
            may_branch[best_node] = True
            greedy_picks -= 1


@kernel
def _add_links(
    ends: Ints,
    offered: Ints,
    may_branch: Bools,
    union_find: Ints,
    degree: Ints,
    tree: Ints,
    size: int,
) -> int:
    """Add to tree[:size] each link that joins two components within the degree limits.

    Returns the new size.
    """
    for link in offered:
        u, v = ends[link, 0], ends[link, 1]
        if (may_branch[u] or degree[u] < 2) and (may_branch[v] or degree[v] < 2):
            component_of_u = find_set(union_find, u)
            component_of_v = find_set(union_find, v)
            if component_of_u != component_of_v:
                union_find[component_of_u] = component_of_v
                degree[u] += 1
                degree[v] += 1
                tree[size] = link
                size += 1
    return size
