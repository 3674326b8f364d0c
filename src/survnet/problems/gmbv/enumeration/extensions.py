"""The extensions of a partial tree, stored as a forest of their prefixes."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Adjacency, Bools, Ints
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

NO_ROOM, UNFINISHED = -1, -2
STEPS_PER_CHECK = 1 << 20  # extensions between two looks at the time limit


class Extensions(NamedTuple):
    """Arrays of entries. The first ones are the partial tree's nodes, and each other is a path.

    The paths are in preorder, so those that share a prefix are consecutive.

    Attributes:
        node, link: The path's last node and link.
        prefix: The entry of the path without them.
    """

    node: Ints
    link: Ints
    prefix: Ints

    @classmethod
    def with_room(cls, entries: int, k: int) -> "Extensions":
        """Beyond the entries, it has room for the paths that are being explored."""
        return cls(*np.empty((3, entries + 2 * k), np.int64))


@kernel
def partial_tree(n: int, ends: Ints, root: int, links: Ints) -> tuple[Ints, Ints]:
    """The nodes of the tree with this root and these links, and their degrees in it."""
    degree = np.zeros(n, np.int64)
    nodes = np.full(len(links) + 1, root)
    size = 1
    for link in links:
        for side in range(2):
            v = ends[link, side]
            if degree[v] == 0 and v != root:
                nodes[size] = v
                size += 1
            degree[v] += 1
    return nodes, degree[nodes]


@kernel
def list_extensions(
    graph: Adjacency,
    cluster: Ints,
    nodes: Ints,
    may_extend: Bools,
    is_wanted: Bools,
    found: Extensions,
    max_steps: int,
) -> tuple[int, Ints]:
    """Store the extensions that end in a wanted cluster, and their prefixes, by depth-first search.

    Returns the number of entries, and the number of extensions that end in each cluster. The former
    is NO_ROOM if they do not fit. It is UNFINISHED, and the counts are too low, if there are more
    than `max_steps` extensions or time is up.

    Args:
        nodes, may_extend: The partial tree's nodes, and whether an extension may start at each.
    """
    start, neighbour, edge = graph
    k = len(is_wanted)
    counts = np.zeros(k, np.int64)
    is_used = np.zeros(k, np.bool_)
    for entry in range(len(nodes)):
        found.node[entry] = nodes[entry]
        found.prefix[entry] = NO_NODE
        is_used[cluster[nodes[entry]]] = True
    size = len(nodes)  # the entries beyond hold the rest of the current path
    room = len(found.node) - 2 * k
    resumed_slot = np.empty(k, np.int64)
    steps = 0
    for first in range(len(nodes)):
        if not may_extend[first]:
            continue
        entry = first
        v = nodes[first]
        slot = start[v]
        depth = 0
        while True:
            if slot == start[v + 1]:
                if depth == 0:
                    break
                is_used[cluster[v]] = False
                depth -= 1
                entry = found.prefix[entry]
                v = found.node[entry]
                slot = resumed_slot[depth]
                continue
            w = neighbour[slot]
            slot += 1
            if is_used[cluster[w]]:
                continue
            longer = max(size, entry + 1)
            steps += 1
            if steps > max_steps or (steps % STEPS_PER_CHECK == 0 and time_is_up()):
                return UNFINISHED, counts
            found.node[longer] = w
            found.link[longer] = edge[slot - 1]
            found.prefix[longer] = entry
            counts[cluster[w]] += 1
            is_used[cluster[w]] = True
            if size < room and is_wanted[cluster[w]]:
                size = longer + 1
            resumed_slot[depth] = slot
            depth += 1
            entry, v, slot = longer, w, start[w]
    return size if size < room else NO_ROOM, counts


@kernel
def links_of(found: Extensions, entries: Ints) -> tuple[Ints, Ints]:
    """The links of these paths, one path after the other, and the place at which each starts."""
    first = np.zeros(len(entries) + 1, np.int64)
    links = []
    for i in range(len(entries)):
        entry = entries[i]
        while found.prefix[entry] != NO_NODE:
            links.append(found.link[entry])
            entry = found.prefix[entry]
        first[i + 1] = len(links)
    return np.array(links, np.int64), first
