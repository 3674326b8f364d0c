"""Shortest distances along arcs, from the nearest of several sources."""

import heapq

import numpy as np

from survnet.graph.arrays import Adjacency, Floats, Ints, adjacency
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel


def arcs_at_nodes(n: int, ends: Ints) -> tuple[Adjacency, Adjacency]:
    """The arcs out of each node, and those into it. Arc 2e runs along link e, 2e + 1 against it."""
    start, neighbour, edge = adjacency(n, ends)
    runs_against = ends[edge, 0] == neighbour
    leaving = np.where(runs_against, 2 * edge + 1, 2 * edge)
    entering = leaving ^ 1  # the reverse arcs
    return Adjacency(start, neighbour, leaving), Adjacency(start, neighbour, entering)


@kernel
def distances_from(graph: Adjacency, length: Floats, sources: Ints) -> Floats:
    """Dijkstra's algorithm from all `sources` at once. An infinite length removes its arc.

    Invariant: nodes leave the heap in the order of their distance, which is then final.
    """
    checkpoint()
    distance = np.full(len(graph.start) - 1, np.inf)
    heap = [(0.0, v) for v in sources]
    heapq.heapify(heap)
    for v in sources:
        distance[v] = 0.0
    while heap:
        reached, v = heapq.heappop(heap)
        if reached > distance[v]:
            continue
        for slot in range(graph.start[v], graph.start[v + 1]):
            w = graph.neighbour[slot]
            farther = reached + length[graph.edge[slot]]
            if farther < distance[w]:
                distance[w] = farther
                heapq.heappush(heap, (farther, w))
    return distance
