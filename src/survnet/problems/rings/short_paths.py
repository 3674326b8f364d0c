"""Shortest paths that go no farther than a short ring can, and the rings that they close.

No two nodes of a ring are more than half its length apart. So a search may stop at K / 2.
"""

import heapq
from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.graph.paths import path_edges
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel

NODES_PER_SCAN = 16  # resetting about this many nodes takes as long as scanning one link


class LinkLists(NamedTuple):
    """Node v owns the slots start[v]:start[v + 1], with its shortest link first.

    The single entry of `work` counts the links that `paths_within` has scanned in this graph.
    """

    start: Ints
    neighbour: Ints
    link: Ints
    length: Floats
    work: Ints


def shortest_first(length: Floats, limit: float) -> Ints:
    """The links that are no longer than `limit`, by length."""
    links = np.flatnonzero(length <= limit)
    return links[np.argsort(length[links])]


def link_lists(n: int, ends: Ints, length: Floats, by_length: Ints) -> LinkLists:
    """Index the links `by_length`, which are in that order, by node."""
    start, neighbour, place = adjacency(n, ends.take(by_length, axis=0))
    work = np.zeros(1, np.int64)
    return LinkLists(start, neighbour, by_length[place], length[by_length][place], work)


@kernel
def paths_within(
    graph: LinkLists, source: int, radius: float, target: int, barred: Bools
) -> tuple[Floats, Ints]:
    """Dijkstra's algorithm: each node's distance (inf beyond `radius`) and its path's last link.

    It avoids the `barred` links, and ends at the first path to `target` (-1: none) that is within
    the radius, be it the shortest or not.
    """
    checkpoint()
    n = len(graph.start) - 1
    distance = np.full(n, np.inf)
    last_link = np.full(n, -1, np.int64)
    graph.work[0] += n // NODES_PER_SCAN
    distance[source] = 0.0
    heap = [(0.0, np.int64(source))]
    while heap:
        reached, v = heapq.heappop(heap)
        if reached > distance[v]:
            continue
        for slot in range(graph.start[v], graph.start[v + 1]):
            graph.work[0] += 1
            w = graph.neighbour[slot]
            farther = reached + graph.length[slot]
            if farther > radius:
                break
            if farther < distance[w] and not barred[graph.link[slot]]:
                distance[w] = farther
                last_link[w] = graph.link[slot]
                if w == target:
                    return distance, last_link
                heapq.heappush(heap, (farther, w))
    return distance, last_link


@kernel
def short_ring(
    graph: LinkLists, ends: Ints, length: Floats, limit: float, e: int, barred: Bools
) -> Ints:
    """The links of a ring through e that is within the limit and has no barred link, or none."""
    barred[e] = True
    _, last_link = paths_within(graph, ends[e, 0], limit - length[e], ends[e, 1], barred)
    barred[e] = False
    detour = path_edges(ends, last_link, ends[e, 1])
    if len(detour) == 0:
        return np.empty(0, np.int64)
    ring = np.full(len(detour) + 1, e)
    for place in range(len(detour)):
        ring[place] = detour[place]
    return ring


@kernel
def measure_rings(
    graph: LinkLists, first: int, stop: int, limit: float, enough: float, ring: Floats
) -> None:
    """Lower `ring` to the length of the shortest ring, for the links at nodes first to stop - 1.

    Rings longer than `limit` are not looked for, nor is a shorter one where `ring` is within
    `enough`. Other links get the length of a ring that turns up on the way.

    In the shortest-path tree of a node, each link between two branches closes a ring through the
    first links of both, and the shortest ring through a first link is one of those.
    """
    start, neighbour, link, length, _ = graph
    n = len(start) - 1
    distance = np.empty(n)
    branch = np.empty(n, np.int64)  # the first link of the node's shortest path
    settled = np.empty(n, np.bool_)
    for source in range(first, stop):
        checkpoint()
        distance[:] = np.inf
        settled[:] = False
        distance[source] = 0.0
        branch[source] = -1
        heap = [(0.0, np.int64(source))]
        open_slot = start[source]  # the source's earlier links have a ring within `enough`
        while heap:
            while open_slot < start[source + 1] and ring[link[open_slot]] <= enough:
                open_slot += 1
            if open_slot == start[source + 1]:
                break
            reached, v = heapq.heappop(heap)
            if settled[v]:
                continue
            settled[v] = True
            for slot in range(start[v], start[v + 1]):
                w, e = neighbour[slot], link[slot]
                farther = reached + length[slot]
                if farther > limit:
                    break
                if farther < distance[w] and 2 * farther <= limit:
                    distance[w] = farther
                    branch[w] = e if v == source else branch[v]
                    heapq.heappush(heap, (farther, w))
                elif farther + distance[w] <= limit and settled[w]:
                    own_branch = branch[v]
                    other_branch = e if w == source else branch[w]
                    if own_branch != other_branch:
                        ring_length = farther + distance[w]
                        ring[e] = min(ring[e], ring_length)
                        ring[own_branch] = min(ring[own_branch], ring_length)
                        ring[other_branch] = min(ring[other_branch], ring_length)


def lie_on_short_rings(n: int, ends: Ints, length: Floats, limit: float) -> Bools:
    """Which links lie on a ring no longer than `limit`."""
    graph = link_lists(n, ends, length, shortest_first(length, limit))
    ring = np.full(len(ends), np.inf)
    measure_rings(graph, 0, n, limit, limit, ring)
    return ring <= limit
