"""Kernels that make a feasible network cheaper by removing links."""

from typing import Any

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency
from survnet.problems.snd.preprocessing.path_counts import path_counts, selected_links
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

# The sizes, in links, of the neighbourhoods in which `drop_chains` looks for two other paths. Most
# such paths are short, so small neighbourhoods are tried first, and even after the work limit.
SMALL_NEIGHBOURHOODS = (12, 48)
LARGE_NEIGHBOURHOOD = 256
MIN_SAVING = 4  # a neighbourhood is tried only if the network has this many times as many links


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
    """Remove each link in `order`, with its chain of Steiner nodes, if no customer loses a path.

    This is the third step of the heuristic in section 6. A chain is redundant if its end nodes have
    two other disjoint paths nearby. Otherwise the entire network is tested, until such tests have
    scanned `work` links. Invariant: the kept links are feasible. Returns which links are kept.
    """
    n, m = len(requirement), len(ends)
    graph = adjacency(n, ends)
    degree = np.empty(n, np.int64)
    for v in range(n):
        degree[v] = graph.start[v + 1] - graph.start[v]
    kept = np.ones(m, np.bool_)
    tried = np.zeros(m, np.bool_)
    chain = np.empty(m, np.int64)
    end_nodes = np.empty(2, np.int64)
    number = np.full(n, -1, np.int64)
    for first in order:
        if time_is_up():
            break
        if tried[first]:
            continue
        size = _remove_chain(graph, ends, first, degree, requirement, root, kept, chain, end_nodes)
        u, v = end_nodes[0], end_nodes[1]
        is_needed = degree[u] <= requirement[u] or degree[v] <= requirement[v]

        is_redundant = False
        if not is_needed and u != v and min(degree[u], degree[v]) > 2:
            for max_links in SMALL_NEIGHBOURHOODS:
                if not is_redundant and (MIN_SAVING * max_links < m or work <= 0):
                    is_redundant = _has_two_paths_nearby(
                        graph, kept, end_nodes, max_links, nodes_fail, number
                    )
            if not is_redundant and work > 0 and m > MIN_SAVING * LARGE_NEIGHBOURHOOD:
                # numba would compile the callee again for a constant argument.
                max_links = min(LARGE_NEIGHBOURHOOD, m)
                work -= max_links
                is_redundant = _has_two_paths_nearby(
                    graph, kept, end_nodes, max_links, nodes_fail, number
                )
        if not is_needed and not is_redundant and work > 0:
            work -= m
            is_redundant = _is_feasible(ends, kept, requirement, root, nodes_fail, root_fails)

        for e in chain[:size]:
            tried[e] = True
            if is_redundant:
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
    end_nodes: Ints,
) -> int:
    """Remove from `kept` the chain of Steiner nodes of degree 2 that contains link `first`.

    Writes its links to `chain` and its two ends to `end_nodes`. Returns the number of its links.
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
        end_nodes[side] = v
    return size


@kernel
def _is_feasible(
    ends: Ints, kept: Bools, requirement: Ints, root: int, nodes_fail: bool, root_fails: bool
) -> bool:
    """Whether the kept links give every node its paths."""
    n = len(requirement)
    paths = path_counts(n, selected_links(ends, kept)[1], requirement, root, nodes_fail, root_fails)
    for v in range(n):  # noqa: SIM110, as numba compiles no generators
        if paths[v] < requirement[v]:
            return False
    return True


@kernel
def _has_two_paths_nearby(
    graph: Adjacency, kept: Bools, end_nodes: Ints, max_links: int, nodes_fail: bool, number: Ints
) -> bool:
    """Whether the `max_links` kept links nearest to two nodes join them by two disjoint paths.

    `number` is workspace for the nodes' indices in that neighbourhood. It is -1 before and after.
    """
    # Breadth-first search from both end nodes, which get the numbers 0 and 1.
    nodes = np.empty(max_links + 2, np.int64)
    links = np.empty((max_links, 2), np.int64)
    for side in range(2):
        nodes[side] = end_nodes[side]
        number[end_nodes[side]] = side
    found = 2
    scanned = 0
    size = 0
    while scanned < found and size < max_links:
        v = nodes[scanned]
        for slot in range(graph.start[v], min(graph.start[v + 1], graph.start[v] + max_links)):
            w = graph.neighbour[slot]
            was_scanned = 0 <= number[w] < scanned
            if kept[graph.edge[slot]] and size < max_links and not was_scanned:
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
    first_end: Any = np.int64(0)
    root_fails: Any = np.bool_(False)
    no_requirements = np.zeros(found, np.int64)
    paths = path_counts(found, links[:size], no_requirements, first_end, nodes_fail, root_fails)
    return bool(paths[1] == 2)


@kernel
def drop_branches(ends: Ints, cost: Floats, worth: Floats, root: int) -> Bools:
    """Remove every pendant subtree that costs at least the `worth` of its nodes (strong pruning).

    Leaves are processed one by one, and `worth` is overwritten. Invariant: a node's worth includes
    the profit of its processed subtrees. The caller must discard what lies below a removed link.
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
