"""Depth-first trees with few leaves, and the links that keep their own from being bridges."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Bools
from survnet.runtime.jit import kernel


class DeepTree(NamedTuple):
    """A tree on one component, and the links that return from its branches towards the root.

    If the graph is 2-edge-connected, so are the tree and its returns together.
    """

    links: Bools
    returns: Bools
    is_two_edge_connected: bool


@kernel
def deep_tree(graph: Adjacency) -> DeepTree:
    """A depth-first tree and, where a tree link would be a bridge, the link that returns highest.

    The search goes on to the neighbour with the fewest unvisited neighbours, so that its paths
    are long and leave few nodes stranded. On a complete graph the result is one cycle.
    """
    start, neighbour, edge = graph
    n = len(start) - 1
    links, returns = np.zeros(len(edge) // 2, np.bool_), np.zeros(len(edge) // 2, np.bool_)
    cursor, unvisited, has_bridge = start.copy(), start[1:] - start[:-1], False
    depth, entry = np.full(n, -1, np.int64), np.full(n, -1, np.int64)
    # The least depth that a node's subtree returns to: by any link, by which one, by `returns`.
    reach, by_link, kept_reach = np.full(n, n), np.full(n, -1, np.int64), np.full(n, n)
    path, level, visited = np.empty(n, np.int64), 0, 0
    path[0] = unvisited.argmin()
    while level >= 0:
        v, onward = path[level], -1
        if depth[v] < 0:
            depth[v] = level
            visited += 1
            for slot in range(start[v], start[v + 1]):
                w = neighbour[slot]
                unvisited[w] -= 1
                if depth[w] < 0:
                    if onward < 0 or unvisited[w] < unvisited[neighbour[onward]]:
                        onward = slot
                elif edge[slot] != entry[v] and depth[w] < reach[v]:
                    reach[v], by_link[v] = depth[w], edge[slot]
        while onward < 0 and cursor[v] < start[v + 1]:
            if depth[neighbour[cursor[v]]] < 0:
                onward = cursor[v]
            cursor[v] += 1
        if onward >= 0:
            level += 1
            path[level], entry[neighbour[onward]] = neighbour[onward], edge[onward]
            links[edge[onward]] = True
            continue

        level -= 1
        if level < 0:
            break
        if reach[v] > level:
            has_bridge = True
        elif kept_reach[v] > level:
            returns[by_link[v]], kept_reach[v] = True, reach[v]
        above = path[level]
        kept_reach[above] = min(kept_reach[above], kept_reach[v])
        if reach[v] < reach[above]:
            reach[above], by_link[above] = reach[v], by_link[v]
    return DeepTree(links, returns, visited == n and not has_bridge)
