"""A primal heuristic: start from all links, and drop those at nodes that should not branch."""

import numpy as np

from survnet.graph.arrays import Bools, Ints, adjacency
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

MOST_VISITS = 30_000_000  # each search for a detour may visit one n-th of this many nodes


@kernel
def thin(ends: Ints, order: Ints, may_branch: Bools) -> Bools:
    """Drop each link in `order` that has a crowded end and two link-disjoint detours."""
    n = len(may_branch)
    start, neighbour, edge = adjacency(n, ends)
    kept, degree = np.ones(len(ends), np.bool_), start[1:] - start[:-1]
    seen, queue = np.full(n, -1, np.int64), np.empty(n, np.int64)
    entry, first_entry, on_path = np.empty(n, np.int64), np.empty(n, np.int64), seen.copy()
    horizon = max(MOST_VISITS // n, 100)
    for e in order:
        if time_is_up():
            break
        u, v = ends[e, 0], ends[e, 1]
        if min(degree[u], degree[v]) <= 2 or (may_branch[u] and may_branch[v]):
            continue
        kept[e] = False
        for stamp in range(2 * e, 2 * e + 2):
            queue[0], seen[u], done, size = u, stamp, 0, 1
            while done < min(size, horizon) and seen[v] != stamp:
                a = queue[done]
                done += 1
                for slot in range(start[a], start[a + 1]):
                    b, link = neighbour[slot], edge[slot]
                    is_full = on_path[b] == e and first_entry[b] == link
                    if kept[link] and seen[b] != stamp and not is_full:
                        seen[b], entry[b], queue[size] = stamp, link, b
                        size += 1
            if seen[v] != stamp:
                kept[e] = True
                break
            b = v
            while b != u:
                on_path[b], first_entry[b] = e, entry[b]
                b = ends[entry[b], 0] + ends[entry[b], 1] - b
        degree[u] -= not kept[e]
        degree[v] -= not kept[e]
    return kept
