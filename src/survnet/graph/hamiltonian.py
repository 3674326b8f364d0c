"""Hamiltonian paths and cycles, by the rotations of Pósa (1976). A heuristic: it may miss one."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Adjacency, Ints, adjacency
from survnet.graph.hops import hop_distances
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

TURN_LENGTH = 4  # rotations in one end's turn, times √n: a mesh is about √n links across
MAX_IDLE_TURNS = 200  # in a row, in which the path does not grow; then the search gives up
OFF_PATH = -1


def hamiltonian_links(n: int, ends: Ints, *, closed: bool, seed: int) -> Ints | None:
    """The links of a path through all nodes, or of a cycle if `closed`. None if none is found."""
    if n < 3:
        return None
    path = np.empty(n, np.int64)
    if not _find_path(adjacency(n, ends), closed, np.random.default_rng(seed), path):
        return None
    place = np.argsort(path)
    earlier, later = np.sort(place[ends], axis=1).T
    # Step i leaves the i-th node of the path. Of parallel links, the last one stays.
    link_of_step = np.empty(n, np.int64)
    is_step = later == earlier + 1
    link_of_step[earlier[is_step]] = np.flatnonzero(is_step)
    if not closed:
        return link_of_step[:-1]
    link_of_step[-1] = np.flatnonzero(later - earlier == n - 1)[0]
    return link_of_step


@kernel
def _find_path(graph: Adjacency, closed: bool, random: np.random.Generator, path: Ints) -> bool:
    """Try to fill `path` with all nodes. If `closed`, its last node must be next to its first.

    The path grows at its last node for as long as it can. Then it rotates: a link from the last
    node to an earlier one replaces that one's link onwards, which gives the path another last node.
    Rotations head for the nearest node that is missing or, once none is, for the first node.
    The two ends take turns, since one of them may be stuck.
    """
    start, neighbour, _ = graph
    n = len(path)
    place = np.full(n, OFF_PATH, np.int64)
    free_neighbours = start[1:] - start[:-1]
    size = 0
    onward = int(free_neighbours.argmin())
    idle_turns = 0
    while idle_turns < MAX_IDLE_TURNS and not time_is_up():
        while onward != NO_NODE:
            path[size] = onward
            place[onward] = size
            size += 1
            for w in neighbour[start[onward] : start[onward + 1]]:
                free_neighbours[w] -= 1
            onward = _next_node(graph, onward, place, free_neighbours)
            idle_turns = 0
        if size == n and not closed:
            return True

        idle_turns += 1
        _reverse(path, place, 0, size)
        is_target = place == (0 if size == n else OFF_PATH)
        distance = hop_distances(graph, is_target)
        for _ in range(int(TURN_LENGTH * np.sqrt(n))):
            last = path[size - 1]
            onward = _next_node(graph, last, place, free_neighbours)
            if onward != NO_NODE:
                break
            pivot = size - 2
            best_score = np.inf
            for w in neighbour[start[last] : start[last + 1]]:
                if is_target[w]:
                    return True
                score = distance[path[place[w] + 1]] + random.random()
                if score < best_score and place[w] != size - 2:
                    pivot = place[w]
                    best_score = score
            distance[last] += 1  # so that the rotations do not go round in circles
            _reverse(path, place, pivot + 1, size)
    return False


@inner_kernel
def _next_node(graph: Adjacency, v: int, place: Ints, free_neighbours: Ints) -> int:
    """The neighbour off the path with the fewest neighbours off the path (Warnsdorff's rule)."""
    start, neighbour, _ = graph
    best = NO_NODE
    for slot in range(start[v], start[v + 1]):
        w = neighbour[slot]
        if place[w] != OFF_PATH:
            continue
        if best == NO_NODE or free_neighbours[w] < free_neighbours[best]:
            best = w
    return best


@inner_kernel
def _reverse(path: Ints, place: Ints, first: int, stop: int) -> None:
    """Reverse path[first:stop], and keep each node's place up to date."""
    last = stop - 1
    while first < last:
        path[first], path[last] = path[last], path[first]
        place[path[first]] = first
        place[path[last]] = last
        first += 1
        last -= 1
