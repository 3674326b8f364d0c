"""A first network: short rings are added until it is two-connected."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency, find_set
from survnet.graph.blocks import blocks
from survnet.graph.certificates import cheapest_at_nodes
from survnet.graph.jit import inner_kernel, kernel
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.short_paths import (
    LinkLists,
    link_lists,
    measure_rings,
    paths_within,
    shortest_first,
)

CHEAPEST = 3  # links at each node, which give pruning a choice


def links_to_prune(instance: RingsInstance, most_work: float = np.inf) -> Ints:
    """O(n) short or cheap links that hold a feasible network, if the instance has one.

    Args:
        most_work: Give up once the searches that found no ring may have passed so many links.
    """
    n, ends, length = instance.n, instance.ends, instance.length
    by_length = shortest_first(length, instance.limit)
    if (instance.cost != length).any():
        by_length = by_length[np.lexsort((instance.cost[by_length], length[by_length]))]
    graph = link_lists(n, ends, length, by_length)
    most_failures = most_work / max(len(by_length), 1)
    chosen = _join_by_rings(graph, ends, length, by_length, instance.limit, most_failures)
    return np.flatnonzero(chosen | cheapest_at_nodes(n, ends, instance.cost, CHEAPEST))


@kernel
def _join_by_rings(
    graph: LinkLists, ends: Ints, length: Floats, order: Ints, limit: float, most_failures: float
) -> Bools:
    """Add a short ring through each link that joins two components, and then two blocks.

    In the end each link of G_K lies within a block. So the network is two-connected if G_K is.
    """
    n = len(graph.start) - 1
    chosen, network, size = np.zeros(len(ends), np.bool_), np.empty_like(ends), 0
    component = np.arange(n)
    ring, is_measured, failures = np.full(len(ends), np.inf), np.zeros(n, np.bool_), 0
    lists, block = adjacency(n, network[:size]), np.empty(0, np.int64)
    for joining_blocks in (False, True):
        for e in order:
            u, v = ends[e, 0], ends[e, 1]
            if joining_blocks:
                if len(block) < size:
                    lists, block = adjacency(n, network[:size]), blocks(n, network[:size]).of_edge
                    if block.max() == 0:
                        return chosen
                if _share_a_block(lists, block, u, v):
                    continue
            elif find_set(component, u) == find_set(component, v):
                continue
            if (is_measured[u] or is_measured[v]) and ring[e] > limit:
                continue
            last = paths_within(graph, u, limit - length[e], v, e)[1]
            if last[v] < 0:
                failures += 1
                if failures > most_failures:
                    return chosen
                # Many links at these ends may have no ring, and one search rules them all out.
                for end in (u, v):
                    measure_rings(graph, end, end + 1, limit, limit, ring)
                    is_measured[end] = True
                continue
            last[u], node = e, v
            while True:
                link = last[node]
                if not chosen[link]:
                    chosen[link] = True
                    network[size, 0], network[size, 1] = ends[link, 0], ends[link, 1]
                    size += 1
                if node == u:
                    break
                component[find_set(component, node)] = find_set(component, u)
                node = ends[link, 0] + ends[link, 1] - node
    return chosen


@inner_kernel
def _share_a_block(network: Adjacency, block: Ints, u: int, v: int) -> bool:
    for at_u in range(network.start[u], network.start[u + 1]):
        for at_v in range(network.start[v], network.start[v + 1]):
            if block[network.edge[at_u]] == block[network.edge[at_v]]:
                return True
    return False
