"""How many disjoint paths to the root a set of links gives each node."""

import numpy as np

from survnet.graph.arrays import Ints, components
from survnet.graph.blocks import blocks
from survnet.runtime.jit import kernel


@kernel
def path_counts(
    n: int, ends: Ints, need: Ints, root: int, nodes_fail: bool, root_fails: bool
) -> Ints:
    """0, 1 or 2 for each node. If the root can fail, only one of its blocks counts."""
    total, block, _ = blocks(n, ends)
    size, wanted = np.zeros(total, np.int64), np.zeros(total, np.int64)
    for e in range(len(ends)):
        size[block[e]] += 1
        for side in range(2):
            wanted[block[e]] += need[ends[e, side]] == 2 and ends[e, side] != root
    counts = np.zeros(total, np.bool_)
    chosen = -1
    for e in range(len(ends)):
        b = block[e]
        if size[b] > 1 and (not nodes_fail or ends[e, 0] == root or ends[e, 1] == root):
            counts[b] = True
            if chosen < 0 or wanted[b] > wanted[chosen]:
                chosen = b
    safe, kept = np.empty_like(ends), 0
    for e in range(len(ends)):
        if block[e] == chosen if root_fails else counts[block[e]]:
            safe[kept, 0], safe[kept, 1] = ends[e, 0], ends[e, 1]
            kept += 1
    once, twice = components(n, ends, -1), components(n, safe[:kept], -1)
    paths = np.empty(n, np.int64)
    for v in range(n):
        paths[v] = int(once[v] == once[root]) + int(twice[v] == twice[root])
    return paths
