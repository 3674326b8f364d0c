"""A first network: add short rings until it is two-connected, and then remove redundant links."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, adjacency, find_set
from survnet.graph.blocks import blocks
from survnet.graph.sparsification import cheapest_at_nodes
from survnet.problems.rings.heuristics.reverse_delete import reverse_delete
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.short_paths import (
    LinkLists,
    link_lists,
    measure_rings,
    short_ring,
    shortest_first,
)
from survnet.runtime.jit import inner_kernel, kernel

# Both are numbers of cheapest links at each node.
NEAR_LINKS = 8  # the first attempt uses only these, which keeps it fast on a complete graph
SPARE_LINKS = 3  # these are added to the rings, so that expensive links can become redundant


def union_of_short_rings(
    instance: RingsInstance, max_failed_work: float = np.inf, max_deletion_work: float = np.inf
) -> Ints | None:
    """The links of a feasible network, or None if there is none.

    Args:
        max_failed_work: Give up once searches that found no ring may have scanned so many links.
        max_deletion_work: Stop dropping links after this much work; see `reverse_delete`.
    """
    n, ends, cost = instance.n, instance.ends, instance.cost
    length, limit = instance.length, instance.limit
    chosen = np.zeros(instance.m, bool)
    # A cheap link is of little use here unless three links of its length form a short ring.
    cost_if_short = np.where(3 * length <= limit, cost, np.inf)
    near = np.flatnonzero(cheapest_at_nodes(n, ends, cost_if_short, NEAR_LINKS))
    for allowed in (near, np.arange(instance.m)):
        order = allowed[shortest_first(length[allowed], limit)]
        graph = link_lists(n, ends, length, order)
        max_failures = max_failed_work / max(len(order), 1)
        if _join_by_rings(graph, ends, length, limit, order, max_failures, chosen):
            spare = near[cheapest_at_nodes(n, ends[near], cost[near], SPARE_LINKS)]
            chosen[spare] = True
            links = np.flatnonzero(chosen)
            return links[_delete_by_decreasing_cost(instance.keeping(links), max_deletion_work)]
    return None


def _delete_by_decreasing_cost(network: RingsInstance, max_work: float) -> Bools:
    ends, length, limit = network.ends, network.length, network.limit
    graph = link_lists(network.n, ends, length, shortest_first(length, limit))
    by_decreasing_cost = np.argsort(-network.cost, kind="stable")
    return reverse_delete(graph, ends, length, limit, by_decreasing_cost, max_work)


@kernel
def _join_by_rings(
    graph: LinkLists,
    ends: Ints,
    length: Floats,
    limit: float,
    order: Ints,
    max_failures: float,
    chosen: Bools,
) -> bool:
    """Add to `chosen` a short ring through each link that joins two components, then two blocks.

    In the end each link of G_K lies within a block. So the network is two-connected if G_K is,
    and the result says whether it is.
    """
    n = len(graph.start) - 1
    network = np.empty_like(ends)  # the ends of the chosen links are network[:size]
    size = 0
    component = np.arange(n)  # a union-find forest of that network
    for e in range(len(ends)):
        if chosen[e]:
            size = _append(network, size, component, ends[e, 0], ends[e, 1])
    shortest_ring = np.full(len(ends), np.inf)  # known for the links at measured nodes
    is_measured = np.zeros(n, np.bool_)
    failures = 0
    links_at = adjacency(n, network[:size])
    block = np.empty(0, np.int64)  # of each link of the network, once that is connected
    none_barred = np.zeros(len(ends), np.bool_)
    for joining_blocks in (False, True):
        for e in order:
            u, v = ends[e, 0], ends[e, 1]
            if joining_blocks:
                if _share_a_block(links_at, block, u, v):
                    continue
            elif find_set(component, u) == find_set(component, v):
                continue
            if (is_measured[u] or is_measured[v]) and shortest_ring[e] > limit:
                continue
            ring = short_ring(graph, ends, length, limit, e, none_barred)
            if len(ring) == 0:
                failures += 1
                if failures > max_failures:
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
                links_at = adjacency(n, network[:size])
                block = blocks(n, network[:size]).of_edge
                if block.max() == 0:
                    return True
        for v in range(n):
            if size == 0 or find_set(component, v) != find_set(component, 0):
                return False
        links_at = adjacency(n, network[:size])
        block = blocks(n, network[:size]).of_edge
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
    """Whether some link at u and some link at v are in the same block."""
    for at_u in range(network.start[u], network.start[u + 1]):
        for at_v in range(network.start[v], network.start[v + 1]):
            if block[network.edge[at_u]] == block[network.edge[at_v]]:
                return True
    return False
