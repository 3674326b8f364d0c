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
    are long and leave few nodes stranded (Warnsdorff's rule). On a complete graph the result is
    one cycle. The returns are chosen as by Khuller and Vishkin (1994): on leaving a subtree that
    no return kept so far leads out of.
    """
    start, neighbour, edge = graph
    n = len(start) - 1
    m = len(edge) // 2
    links = np.zeros(m, np.bool_)
    returns = np.zeros(m, np.bool_)
    has_bridge = False

    next_slot = start.copy()
    unvisited_neighbours = start[1:] - start[:-1]
    depth = np.full(n, -1, np.int64)
    parent_link = np.full(n, -1, np.int64)
    # The least depth that a node's subtree leads back to: by any link, and by one of `returns`.
    low = np.full(n, n)
    low_of_returns = np.full(n, n)
    link_to_low = np.full(n, -1, np.int64)

    path = np.empty(n, np.int64)
    path[0] = unvisited_neighbours.argmin()
    level = 0
    visited = 0
    while level >= 0:
        v = path[level]
        onward = -1  # the slot of the link that the search takes next
        if depth[v] < 0:
            depth[v] = level
            visited += 1
            for slot in range(start[v], start[v + 1]):
                w = neighbour[slot]
                unvisited_neighbours[w] -= 1
                if depth[w] < 0:
                    count = unvisited_neighbours[w]
                    if onward < 0 or count < unvisited_neighbours[neighbour[onward]]:
                        onward = slot
                elif edge[slot] != parent_link[v] and depth[w] < low[v]:
                    low[v] = depth[w]
                    link_to_low[v] = edge[slot]
        # Back at a node, any unvisited neighbour will do, which keeps the time linear.
        while onward < 0 and next_slot[v] < start[v + 1]:
            if depth[neighbour[next_slot[v]]] < 0:
                onward = next_slot[v]
            next_slot[v] += 1
        if onward >= 0:
            child = neighbour[onward]
            parent_link[child] = edge[onward]
            links[edge[onward]] = True
            level += 1
            path[level] = child
            continue

        # The subtree of v is done, so the search steps back.
        level -= 1
        if level < 0:
            break
        if low[v] > level:
            has_bridge = True
        elif low_of_returns[v] > level:
            returns[link_to_low[v]] = True
            low_of_returns[v] = low[v]
        parent = path[level]
        low_of_returns[parent] = min(low_of_returns[parent], low_of_returns[v])
        if low[v] < low[parent]:
            low[parent] = low[v]
            link_to_low[parent] = link_to_low[v]
    return DeepTree(links, returns, visited == n and not has_bridge)
