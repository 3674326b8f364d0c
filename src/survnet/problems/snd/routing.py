"""Compiled steps that attach customers to a growing network, by one path or by two."""

import heapq

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel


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
            checkpoint()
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
    A customer's work is only that of the neighbourhood which its searches reach.
    """
    n, root = len(core), core.argmax()
    tail, through = np.full(len(length), -1, np.int64), np.zeros(n, np.int64)
    potential, distance = np.zeros(2 * n), np.full(2 * n, np.inf)
    labelled = np.empty((2, 2 * n), np.int64)  # the states that each of the two searches reached
    before, touched = np.empty((2 * n, 2), np.int64), np.empty((4 * n, 2), np.int64)
    for customer in customers:
        if core[customer]:
            continue
        checkpoint()
        count = paths = shifted = 0
        while paths < 2:
            state = 2 * customer + 1
            flow, labels = (capacity, tail, through), (distance, before, labelled[paths])
            end, size = _search(graph, length, state, core, flow, potential, labels)
            if paths == 0 and end >= 0:
                # Suurballe's potentials, less a constant so that they are 0 at all other states.
                shifted = size
                for s in labelled[0, :size]:
                    potential[s] = min(0.0, distance[s] - distance[end])
            for s in labelled[paths, :size]:
                distance[s] = np.inf
            if end < 0:
                break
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
        for s in labelled[0, :shifted]:
            potential[s] = 0.0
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
    flow: tuple[Ints, Ints, Ints],
    potential: Floats,
    labels: tuple[Floats, Ints, Ints],
) -> tuple[int, int]:
    """Dijkstra in the residual graph, where node v is entered at state 2v and left at 2v + 1.

    `tail` is the node from which a link carries flow, or -1. `distance` comes in infinite.
    Returns the core's state, or -1, and how many states are listed in `labelled`.
    """
    start, neighbour, edge = graph
    capacity, tail, through = flow
    distance, before, labelled = labels
    distance[source], labelled[0], size = 0.0, source, 1
    heap, to_core = [(0.0, source)], np.inf
    while heap:
        reached, state = heapq.heappop(heap)
        v, leaving = state // 2, state % 2 == 1
        if reached > distance[state]:
            continue
        if leaving and core[v]:
            return state, size
        # From its entry, only a node with flow has a link to go back along.
        last_slot = start[v + 1] if leaving or through[v] > 0 else start[v]
        for slot in range(start[v] - 1, last_slot):
            if slot < start[v]:
                e, step, goal = -1, 0.0, state ^ 1
                is_open = through[v] > 0 if leaving else through[v] < capacity[v]
            else:
                e, w = edge[slot], neighbour[slot]
                step, goal = (length[e], 2 * w) if leaving else (-length[e], 2 * w + 1)
                is_open = tail[e] < 0 if leaving else tail[e] == w
            if not is_open:
                continue
            # No step is negative, whatever the rounding, so the search ends.
            farther = reached + max(0.0, step + potential[state] - potential[goal])
            if farther < distance[goal] and farther <= to_core:
                if distance[goal] == np.inf:
                    labelled[size] = goal
                    size += 1
                distance[goal], before[goal, 0], before[goal, 1] = farther, state, e
                heapq.heappush(heap, (farther, goal))
                if core[goal // 2] and through[goal // 2] == 0 and potential[goal] == 0:
                    to_core = farther
    return -1, size
