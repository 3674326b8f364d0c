"""Kernels that connect customers to a growing network, by one path or by two disjoint paths."""

import heapq

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel

NONE = -1  # no link, no node or no state


@kernel
def attach_once(
    graph: Adjacency, length: Floats, inside: Bools, wanted: Bools, barred: Bools, used: Bools
) -> None:
    """Join the nearest wanted node to `inside` by a path without barred nodes, and repeat.

    The shortest-path heuristic for Steiner trees (Takahashi and Matsuyama), as one run of
    Dijkstra's algorithm. Invariant: the nodes inside have distance 0, and their links are `used`.
    """
    start, neighbour, edge = graph
    n = len(inside)
    distance = np.full(n, np.inf)
    parent = np.empty(n, np.int64)
    parent_link = np.empty(n, np.int64)
    heap = [(0.0, 0) for _ in range(0)]  # empty, with a type that numba can tell
    missing = 0
    for v in range(n):
        if inside[v]:
            distance[v] = 0.0
            heap.append((0.0, v))
        elif wanted[v]:
            missing += 1
    while heap and missing:
        reached, v = heapq.heappop(heap)
        if reached > distance[v]:
            continue
        if wanted[v] and not inside[v]:
            checkpoint()
            while not inside[v]:
                if wanted[v]:
                    missing -= 1
                inside[v] = True
                used[parent_link[v]] = True
                distance[v] = 0.0
                heapq.heappush(heap, (0.0, v))
                v = parent[v]
            continue
        for slot in range(start[v], start[v + 1]):
            w = neighbour[slot]
            farther = reached + length[edge[slot]]
            if farther < distance[w] and not barred[w]:
                distance[w] = farther
                parent[w], parent_link[w] = v, edge[slot]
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

    Suurballe's algorithm, where node v is split into the states 2v (entered) and 2v + 1 (left).
    The paths join the core as an ear. Invariant: each node of the core has two paths to the root.
    `capacity` says how many paths may meet a node. The core starts as the root alone, whose
    capacity falls to `root_capacity` once the first customer is joined. Only the labels that a
    customer's searches reach are reset, so the work per customer is local.
    """
    n = len(core)
    root = core.argmax()
    tail = np.full(len(length), NONE, np.int64)  # the node from which each link carries flow
    through = np.zeros(n, np.int64)  # the flow through each node
    potential = np.zeros(2 * n)
    distance = np.full(2 * n, np.inf)
    labelled = np.empty((2, 2 * n), np.int64)  # the states that each of the two searches reached
    came_from = np.empty((2 * n, 2), np.int64)  # the state and the link before each state
    steps = np.empty((4 * n, 2), np.int64)  # the node and the link of each step of both paths
    for customer in customers:
        if core[customer]:
            continue
        checkpoint()
        source = 2 * customer + 1
        step_count = 0
        potential_count = 0
        paths = 0
        while paths < 2:
            flow = capacity, tail, through
            labels = distance, came_from, labelled[paths]
            end, size = _augmenting_path(graph, length, source, core, flow, potential, labels)
            if paths == 0 and end != NONE:
                # The distances, less a constant so that the potential is 0 at all other states.
                potential_count = size
                for state in labelled[0, :size]:
                    potential[state] = min(0.0, distance[state] - distance[end])
            for state in labelled[paths, :size]:
                distance[state] = np.inf
            if end == NONE:
                break

            # Send one unit along the path, from its end backwards.
            state = end
            while state != source:
                previous, e = came_from[state, 0], came_from[state, 1]
                v = state // 2
                if e == NONE:
                    through[v] += 1 if state > previous else -1
                elif tail[e] == NONE:
                    tail[e] = previous // 2
                else:
                    tail[e] = NONE  # the second path cancels the first
                steps[step_count, 0], steps[step_count, 1] = v, e
                step_count += 1
                state = previous
            paths += 1

        # Keep the flow's nodes and links if there are two paths, and clear it for the next.
        is_joined = paths == 2
        for state in labelled[0, :potential_count]:
            potential[state] = 0.0
        for step in range(step_count):
            v, e = steps[step, 0], steps[step, 1]
            if is_joined and through[v]:
                core[v] = True
            through[v] = 0
            if e != NONE:
                if is_joined and tail[e] != NONE:
                    used[e] = True
                tail[e] = NONE
        if is_joined:
            core[customer] = True
            capacity[root] = root_capacity


@kernel
def _augmenting_path(
    graph: Adjacency,
    length: Floats,
    source: int,
    core: Bools,
    flow: tuple[Ints, Ints, Ints],
    potential: Floats,
    labels: tuple[Floats, Ints, Ints],
) -> tuple[int, int]:
    """Dijkstra's algorithm to the core, in the residual graph of the flow of `attach_twice`.

    `distance` comes in infinite. Returns the state at which the path ends, or NONE, and how many
    states got a distance, which are listed in `labelled`.
    """
    start, neighbour, edge = graph
    capacity, tail, through = flow
    distance, came_from, labelled = labels
    distance[source] = 0.0
    labelled[0] = source
    size = 1
    heap = [(0.0, source)]
    to_core = np.inf  # the length of the best path so far; longer paths need no label
    while heap:
        reached, state = heapq.heappop(heap)
        if reached > distance[state]:
            continue
        v = state // 2
        is_leaving = state % 2 == 1
        if is_leaving and core[v]:
            return state, size
        # One slot before the node's links stands for the step to its other state.
        inner_slot = start[v] - 1
        # From its entry, only a node with flow has a link to go back along.
        end_slot = start[v + 1] if is_leaving or through[v] > 0 else start[v]
        for slot in range(inner_slot, end_slot):
            if slot == inner_slot:
                e = NONE
                is_open = through[v] > 0 if is_leaving else through[v] < capacity[v]
                goal = state - 1 if is_leaving else state + 1
                step = 0.0
            elif is_leaving:  # along a link without flow
                e = edge[slot]
                is_open = tail[e] == NONE
                goal = 2 * neighbour[slot]
                step = length[e]
            else:  # against the flow of a link
                e = edge[slot]
                is_open = tail[e] == neighbour[slot]
                goal = 2 * neighbour[slot] + 1
                step = -length[e]
            if not is_open:
                continue
            # Reduced lengths are clamped at 0, so that rounding errors cannot cause cycling.
            farther = reached + max(0.0, step + potential[state] - potential[goal])
            if farther < distance[goal] and farther <= to_core:
                if distance[goal] == np.inf:
                    labelled[size] = goal
                    size += 1
                distance[goal] = farther
                came_from[goal, 0], came_from[goal, 1] = state, e
                heapq.heappush(heap, (farther, goal))
                w = goal // 2
                if core[w] and through[w] == 0 and potential[goal] == 0:
                    to_core = farther
    return NONE, size
