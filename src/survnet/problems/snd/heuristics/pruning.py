"""Compiled steps that make a feasible network cheaper by dropping links."""

from typing import Any

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.problems.snd.preprocessing.path_counts import path_counts
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

# How many links around a chain are searched for other paths: always, and while work is left.
# Most other paths are short, so the small searches come first. The sizes were chosen by trial.
NEAR = (12, 48)
FARTHER = 256
MIN_SAVING = 4  # a search nearby must be this many times smaller than the test of all links


@kernel
def drop_chains(
    ends: Ints,
    order: Ints,
    requirement: Ints,
    root: int,
    nodes_fail: bool,
    root_fails: bool,
    work: int,
) -> Bools:
    """Drop each link in `order`, with its chain of Steiner nodes, if no customer loses a path.

    The third step of the heuristic in section 6. Returns which links are kept.
    A chain can go if its tips have two other disjoint paths nearby. If not, more of the network
    is tested, until such tests have seen `work` links. Invariant: the kept links are feasible.
    """
    n, m = len(requirement), len(ends)
    graph = adjacency(n, ends)
    degree = np.empty(n, np.int64)
    for v in range(n):
        degree[v] = graph.start[v + 1] - graph.start[v]
    kept = np.ones(m, np.bool_)
    tried = np.zeros(m, np.bool_)
    chain = np.empty(m, np.int64)
    tips = np.empty(2, np.int64)
    number = np.full(n, -1, np.int64)
    for first in order:
        if time_is_up():
            break
        if tried[first]:
            continue
        size = _remove_chain(graph, ends, first, degree, requirement, root, kept, chain, tips)
        u, v = tips[0], tips[1]
        is_needed = degree[u] <= requirement[u] or degree[v] <= requirement[v]

        can_go = False
        if not is_needed and u != v and min(degree[u], degree[v]) > 2:
            for most in NEAR:
                if not can_go and (MIN_SAVING * most < m or work <= 0):
                    can_go = _has_two_paths_nearby(graph, kept, tips, most, nodes_fail, number)
            if not can_go and work > 0 and m > MIN_SAVING * FARTHER:
                most = min(FARTHER, m)  # not a constant, for which numba would compile anew
                work -= most
                can_go = _has_two_paths_nearby(graph, kept, tips, most, nodes_fail, number)
        if not is_needed and not can_go and work > 0:
            work -= m
            can_go = _is_feasible(ends, kept, requirement, root, nodes_fail, root_fails)

        for e in chain[:size]:
            tried[e] = True
            if can_go:
                degree[ends[e, 0]] -= 1
                degree[ends[e, 1]] -= 1
            else:
                kept[e] = True
    return kept


@inner_kernel
def _remove_chain(
    graph: Adjacency,
    ends: Ints,
    first: int,
    degree: Ints,
    requirement: Ints,
    root: int,
    kept: Bools,
    chain: Ints,
    tips: Ints,
) -> int:
    """Take out of `kept` the path through link `first` whose inner nodes are Steiner, of degree 2.

    Writes its links into `chain` and its two end nodes into `tips`. Returns how many links it has.
    """
    chain[0] = first
    kept[first] = False
    size = 1
    for side in range(2):
        v = ends[first, side]
        while degree[v] == 2 and requirement[v] == 0 and v != root:
            slot = graph.start[v]
            while slot < graph.start[v + 1] and not kept[graph.edge[slot]]:
                slot += 1
            if slot == graph.start[v + 1]:
                break  # the chain has closed into a cycle
            chain[size] = graph.edge[slot]
            kept[graph.edge[slot]] = False
            size += 1
            v = graph.neighbour[slot]
        tips[side] = v
    return size


@kernel
def _is_feasible(
    ends: Ints, kept: Bools, requirement: Ints, root: int, nodes_fail: bool, root_fails: bool
) -> bool:
    """Whether the kept links give every node its paths."""
    links = np.empty_like(ends)
    size = 0
    for e in range(len(ends)):
        if kept[e]:
            links[size, 0], links[size, 1] = ends[e, 0], ends[e, 1]
            size += 1
    n = len(requirement)
    paths = path_counts(n, links[:size], requirement, root, nodes_fail, root_fails)
    for v in range(n):  # noqa: SIM110, as numba compiles no generators
        if paths[v] < requirement[v]:
            return False
    return True


@kernel
def _has_two_paths_nearby(
    graph: Adjacency, kept: Bools, tips: Ints, most: int, nodes_fail: bool, number: Ints
) -> bool:
    """Whether the `most` kept links nearest to two nodes hold two disjoint paths between them.

    `number` is scratch for the nodes' numbers in that neighbourhood. It is -1 before and after.
    """
    # Breadth-first search from both tips, which get the numbers 0 and 1.
    nodes = np.empty(most + 2, np.int64)
    links = np.empty((most, 2), np.int64)
    for side in range(2):
        nodes[side] = tips[side]
        number[tips[side]] = side
    found = 2
    scanned = 0
    size = 0
    while scanned < found and size < most:
        v = nodes[scanned]
        for slot in range(graph.start[v], min(graph.start[v + 1], graph.start[v] + most)):
            w = graph.neighbour[slot]
            was_scanned = 0 <= number[w] < scanned
            if kept[graph.edge[slot]] and size < most and not was_scanned:
                if number[w] < 0:
                    nodes[found] = w
                    number[w] = found
                    found += 1
                links[size, 0], links[size, 1] = scanned, number[w]
                size += 1
        scanned += 1
    for v in nodes[:found]:
        number[v] = -1

    # Typed values, so that numba does not compile `path_counts` again for constants.
    first_tip: Any = np.int64(0)
    root_fails: Any = np.bool_(False)
    no_requirements = np.zeros(found, np.int64)
    paths = path_counts(found, links[:size], no_requirements, first_tip, nodes_fail, root_fails)
    return bool(paths[1] == 2)


@kernel
def drop_branches(ends: Ints, cost: Floats, worth: Floats, root: int) -> Bools:
    """Cut off every hanging tree that costs at least the `worth` of its nodes, which is used up.

    Leaves are peeled off one by one. Invariant: a node's worth includes the profit of the peeled
    trees that hang on it. What hangs below a dropped link is left for the caller to discard.
    """
    n = len(worth)
    degree = np.zeros(n, np.int64)
    xor_of_links = np.zeros(n, np.int64)  # at a leaf, this is its one link
    for e in range(len(ends)):
        for side in range(2):
            degree[ends[e, side]] += 1
            xor_of_links[ends[e, side]] ^= e
    kept = np.ones(len(ends), np.bool_)
    for v in range(n):
        leaf = v
        while degree[leaf] == 1 and leaf != root:
            e = xor_of_links[leaf]
            parent = ends[e, 1] if ends[e, 0] == leaf else ends[e, 0]
            kept[e] = worth[leaf] > cost[e]
            worth[parent] += max(0.0, worth[leaf] - cost[e])
            degree[leaf] = 0
            degree[parent] -= 1
            xor_of_links[parent] ^= e
            leaf = parent
    return kept
