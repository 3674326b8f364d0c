"""A first network: short rings are added until it is two-connected, and then it is thinned."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency, find_set
from survnet.graph.blocks import blocks
from survnet.graph.certificates import cheapest_at_nodes
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.short_paths import (
    LinkLists,
    link_lists,
    measure_rings,
    short_ring,
    shortest_first,
)
from survnet.problems.rings.thinning import thinned
from survnet.runtime.jit import inner_kernel, kernel

NEAR = 8  # the first rings are made of so many cheapest links at each node
SPARE = 3  # so many cheapest links at each node are added, to give the thinning a choice


def construct(instance: RingsInstance, most_work: float = np.inf) -> Ints | None:
    """The links of a feasible network, or None if there is none.

    Args:
        most_work: Give up once the searches that found no ring may have passed so many links.
    """
    n, ends, cost = instance.n, instance.ends, instance.cost
    chosen = np.zeros(instance.m, bool)
    # A cheap link is of little use here unless a triangle of its like would be a short ring.
    cost_if_short = np.where(3 * instance.length <= instance.limit, cost, np.inf)
    near = np.flatnonzero(cheapest_at_nodes(n, ends, cost_if_short, NEAR))
    for allowed in (near, np.arange(instance.m)):
        order = allowed[shortest_first(instance.length[allowed], instance.limit)]
        graph = link_lists(n, ends, instance.length, order)
        most_failures = most_work / max(len(order), 1)
        measures = instance.length, instance.limit
        if _join_by_rings(graph, ends, *measures, order, most_failures, chosen):
            chosen[near[cheapest_at_nodes(n, ends[near], cost[near], SPARE)]] = True
            links = np.flatnonzero(chosen)
            return links[_thinned_dearest_first(instance.keeping(links))]
    return None


def _thinned_dearest_first(network: RingsInstance) -> Bools:
    ends, length, limit = network.ends, network.length, network.limit
    graph = link_lists(network.n, ends, length, shortest_first(length, limit))
    return thinned(graph, ends, length, limit, np.argsort(-network.cost, kind="stable"))


@kernel
def _join_by_rings(
    graph: LinkLists,
    ends: Ints,
    length: Floats,
    limit: float,
    order: Ints,
    most_failures: float,
    chosen: Bools,
) -> bool:
    """Add to `chosen` a short ring through each link that joins two components, then two blocks.

    In the end each link of G_K lies within a block. So the network is two-connected if G_K is,
    and the result says whether it is.
    """
    n = len(graph.start) - 1
    network, size, component = np.empty_like(ends), 0, np.arange(n)
    for e in range(len(ends)):
        if chosen[e]:
            size = _append(network, size, component, ends[e, 0], ends[e, 1])
    shortest_ring, is_measured, failures = np.full(len(ends), np.inf), np.zeros(n, np.bool_), 0
    lists, block = adjacency(n, network[:size]), np.empty(0, np.int64)
    barred = np.zeros(len(ends), np.bool_)
    for joining_blocks in (False, True):
        for e in order:
            u, v = ends[e, 0], ends[e, 1]
            if joining_blocks:
                if _share_a_block(lists, block, u, v):
                    continue
            elif find_set(component, u) == find_set(component, v):
                continue
            if (is_measured[u] or is_measured[v]) and shortest_ring[e] > limit:
                continue
            ring = short_ring(graph, ends, length, limit, e, barred)
            if len(ring) == 0:
                failures += 1
                if failures > most_failures:
                    return False
                # Many links at these ends may have no ring, and one search rules them all out.
                for end in (u, v):
                    measure_rings(graph, end, end + 1, limit, limit, shortest_ring)
                    is_measured[end] = True
                continue
            for f in ring:
                if not chosen[f]:
                    chosen[f] = True
                    size = _append(network, size, component, ends[f, 0], ends[f, 1])
            if joining_blocks:
                lists, block = adjacency(n, network[:size]), blocks(n, network[:size]).of_edge
                if block.max() == 0:
                    return True
        for v in range(n):
            if size == 0 or find_set(component, v) != find_set(component, 0):
                return False
        lists, block = adjacency(n, network[:size]), blocks(n, network[:size]).of_edge
        if block.max() == 0:
            return True
    return False


@inner_kernel
def _append(network: Ints, size: int, component: Ints, u: int, v: int) -> int:
    """Put the link u-v after the first `size` of the network, and return the new size."""
    network[size, 0], network[size, 1] = u, v
    component[find_set(component, u)] = find_set(component, v)
    return size + 1


@inner_kernel
def _share_a_block(network: Adjacency, block: Ints, u: int, v: int) -> bool:
    for at_u in range(network.start[u], network.start[u + 1]):
        for at_v in range(network.start[v], network.start[v + 1]):
            if block[network.edge[at_u]] == block[network.edge[at_v]]:
                return True
    return False
