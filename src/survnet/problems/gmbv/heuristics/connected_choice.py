"""A heuristic that chooses one node of each cluster, such that they induce a connected graph."""

from heapq import heappop, heappush

import numpy as np

from survnet.formulations.branch_vertices import degrees
from survnet.graph.arrays import NO_NODE, Adjacency, Bools, Floats, Ints, adjacency, components
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.runtime.jit import kernel

# More tries and passes fail less often, but the first answer must take near-linear time.
TRIES = 8
SWAP_PASSES = 4
PRIORITY_NOISE = 0.5  # the σ of the log-normal factor on the degrees, from the second try on


def connected_choice(instance: GmbvInstance) -> Bools | None:
    """Grow a tree that prefers nodes of high degree, and try again with noise if it is stuck."""
    n = instance.n
    if instance.is_plain:
        is_connected = not components(n, instance.ends, NO_NODE).any()
        return np.ones(n, bool) if is_connected else None
    graph = adjacency(n, instance.ends)
    random = np.random.default_rng(0)
    by_degree = degrees(n, instance.ends) + 1.0
    priority = by_degree
    for _ in range(TRIES):
        chosen = _grow_tree(graph, instance.cluster, priority)
        if np.count_nonzero(chosen) == instance.k:
            return chosen
        priority = by_degree * random.lognormal(0, PRIORITY_NOISE, n)
    return None


@kernel
def _grow_tree(graph: Adjacency, cluster: Ints, priority: Floats) -> Bools:
    """The nodes of a tree that is grown from the node of highest priority.

    When it is stuck, a leaf is swapped for another node of its cluster from which it can grow.
    Invariant: the chosen nodes are connected, and no two share a cluster.
    """
    start, neighbour, _ = graph
    n = len(cluster)
    chosen_in = np.full(n, NO_NODE, np.int64)  # for each cluster, its node in the tree
    parent = np.full(n, NO_NODE, np.int64)
    child_count = np.zeros(n, np.int64)
    root = int(priority.argmax())
    parent[root] = root  # so that it never counts as a leaf
    _extend(graph, cluster, priority, root, chosen_in, parent, child_count)
    for _ in range(SWAP_PASSES):
        for v in range(n):
            leaf = chosen_in[cluster[v]]
            if leaf in (NO_NODE, v) or child_count[leaf] > 0:
                continue
            tree_neighbour = NO_NODE
            reaches_missing_cluster = False
            for w in neighbour[start[v] : start[v + 1]]:
                if chosen_in[cluster[w]] == NO_NODE:
                    reaches_missing_cluster = True
                elif chosen_in[cluster[w]] == w:
                    tree_neighbour = w
            if reaches_missing_cluster and tree_neighbour != NO_NODE:
                child_count[parent[leaf]] -= 1
                chosen_in[cluster[v]] = NO_NODE
                parent[v] = tree_neighbour
                _extend(graph, cluster, priority, v, chosen_in, parent, child_count)
    chosen = np.zeros(n, np.bool_)
    for v in range(n):
        chosen[v] = chosen_in[cluster[v]] == v
    return chosen


@kernel
def _extend(
    graph: Adjacency,
    cluster: Ints,
    priority: Floats,
    first: int,
    chosen_in: Ints,
    parent: Ints,
    child_count: Ints,
) -> None:
    """Add `first`, then always the new nodes' neighbour of highest priority in a missing cluster.

    This is Prim's algorithm, with priorities on the nodes.
    """
    start, neighbour, _ = graph
    waiting = [(-priority[first], first)]
    while waiting:
        v = heappop(waiting)[1]
        if chosen_in[cluster[v]] != NO_NODE:
            continue
        chosen_in[cluster[v]] = v
        child_count[parent[v]] += 1
        for w in neighbour[start[v] : start[v + 1]]:
            if chosen_in[cluster[w]] == NO_NODE and parent[w] == NO_NODE:
                parent[w] = v
                heappush(waiting, (-priority[w], w))
