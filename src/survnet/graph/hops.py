"""Hop distances, by breadth-first search."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Ints
from survnet.runtime.jit import kernel


@kernel
def hop_distances(graph: Adjacency, is_source: Bools) -> Ints:
    """Each node's number of links from the nearest source, or -1, by breadth-first search."""
    start, neighbour, _ = graph
    n = len(is_source)
    distance = np.full(n, -1, np.int64)
    queue = np.empty(n, np.int64)
    queued = 0
    for v in range(n):
        if is_source[v]:
            distance[v] = 0
            queue[queued] = v
            queued += 1
    visited = 0
    while visited < queued:
        v = queue[visited]
        visited += 1
        for slot in range(start[v], start[v + 1]):
            w = neighbour[slot]
            if distance[w] < 0:
                distance[w] = distance[v] + 1
                queue[queued] = w
                queued += 1
    return distance
