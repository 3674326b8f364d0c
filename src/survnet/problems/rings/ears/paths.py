"""The path that the pricing is at, and two tests of whether to go on with it."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints
from survnet.runtime.jit import inner_kernel
from survnet.tolerances import is_gain

LENGTH_CLASSES = 96  # of equal width, from 0 to K; a last one holds K itself


class EarGraph(NamedTuple):
    """The links that ears may use.

    Attributes:
        weight, length: Of the link between each two nodes, or inf.
        distance: A metric that is at most the length of any path, or inf beyond `limit` / 2.
    """

    links_at: Adjacency
    weight: Floats
    length: Floats
    distance: Floats
    limit: float
    root: int


class Path(NamedTuple):
    """A path from node[0], and room for the searches.

    Attributes:
        slot: In `links_at`, of the link from each of its nodes to the next.
        balance, length: Of its part up to each of its nodes.
        holds: Whether it holds each node, other than as node[0].
        visits: How often it has come into each set.
        lost_at_end: For each node, the prizes of the sets that hold it and not node[0].
        to_beat: For each node and class of lengths, the balance that a path there must beat.
        reached, queue, is_queued: Workspace, for `closes_a_ring` and the bounds of `tails`.
    """

    node: Ints
    slot: Ints
    balance: Floats
    length: Floats
    holds: Bools
    visits: Ints
    lost_at_end: Floats
    to_beat: Floats
    reached: Floats
    queue: Ints
    is_queued: Bools


@inner_kernel
def length_class(graph: EarGraph, length: float) -> int:
    return int(length * (LENGTH_CLASSES / graph.limit)) if graph.limit > 0 else 0


@inner_kernel
def is_dominated(graph: EarGraph, path: Path, depth: int, u: int) -> bool:
    """Whether a path that is no longer makes a better ear than node[:depth + 1] and then u does,
    however that goes on.

    One kind has the same nodes and less weight, by a 2-opt exchange or by moving one node. The
    other goes straight to u from an earlier inner node, with no greater balance. It has met only
    some of the same sets, so it has no less to gain, and no more to give back at its end.
    """
    weight, length, node = graph.weight, graph.length, path.node
    v = node[depth]
    for place in range(depth - 1, 0, -1):
        a, b, c = node[place - 1], node[place], node[place + 1]
        if (
            path.balance[place] + weight[u, b] <= path.balance[depth] + weight[u, v]
            and path.length[place] + length[u, b] <= path.length[depth] + length[u, v]
            and u != node[0]
        ):
            return True
        old = weight[a, b] + weight[u, v]
        if (
            is_gain(old - weight[v, a] - weight[u, b], old)
            and length[v, a] + length[u, b] <= length[a, b] + length[u, v]
        ):
            return True
        if place + 1 < depth and (
            _moving_gains(graph, a, b, c, v, u)  # b to between v and u
            or _moving_gains(graph, node[depth - 1], v, u, a, b)  # v to between a and b
        ):
            return True
    return False


@inner_kernel
def _moving_gains(graph: EarGraph, a: int, b: int, c: int, i: int, j: int) -> bool:
    """Whether a-c and i-b-j weigh less than a-b-c and i-j, and are no longer."""
    weight, length = graph.weight, graph.length
    old = weight[b, a] + weight[b, c] + weight[i, j]
    if not is_gain(old - weight[a, c] - weight[b, i] - weight[b, j], old):
        return False
    old = length[b, a] + length[b, c] + length[i, j]
    return bool(length[a, c] + length[b, i] + length[b, j] <= old)


@inner_kernel
def closes_a_ring(graph: EarGraph, path: Path, end: int, ear_length: float) -> bool:
    """Whether a way back from the path's end, past its inner nodes, makes a short ring.

    A label-correcting search. The queue is circular, with n + 1 places.
    """
    start = path.node[0]
    if end == start or ear_length + graph.length[end, start] <= graph.limit:
        return True
    first_slot, neighbour, _ = graph.links_at
    reached, queue, is_queued = path.reached, path.queue, path.is_queued
    reached[:] = np.inf
    is_queued[:] = False
    reached[end] = ear_length
    queue[0] = end
    head, tail = 0, 1
    while head != tail:
        v = queue[head]
        head = (head + 1) % len(queue)
        is_queued[v] = False
        for slot in range(first_slot[v], first_slot[v + 1]):
            u = neighbour[slot]
            farther = reached[v] + graph.length[v, u]
            if path.holds[u] or farther + graph.distance[start, u] > graph.limit:
                continue
            if u == start:
                return True
            if farther < reached[u]:
                reached[u] = farther
                if not is_queued[u]:
                    is_queued[u] = True
                    queue[tail] = u
                    tail = (tail + 1) % len(queue)
    return False
