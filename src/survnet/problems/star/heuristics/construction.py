"""Constructive heuristics, which take about as long as a few passes over the cost matrices."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Ints, adjacency
from survnet.graph.blocks import is_one_block
from survnet.graph.sparsification import cheapest_at_nodes, sparse_certificate
from survnet.problems.star.instance import StarInstance
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel

# Larger values make `ring_by_detours` slower, but more likely to find a ring on a sparse graph.
NEIGHBOURS = 8  # detours use this many of each node's cheapest links
STARTS = 20  # if a ring cannot serve some node, it is grown again from another link


def ring_links(order: Ints) -> Ints:
    """The links of the ring that visits the hubs in this order."""
    return np.c_[order, np.roll(order, 1)]


def ring_by_insertion(instance: StarInstance) -> Ints | None:
    """Start from a cheap triangle, and insert each node that saves more access cost than it adds.

    This always gives a ring on a complete graph. On other graphs, it returns None if a link is
    missing or a node cannot be served.
    """
    link, hub = instance.link, instance.hub
    first = instance.depot
    if first is None:
        first = int((hub + link.min(axis=1)).argmin())
    order = np.r_[first, np.argsort(link[first] + hub, kind="stable")[:2]]
    link_after = link[order, np.roll(order, -1)]  # the cost of the link after each hub
    if np.isinf(link_after).any():
        return None
    access_cost = instance.access[:, order].min(axis=1)  # of each terminal
    access_cost[order] = 0
    terminals = np.setdiff1d(np.arange(instance.n), order)
    # In random order, the first hubs spread over the whole network.
    for v in np.random.default_rng(0).permutation(terminals):
        checkpoint()
        to_hub = link[v, order]
        to_next_hub = np.concatenate([to_hub[1:], to_hub[:1]])
        insertion_cost = to_hub + to_next_hub - link_after
        place = insertion_cost.argmin()
        if insertion_cost[place] == np.inf:
            continue
        access_to_v = instance.access[:, v]
        nearer = np.flatnonzero(access_to_v < access_cost)
        saving = access_cost[v] + (access_cost[nearer] - access_to_v[nearer]).sum()
        if insertion_cost[place] + hub[v] < saving:
            order = np.concatenate([order[: place + 1], [v], order[place + 1 :]])
            new_links = [to_hub[place], to_next_hub[place]]
            link_after = np.concatenate([link_after[:place], new_links, link_after[place + 1 :]])
            access_cost[nearer] = access_to_v[nearer]
            access_cost[v] = 0
    return order if np.isfinite(access_cost).all() else None


def sparsified(instance: StarInstance, block: Ints) -> Ints:
    """A cheap spanning subgraph of a block that is still a block, with under two links per node."""
    return block[sparse_certificate(instance.n, block, instance.link[*block.T])]


def backbone_on(instance: StarInstance, is_hub: Bools) -> Ints | None:
    """The links between these hubs, sparsified, if they are a star's backbone."""
    links = instance.links()
    links = links[is_hub[links].all(axis=1)]
    if not is_one_block(instance.n, links) or np.isinf(instance.cost(links)):
        return None
    return sparsified(instance, links)


def ring_by_detours(instance: StarInstance, block: Ints) -> Ints | None:
    """A ring through most nodes of a block, for sparse graphs. None does not prove there is none.

    Whether some ring reaches every node is as hard to decide as whether there is a Hamilton cycle.
    """
    n = instance.n
    cost = instance.link[*block.T]
    near = sparse_certificate(n, block, cost) | cheapest_at_nodes(n, block, cost, NEIGHBOURS)
    links = block[near][np.argsort(cost[near], kind="stable")]
    graph = adjacency(n, links)
    depot = instance.depot
    shuffled = np.random.default_rng(0).permutation(links)
    at_depot = shuffled[(shuffled == depot).any(axis=1)]
    for u, v in np.vstack([at_depot[:2], shuffled[:STARTS]]):
        order = _grow_ring(graph, u, v)
        if depot is not None and depot not in order:
            continue
        if instance.cost(ring_links(order)) < np.inf:
            return order
    return None


@kernel
def _grow_ring(graph: Adjacency, first: int, second: int) -> Ints:
    """From the closed walk first-second-first on, replace links by paths through new nodes.

    A link without such a detour never gets one, so each is tried once. Returns the hubs in order.
    """
    n = len(graph.start) - 1
    following = np.full(n, -1, np.int64)  # the next hub; -1 for a node that is not on the ring
    following[first] = second
    following[second] = first
    size = 2
    came_from = np.empty(n, np.int64)
    queue = np.empty(n, np.int64)
    tails = np.empty(2 * n, np.int64)  # tails[tried:listed] begin the links still to try
    tails[0], tails[1] = first, second
    tried = 0
    listed = 2
    while tried < listed:
        checkpoint()
        tail = tails[tried]
        tried += 1
        head = following[tail]
        v = _detour(graph, following, tail, came_from, queue)
        if v < 0:
            continue
        while head != tail:  # splice the detour in, from its end back to `tail`
            following[v] = head
            tails[listed] = v
            listed += 1
            if v != tail:
                size += 1
            head = v
            v = came_from[v]
    order = np.full(size, first, np.int64)
    for place in range(1, size):
        order[place] = following[order[place - 1]]
    return order


@inner_kernel
def _detour(graph: Adjacency, following: Ints, tail: int, came_from: Ints, queue: Ints) -> int:
    """Breadth-first search from `tail` to the next hub, through nodes that are not on the ring.

    Returns the last of those nodes, from which `came_from` leads back, or -1 if there is no path.
    """
    came_from[:] = -1
    queue[0] = tail
    queued = 1
    visited = 0
    while visited < queued:
        v = queue[visited]
        visited += 1
        for slot in range(graph.start[v], graph.start[v + 1]):
            w = graph.neighbour[slot]
            if w == following[tail] and v != tail:
                return v
            if following[w] < 0 and came_from[w] < 0:
                came_from[w] = v
                queue[queued] = w
                queued += 1
    return -1
