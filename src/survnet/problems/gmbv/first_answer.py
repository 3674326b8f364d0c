"""A tree and a bound in near-linear time, for a search that is stopped early."""

from heapq import heappop, heappush

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency, components
from survnet.graph.jit import kernel
from survnet.problems.branch_vertices import block_counts, degrees
from survnet.problems.definition import FirstAnswer
from survnet.problems.gmbv.greedy import greedy_tree
from survnet.problems.gmbv.instance import GmbvInstance, describe

TRIES = 8  # to choose connected nodes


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
    return links[greedy_tree(ends, scarce_first, block_counts(k, ends) > 2, np.zeros(k), 0)]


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
    """From the node of most merit, keep adding the best neighbour from a missing cluster."""
    start, neighbour, _ = graph
    n, first = len(cluster), np.int64(merit.argmax())
    chosen, seen, met = np.zeros(n, np.bool_), np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    waiting = [(-merit[first], first)]
    while waiting:
        v = heappop(waiting)[1]
        if met[cluster[v]]:
            continue
        chosen[v] = met[cluster[v]] = True
        for w in neighbour[start[v] : start[v + 1]]:
            if not seen[w]:
                seen[w] = True
                heappush(waiting, (-merit[w], w))
    return chosen
