"""Fast reductions: relaxed tests for v-connection (4.4.1) and generalized cut vertices (4.4.2)."""

from dataclasses import replace

import numpy as np

from survnet.errors import InfeasibleError
from survnet.formulations.branch_vertices import block_counts
from survnet.graph.arrays import Adjacency, Bools, Ints, adjacency, components
from survnet.graph.distinct import distinct
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel

MOST_WORK = 500_000_000  # nodes times links, in all passes together


def require_connected(instance: GmbvInstance) -> GmbvInstance:
    """The instance itself, if some component meets every cluster."""
    label = components(instance.n, instance.ends, -1)
    pairs = distinct(label * instance.k + instance.cluster)
    counts = np.bincount(pairs // instance.k)
    if counts.max() < instance.k:
        met = instance.cluster[label == counts.argmax()]
        absent = np.setdiff1d(np.arange(instance.k), met)[0]
        one, other = instance.cluster_names[absent], instance.cluster_names[met[0]]
        raise InfeasibleError(f"no tree can hold every cluster: {one} is cut off from {other}")
    return instance


def reduce(instance: GmbvInstance) -> GmbvInstance:
    require_connected(instance)
    work = 0
    while instance.n > instance.k and not time_is_up():
        work += instance.n * instance.m
        if work > MOST_WORK:
            break
        graph = adjacency(instance.n, instance.ends)
        alive, must_branch = _test_nodes(graph, instance.cluster, instance.k)
        require_every_cluster(instance, alive)
        instance = replace(instance, must_branch=must_branch).keeping(alive)
        if alive.all():
            return instance
    if instance.n > instance.k:
        return instance
    require_connected(instance)
    return replace(instance, must_branch=block_counts(instance.n, instance.ends) > 2)


def require_every_cluster(instance: GmbvInstance, alive: Bools) -> None:
    for lost in np.setdiff1d(np.arange(instance.k), instance.cluster[alive])[:1]:
        raise InfeasibleError(
            f"{instance.cluster_names[lost]} cannot reach all the others through one node of each "
            "cluster"
        )


@kernel
def _test_nodes(graph: Adjacency, cluster: Ints, k: int) -> tuple[Bools, Bools]:
    """Take away the cluster of v, and look at the pieces next to v.

    If they lack a cluster, v is in no tree. If no two of them hold all clusters, v must branch.
    """
    start, neighbour, _ = graph
    n = len(cluster)
    alive, must_branch = np.ones(n, np.bool_), np.zeros(n, np.bool_)
    seen, queue = np.full(n, -1, np.int64), np.empty(n, np.int64)
    for v in range(n):
        checkpoint()
        degree = start[v + 1] - start[v]
        holds, counts = np.zeros((degree + 1, k), np.bool_), np.zeros(degree + 1, np.int64)
        for piece in range(degree):
            queue[0], done, size = v, 0, 1
            while done < size:
                u = queue[done]
                first = start[u] if done else start[v] + piece
                for slot in range(first, start[u + 1] if done else first + 1):
                    w = neighbour[slot]
                    if alive[w] and seen[w] != v and cluster[w] != cluster[v]:
                        seen[w], queue[size] = v, w
                        size += 1
                        for row in (piece, degree):
                            counts[row] += not holds[row, cluster[w]]
                            holds[row, cluster[w]] = True
                done += 1
        alive[v], must_branch[v] = counts[degree] == k - 1, degree > 2
        for a in range(degree):
            checkpoint()
            for b in range(a):
                if must_branch[v] and counts[a] + counts[b] >= k - 1:
                    together = 0
                    for c in range(k):
                        together += holds[a, c] or holds[b, c]
                    must_branch[v] = together < k - 1
    return alive, must_branch
