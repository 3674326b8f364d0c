"""Compiled steps that attach customers to a growing network, by one path or by two."""

import heapq

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints
from survnet.graph.jit import kernel


@kernel
def attach_once(
    graph: Adjacency, length: Floats, inside: Bools, wanted: Bools, barred: Bools, used: Bools
) -> None:
    """The shortest-path heuristic: join the nearest wanted node to `inside`, and repeat."""
    start, neighbour, edge = graph
    distance, before = np.full(len(inside), np.inf), np.empty((len(inside), 2), np.int64)
    heap, missing = [(0.0, 0) for _ in range(0)], 0
    for v in range(len(inside)):
        missing += wanted[v] and not inside[v]
        if inside[v]:
            distance[v] = 0.0
            heap.append((0.0, v))
    while heap and missing:
        reached, v = heapq.heappop(heap)
        if reached > distance[v]:
            continue
        if wanted[v] and not inside[v]:
            while not inside[v]:
                missing -= wanted[v]
                inside[v], used[before[v, 1]], distance[v] = True, True, 0.0
                heapq.heappush(heap, (0.0, v))
                v = before[v, 0]
            continue
        for slot in range(start[v], start[v + 1]):
            w, farther = neighbour[slot], reached + length[edge[slot]]
            if farther < distance[w] and not barred[w]:
                distance[w], before[w, 0], before[w, 1] = farther, v, edge[slot]
                heapq.heappush(heap, (farther, w))


@kernel
def attach_twice(
    graph: Adjacency,
    length: Floats,
    customers: Ints,
    capacity: Ints,
    core: Bools,
    used: Bools,
    root_capacity: int,
) -> None:
    """Join each customer in turn to `core` by the cheapest two disjoint paths, if there are any.

    The paths join the core. `capacity` says how many of them may meet a node. The root's, in a
    core of the root alone, falls to `root_capacity` once the first customer is joined.
    """
    n, root = len(core), core.argmax()
    tail, through = np.full(len(length), -1, np.int64), np.zeros(n, np.int64)
    potential, distance = np.empty(2 * n), np.empty(2 * n)
    before, touched = np.empty((2 * n, 2), np.int64), np.empty((4 * n, 2), np.int64)
    for customer in customers:
        if core[customer]:
            continue
        potential[:] = 0.0
        count = paths = 0
        while paths < 2:
            state = 2 * customer + 1
            end = _search(
                graph, length, state, core, capacity, tail, through, potential, distance, before
            )
            if end < 0:
                break
            for s in range(2 * n):
                potential[s] += min(distance[s], distance[end])
            while end != state:
                previous, e = before[end, 0], before[end, 1]
                if e < 0:
                    through[end // 2] += end - previous
                else:
                    tail[e] = previous // 2 if tail[e] < 0 else -1
                touched[count, 0], touched[count, 1] = end // 2, e
                count += 1
                end = previous
            paths += 1
        for k in range(count):
            v, e = touched[k, 0], touched[k, 1]
            if paths == 2 and through[v]:
                core[v] = True
            through[v] = 0
            if e >= 0:
                used[e] |= paths == 2 and tail[e] >= 0
                tail[e] = -1
        if paths == 2:
            core[customer], capacity[root] = True, root_capacity


@kernel
def _search(
    graph: Adjacency,
    length: Floats,
    source: int,
    core: Bools,
    capacity: Ints,
    tail: Ints,
    through: Ints,
    potential: Floats,
    distance: Floats,
    before: Ints,
) -> int:
    """Dijkstra in the residual graph, where node v is entered at state 2v and left at 2v + 1.

    `tail` is the node from which a link carries flow, or -1. Returns the core's state, or -1.
    """
    start, neighbour, edge = graph
    distance[:] = np.inf
    distance[source] = 0.0
    heap = [(0.0, source)]
    while heap:
        reached, state = heapq.heappop(heap)
        v, leaving = state // 2, state % 2 == 1
        if reached > distance[state]:
            continue
        if leaving and core[v]:
            return state
        for slot in range(start[v] - 1, start[v + 1]):
            if slot < start[v]:
                e, step, goal = -1, 0.0, state ^ 1
                is_open = through[v] > 0 if leaving else through[v] < capacity[v]
            else:
                e, w = edge[slot], neighbour[slot]
                step, goal = (length[e], 2 * w) if leaving else (-length[e], 2 * w + 1)
                is_open = tail[e] < 0 if leaving else tail[e] == w
            if is_open:
                farther = reached + max(0.0, step + potential[state] - potential[goal])
                if farther < distance[goal]:
                    distance[goal], before[goal, 0], before[goal, 1] = farther, state, e
                    heapq.heappush(heap, (farther, goal))
    return -1
