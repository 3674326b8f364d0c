"""Quick sufficient tests for nodes that are in no tree (4.4.1), or must branch (Lemma 4.4.3)."""

from dataclasses import replace

import numpy as np

from survnet.errors import InfeasibleError
from survnet.graph.arrays import NO_NODE, Adjacency, Bools, Ints, adjacency, components
from survnet.graph.distinct import distinct
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.preprocessing.contraction import drop_redundant_links
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel

# Nodes times links, in all passes together. A pass is quadratic, and on a larger graph it would
# take the search's time.
MAX_WORK = 500_000_000


def require_connected(instance: GmbvInstance) -> GmbvInstance:
    """The instance itself, if some component meets every cluster."""
    k = instance.k
    component = components(instance.n, instance.ends, NO_NODE)
    meetings = distinct(component * k + instance.cluster)  # pairs (component, cluster)
    clusters_met = np.bincount(meetings // k)
    if clusters_met.max() < k:
        met = instance.cluster[component == clusters_met.argmax()]
        missed = np.setdiff1d(np.arange(k), met)
        one = instance.cluster_names[missed[0]]
        other = instance.cluster_names[met[0]]
        raise InfeasibleError(f"no tree can hold every cluster: {one} is cut off from {other}")
    return instance


def require_every_cluster(instance: GmbvInstance, kept: Bools) -> None:
    """There is no tree if a cluster has lost all of its nodes."""
    emptied = np.setdiff1d(np.arange(instance.k), instance.cluster[kept])
    if len(emptied) > 0:
        raise InfeasibleError(
            f"{instance.cluster_names[emptied[0]]} cannot reach all the others through one node of "
            "each cluster"
        )


def reduce(instance: GmbvInstance) -> GmbvInstance:
    """Repeat `_test_nodes` until it removes no node.

    Plain MBV needs no such test, and loses links instead.
    """
    require_connected(instance)
    work = 0
    while not instance.is_plain:
        work += instance.n * instance.m
        if time_is_up() or work > MAX_WORK:
            return instance
        graph = adjacency(instance.n, instance.ends)
        kept, must_branch = _test_nodes(graph, instance.cluster, instance.k)
        require_every_cluster(instance, kept)
        instance = replace(instance, must_branch=must_branch).keeping(kept)
        if kept.all():
            return instance
    require_connected(instance)
    return drop_redundant_links(instance)


@kernel
def _test_nodes(graph: Adjacency, cluster: Ints, k: int) -> tuple[Bools, Bools]:
    """Which nodes may be in a tree, and which must branch if they are.

    Delete the cluster of v, and consider the components adjacent to v. Each subtree attached to v
    lies within one of them. So if together they lack a cluster, v is in no tree. If no two of them
    hold all other clusters, v must branch.

    Invariant: no tree has a node that is not `kept`, so later tests leave those out.
    """
    start, neighbour, _ = graph
    n = len(cluster)
    kept = np.ones(n, np.bool_)
    must_branch = np.zeros(n, np.bool_)
    seen_from = np.full(n, -1, np.int64)
    queue = np.empty(n, np.int64)
    for v in range(n):
        checkpoint()
        degree = start[v + 1] - start[v]
        # Row i is the component of the i-th neighbour. It stays empty if an earlier row has that.
        holds = np.zeros((degree, k), np.bool_)
        cluster_counts = np.zeros(degree, np.int64)
        is_reached = np.zeros(k, np.bool_)
        reached_count = 0
        for row in range(degree):
            first = neighbour[start[v] + row]
            if not kept[first] or seen_from[first] == v:
                continue
            seen_from[first] = v
            queue[0] = first
            queued = 1
            visited = 0
            while visited < queued:
                u = queue[visited]
                visited += 1
                if not holds[row, cluster[u]]:
                    holds[row, cluster[u]] = True
                    cluster_counts[row] += 1
                if not is_reached[cluster[u]]:
                    is_reached[cluster[u]] = True
                    reached_count += 1
                for slot in range(start[u], start[u + 1]):
                    w = neighbour[slot]
                    if kept[w] and seen_from[w] != v and cluster[w] != cluster[v]:
                        seen_from[w] = v
                        queue[queued] = w
                        queued += 1
        kept[v] = reached_count == k - 1
        must_branch[v] = degree > 2 and not _two_rows_hold(k - 1, holds, cluster_counts)
    return kept, must_branch


@kernel
def _two_rows_hold(wanted: int, holds: Bools, cluster_counts: Ints) -> bool:
    """Whether some two rows together hold `wanted` clusters."""
    for one in range(len(holds)):
        checkpoint()
        for other in range(one):
            if cluster_counts[one] + cluster_counts[other] < wanted:
                continue
            if _union_size(holds[one], holds[other]) >= wanted:
                return True
    return False


@kernel
def _union_size(one: Bools, other: Bools) -> int:
    size = 0
    for i in range(len(one)):
        if one[i] or other[i]:
            size += 1
    return size
