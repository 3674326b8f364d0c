"""Backbones without any search, in about the time of a few passes over the cost matrices."""

import numpy as np

from survnet.graph.arrays import Adjacency, Ints, adjacency
from survnet.graph.certificates import cheapest_at_nodes, sparse_certificate
from survnet.problems.star.instance import StarInstance
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel

NEIGHBOURS = 8  # detours use this many of each node's cheapest links
STARTS = 20  # a ring that walls in some node is grown again from another link


def ring_links(order: Ints) -> Ints:
    """The links of the ring that visits the hubs in this order."""
    return np.c_[order, np.roll(order, 1)]


def ring_by_insertion(instance: StarInstance) -> Ints | None:
    """From a cheap triangle on, insert each node that saves more on access links than it costs.

    It always gives a ring on a complete graph. On others, it may miss a link or leave a node out.
    """
    link, hub, first = instance.link, instance.hub, instance.depot
    if first is None:
        first = int((hub + link.min(axis=1)).argmin())
    order = np.r_[first, np.argsort(link[first] + hub, kind="stable")[:2]]
    gaps = link[order, np.roll(order, -1)]  # gaps[k] is the cost of the link after order[k]
    if np.isinf(gaps).any():
        return None
    paid = instance.access[:, order].min(axis=1)  # by each terminal for its access link
    paid[order] = 0
    # In random order, the first hubs spread over the whole network.
    for v in np.random.default_rng(0).permutation(np.setdiff1d(np.arange(instance.n), order)):
        checkpoint()
        to_hubs = link[v, order]
        to_next = np.concatenate([to_hubs[1:], to_hubs[:1]])
        extra = to_hubs + to_next - gaps
        k = extra.argmin()
        if extra[k] == np.inf:
            continue
        offered = instance.access[:, v]
        nearer = np.flatnonzero(offered < paid)
        if extra[k] + hub[v] < paid[v] + (paid[nearer] - offered[nearer]).sum():
            order = np.concatenate([order[: k + 1], [v], order[k + 1 :]])
            gaps = np.concatenate([gaps[:k], [to_hubs[k], to_next[k]], gaps[k + 1 :]])
            paid[nearer], paid[v] = offered[nearer], 0
    return order if np.isfinite(paid).all() else None


def thinned(instance: StarInstance, block: Ints) -> Ints:
    """Fewer than two cheap links for each node of a block, which are a block on the same nodes."""
    return block[sparse_certificate(instance.n, block, instance.link[*block.T])]


def ring_by_detours(instance: StarInstance, block: Ints) -> Ints | None:
    """A ring through most nodes of a block, for sparse graphs. None does not prove there is none.

    Whether some ring reaches every node is as hard to decide as whether there is a Hamilton cycle.
    """
    n, cost = instance.n, instance.link[*block.T]
    near = sparse_certificate(n, block, cost) | cheapest_at_nodes(n, block, cost, NEIGHBOURS)
    links = block[near][np.argsort(cost[near], kind="stable")]
    graph, depot = adjacency(n, links), instance.depot
    shuffled = np.random.default_rng(0).permutation(links)
    at_depot = shuffled[(shuffled == depot).any(axis=1)]
    for a, b in np.vstack([at_depot[:2], shuffled[:STARTS]]):
        order = _grow_ring(graph, a, b)
        if (depot is None or depot in order) and instance.cost(ring_links(order)) < np.inf:
            return order
    return None


@kernel
def _grow_ring(graph: Adjacency, a: int, b: int) -> Ints:
    """From the walk a-b-a on, replace links by paths through new nodes, until none can be."""
    n = len(graph.start) - 1
    following = np.full(n, -1, np.int64)  # -1: not on the ring
    following[a], following[b] = b, a
    came_from, queue = np.empty(n, np.int64), np.empty(n, np.int64)
    # A link without a detour never gets one, so each is tried once: the link after untried[k].
    untried = np.empty(2 * n, np.int64)
    untried[0], untried[1] = a, b
    tried, count, size = 0, 2, 2
    while tried < count:
        checkpoint()
        tail = untried[tried]
        tried += 1
        head = following[tail]
        v = _detour(graph, following, tail, came_from, queue)
        if v < 0:
            continue
        while head != tail:
            following[v], untried[count] = head, v
            count += 1
            size += v != tail
            head, v = v, came_from[v]
    order = np.full(size, a, np.int64)
    for k in range(1, size):
        order[k] = following[order[k - 1]]
    return order


@inner_kernel
def _detour(graph: Adjacency, following: Ints, tail: int, came_from: Ints, queue: Ints) -> int:
    """The last new node on a path with the fewest links from `tail` to the next hub, or -1."""
    came_from[:] = -1
    queue[0] = tail
    done, queued = 0, 1
    while done < queued:
        v = queue[done]
        done += 1
        for slot in range(graph.start[v], graph.start[v + 1]):
            w = graph.neighbour[slot]
            if w == following[tail] and v != tail:
                return v
            if following[w] < 0 and came_from[w] < 0:
                came_from[w], queue[queued] = v, w
                queued += 1
    return -1
