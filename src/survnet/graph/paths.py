"""Shortest paths (Dijkstra's algorithm)."""

import heapq

import numpy as np

from survnet.graph.arrays import Adjacency, Floats, Ints
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel


@kernel
def shortest_paths(graph: Adjacency, length: Floats, source: int) -> tuple[Floats, Ints]:
    """Each node's distance from `source` and the last edge of its path (inf and -1: none).

    Lengths are not negative; an infinite one removes its edge. Nodes leave the heap in the order
    of their distances, which are final by then.
    """
    checkpoint()
    n = len(graph.start) - 1
    distance = np.full(n, np.inf)
    last_edge = np.full(n, -1, np.int64)
    distance[source] = 0.0
    heap = [(0.0, np.int64(source))]
    while heap:
        distance_to_v, v = heapq.heappop(heap)
        if distance_to_v > distance[v]:
            continue  # an entry from before a shorter path was found
        for slot in range(graph.start[v], graph.start[v + 1]):
            w = graph.neighbour[slot]
            e = graph.edge[slot]
            if distance_to_v + length[e] < distance[w]:
                distance[w] = distance_to_v + length[e]
                last_edge[w] = e
                heapq.heappush(heap, (distance[w], w))
    return distance, last_edge


@kernel
def path_edges(ends: Ints, last_edge: Ints, target: int) -> Ints:
    """The edges of the shortest path to `target`, from the target back to the source."""
    path = np.empty(len(last_edge), np.int64)
    size = 0
    v = target
    while last_edge[v] >= 0:
        e = last_edge[v]
        path[size] = e
        size += 1
        v = ends[e, 0] + ends[e, 1] - v  # the other end
    return path[:size]
