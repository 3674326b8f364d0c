"""A tree and a bound in near-linear time, for a search that is stopped early."""

from heapq import heappop, heappush

import numpy as np

from survnet.core.definition import FirstAnswer
from survnet.formulations.branch_vertices import block_counts, count_branches, degrees
from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency, components
from survnet.graph.deep_trees import deep_tree
from survnet.problems.gmbv.greedy import greedy_tree
from survnet.problems.gmbv.instance import GmbvInstance, describe
from survnet.runtime.jit import kernel

TRIES = 8  # to choose connected nodes
SWAP_PASSES = 4


def first_answer(instance: GmbvInstance) -> FirstAnswer:
    """Plain MBV has a design whenever there is one. With clusters, deciding that is NP-hard."""
    links = quick_tree(instance)
    if links is None:
        return FirstAnswer(bound=0.0)
    is_plain = instance.n == instance.k
    bound = np.count_nonzero(block_counts(instance.n, instance.ends) > 2) if is_plain else 0
    return FirstAnswer(describe(instance, links), instance.priced(links)[1], float(bound))


def quick_tree(instance: GmbvInstance) -> Ints | None:
    chosen = _connected_choice(instance)
    if chosen is None:
        return None
    links = np.flatnonzero(chosen[instance.ends[:, 0]] & chosen[instance.ends[:, 1]])
    k, ends = instance.k, instance.cluster[instance.ends[links]]
    degree = degrees(k, ends)
    scarce_first = np.argsort(np.minimum(degree[ends[:, 0]], degree[ends[:, 1]]), kind="stable")
    # The greedy tree is the better one on graphs with few cycles, and the deep one on meshes.
    greedy = greedy_tree(ends, scarce_first, block_counts(k, ends) > 2, np.zeros(k), 0)
    deep = np.flatnonzero(deep_tree(adjacency(k, ends)).links)
    return links[min(greedy, deep, key=lambda tree: count_branches(k, ends[tree]))]


def _connected_choice(instance: GmbvInstance) -> Bools | None:
    """One node of each cluster, such that links connect them."""
    n, cluster = instance.n, instance.cluster
    if n == instance.k:
        return None if components(n, instance.ends, -1).any() else np.ones(n, bool)
    graph, random = adjacency(n, instance.ends), np.random.default_rng(0)
    merit = degree = degrees(n, instance.ends) + 1.0
    for _ in range(TRIES):
        chosen = _grow(graph, cluster, merit)
        if np.count_nonzero(chosen) == instance.k:
            return chosen
        merit = degree * random.lognormal(0, 0.5, n)
    return None


@kernel
def _grow(graph: Adjacency, cluster: Ints, merit: Floats) -> Bools:
    """Grow a tree from the node of most merit, through at most one node of each cluster.

    When it is stuck, a leaf gives way to another node of its cluster from which the tree can go on.
    """
    start, neighbour, _ = graph
    n, root = len(cluster), int(merit.argmax())
    taken = np.full(n, -1, np.int64)  # by cluster
    parent, children = np.full(n, -1, np.int64), np.zeros(n, np.int64)
    parent[root] = root  # so that it never counts as a leaf
    _spread(graph, cluster, merit, root, taken, parent, children)
    for _ in range(SWAP_PASSES):
        for v in range(n):
            leaf = taken[cluster[v]]
            if leaf < 0 or leaf == v or children[leaf] > 0:
                continue
            anchor, leads_on = -1, False
            for w in neighbour[start[v] : start[v + 1]]:
                leads_on |= taken[cluster[w]] < 0
                if taken[cluster[w]] == w:
                    anchor = w
            if leads_on and anchor >= 0:
                children[parent[leaf]] -= 1
                taken[cluster[v]], parent[v] = -1, anchor
                _spread(graph, cluster, merit, v, taken, parent, children)
    chosen = np.zeros(n, np.bool_)
    for v in range(n):
        chosen[v] = taken[cluster[v]] == v
    return chosen


@kernel
def _spread(
    graph: Adjacency,
    cluster: Ints,
    merit: Floats,
    first: int,
    taken: Ints,
    parent: Ints,
    children: Ints,
) -> None:
    """Add `first`, and then always the new nodes' neighbour of most merit in a missing cluster."""
    start, neighbour, _ = graph
    waiting = [(-merit[first], first)]
    while waiting:
        v = heappop(waiting)[1]
        if taken[cluster[v]] >= 0:
            continue
        taken[cluster[v]] = v
        children[parent[v]] += 1
        for w in neighbour[start[v] : start[v + 1]]:
            if taken[cluster[w]] < 0 and parent[w] < 0:
                parent[w] = v
                heappush(waiting, (-merit[w], w))
