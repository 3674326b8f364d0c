"""A depth-first tree with few leaves, and back edges that make it 2-edge-connected."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Bools
from survnet.runtime.jit import kernel


class DfsTree(NamedTuple):
    """A tree on one component, and back edges that cover its links.

    If the graph is 2-edge-connected, so are the tree and these back edges together.
    """

    links: Bools
    back_edges: Bools
    is_two_edge_connected: bool


@kernel
def dfs_tree(graph: Adjacency) -> DfsTree:
    """A depth-first tree and, for each link that would be a bridge, the highest back edge over it.

    The search goes on to the neighbour with the fewest unvisited neighbours, so that its paths
    are long and leave few nodes stranded (Warnsdorff's rule). On a complete graph the result is
    one cycle. Back edges are chosen as by Khuller and Vishkin (1994): one is added on leaving a
    subtree that no chosen back edge leads out of.
    """
    start, neighbour, edge = graph
    n = len(start) - 1
    m = len(edge) // 2
    links = np.zeros(m, np.bool_)
    back_edges = np.zeros(m, np.bool_)
    has_bridge = False

    next_slot = start.copy()
    unvisited_neighbours = start[1:] - start[:-1]
    depth = np.full(n, -1, np.int64)
    parent_link = np.full(n, -1, np.int64)
    # The lowest depth that a node's subtree leads back to: by any back edge, and by a chosen one.
    low = np.full(n, n)
    low_of_chosen = np.full(n, n)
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
        elif low_of_chosen[v] > level:
            back_edges[link_to_low[v]] = True
            low_of_chosen[v] = low[v]
        parent = path[level]
        low_of_chosen[parent] = min(low_of_chosen[parent], low_of_chosen[v])
        if low[v] < low[parent]:
            low[parent] = low[v]
            link_to_low[parent] = link_to_low[v]
    return DfsTree(links, back_edges, visited == n and not has_bridge)
