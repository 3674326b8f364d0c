"""How many disjoint paths to the root a set of links gives each node."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Ints, components
from survnet.graph.blocks import blocks
from survnet.problems.snd.instance import SndInstance
from survnet.runtime.jit import kernel


def paths_to_root(instance: SndInstance) -> Ints:
    """0, 1 or 2 for each node, if every link of the instance is built."""
    return path_counts(
        instance.n,
        instance.ends,
        instance.requirement,
        instance.root,
        instance.nodes_fail,
        instance.root_fails,
    )


@kernel
def path_counts(
    n: int, ends: Ints, requirement: Ints, root: int, nodes_fail: bool, root_fails: bool
) -> Ints:
    """0, 1 or 2 for each node, in linear time, by Definition 2 of the paper.

    A node has two paths if it is joined to the root by blocks that count. A bridge never counts.
    If nodes fail, only the root's blocks do. If the root fails too, only one of these does: that
    with the most ends of links at protected customers.
    """
    block_count, block, _ = blocks(n, ends)
    links_in = np.zeros(block_count, np.int64)
    protected_ends_in = np.zeros(block_count, np.int64)
    for e in range(len(ends)):
        links_in[block[e]] += 1
        for side in range(2):
            v = ends[e, side]
            if requirement[v] == 2 and v != root:
                protected_ends_in[block[e]] += 1

    counts = np.zeros(block_count, np.bool_)
    chosen = -1
    for e in range(len(ends)):
        is_at_root = ends[e, 0] == root or ends[e, 1] == root
        if links_in[block[e]] > 1 and (is_at_root or not nodes_fail):
            counts[block[e]] = True
            if chosen < 0 or protected_ends_in[block[e]] > protected_ends_in[chosen]:
                chosen = block[e]
    if root_fails:
        for other in range(block_count):
            counts[other] = other == chosen

    core_links = np.empty_like(ends)
    size = 0
    for e in range(len(ends)):
        if counts[block[e]]:
            core_links[size, 0], core_links[size, 1] = ends[e, 0], ends[e, 1]
            size += 1
    component = components(n, ends, NO_NODE)
    core_component = components(n, core_links[:size], NO_NODE)
    paths = np.zeros(n, np.int64)
    for v in range(n):
        if core_component[v] == core_component[root]:
            paths[v] = 2
        elif component[v] == component[root]:
            paths[v] = 1
    return paths
