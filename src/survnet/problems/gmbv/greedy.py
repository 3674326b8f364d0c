"""A spanning tree with few branch vertices: paths first, and then the nodes that join the most."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency, find_set
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

FULL_NEIGHBOUR = 0.3  # what a piece counts for if the node that it is reached at has to branch too
SWEEPS = 3  # the first one takes nodes that join this many pieces, the next one fewer, and so on


@kernel
def greedy_tree(ends: Ints, order: Ints, branching: Bools, merit: Floats, careful: int) -> Ints:
    """Take the links in `order` that need no new branch vertex; then allow one more, and so on.

    The new one is the full node that reaches the most other pieces. Finding it takes a pass over
    all links, so after `careful` of them, or when time is up, a few sweeps choose the rest.
    The graph must be connected. `branching` is used up.
    """
    n = len(branching)
    start, neighbour, edge = adjacency(n, ends)
    group, degree, mark = np.arange(n), np.zeros(n, np.int64), np.full(n, -1, np.int64)
    tree, size, stamp = np.empty(n - 1, np.int64), 0, 0
    enough = SWEEPS
    while True:
        size = _take(ends, order, branching, group, degree, tree, size)
        if size == n - 1:
            return tree
        if enough == 0:
            branching[:] = True
            continue
        careful = -1 if time_is_up() else careful - 1
        best, most = 0, 0.0
        for v in range(n):
            if degree[v] != 2 or branching[v]:
                continue
            stamp += 1
            mark[find_set(group, v)], score, joined = stamp, 0.0, 0
            for w in neighbour[start[v] : start[v + 1]]:
                if mark[find_set(group, w)] != stamp:
                    mark[find_set(group, w)] = stamp
                    has_room = branching[w] or degree[w] < 2
                    score += 1.0 if has_room else FULL_NEIGHBOUR
                    joined += has_room
            if score * (1 + merit[v]) > most:
                best, most = v, score * (1 + merit[v])
            if careful < 0 and joined >= enough:
                branching[v], links = True, edge[start[v] : start[v + 1]]
                size = _take(ends, links, branching, group, degree, tree, size)
        if careful < 0:
            enough -= 1
        else:
            branching[best] = True


@kernel
def _take(
    ends: Ints, offered: Ints, branching: Bools, group: Ints, degree: Ints, tree: Ints, size: int
) -> int:
    """Add to tree[:size] each link that joins two pieces and has room at both ends."""
    for e in offered:
        u, v = ends[e, 0], ends[e, 1]
        if (branching[u] or degree[u] < 2) and (branching[v] or degree[v] < 2):
            a, b = find_set(group, u), find_set(group, v)
            if a != b:
                group[a], tree[size] = b, e
                degree[u], degree[v], size = degree[u] + 1, degree[v] + 1, size + 1
    return size
