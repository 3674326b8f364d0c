"""The number of disjoint paths between each node and the root."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Ints, components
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
    """The number of disjoint paths to the root (0, 1 or 2), in linear time, by Definition 2.

    A node has two paths if it is joined to the root by eligible blocks. A bridge is never eligible.
    If nodes can fail, only the blocks that contain the root are. If the root can fail too, only one
    of these is: the one in which the protected customers have the largest total degree.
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

    is_eligible = np.zeros(block_count, np.bool_)
    chosen = -1
    for e in range(len(ends)):
        is_at_root = ends[e, 0] == root or ends[e, 1] == root
        if links_in[block[e]] > 1 and (is_at_root or not nodes_fail):
            is_eligible[block[e]] = True
            if chosen < 0 or protected_ends_in[block[e]] > protected_ends_in[chosen]:
                chosen = block[e]
    if root_fails:
        for other in range(block_count):
            is_eligible[other] = other == chosen

    is_in_core = np.empty(len(ends), np.bool_)
    for e in range(len(ends)):
        is_in_core[e] = is_eligible[block[e]]
    component = components(n, ends, NO_NODE)
    core_component = components(n, selected_links(ends, is_in_core)[1], NO_NODE)
    paths = np.zeros(n, np.int64)
    for v in range(n):
        if core_component[v] == core_component[root]:
            paths[v] = 2
        elif component[v] == component[root]:
            paths[v] = 1
    return paths


@kernel
def selected_links(ends: Ints, is_selected: Bools) -> tuple[Ints, Ints]:
    """The indices and the ends of the selected links, for kernels."""
    links = np.empty(len(ends), np.int64)
    their_ends = np.empty_like(ends)
    size = 0
    for e in range(len(ends)):
        if is_selected[e]:
            links[size] = e
            their_ends[size, 0], their_ends[size, 1] = ends[e, 0], ends[e, 1]
            size += 1
    return links[:size], their_ends[:size]
