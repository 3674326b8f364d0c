"""The flows that find violated assignment cuts. `assignment_rows` states (A1) and (A2)."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints
from survnet.graph.flows import FlowNetwork, flow_network
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import SATURATED

UNSEEN = -2  # marks of a breadth-first search, beside the arc by which it reached a node
ORIGIN = -1


class Support(NamedTuple):
    """The positive part of a point.

    Attributes:
        links, x: The links and their values.
        start, hubs, y: Node i is served by hubs[start[i]:start[i + 1]], in these shares. Its h_i
            is the share y_ii.
    """

    links: Ints
    x: Floats
    start: Ints
    hubs: Ints
    y: Floats


@kernel
def violated_sets(
    support: Support, pairs: Ints, u: int, min_violation: float
) -> tuple[Bools, Floats]:
    """For each pair (i, r), the smallest S whose cut is most violated, and the violation.

    The cut is (A1), with two paths, if u is NO_NODE, and else (A2), with one. A violation of up to
    `min_violation` is reported as zero, with an empty S.

    Each node j of G − u gets the excess paths · (y_ij − y_rj), which is sent to the nodes with a
    deficit within the capacities x. By the max-flow min-cut theorem, what cannot be sent is

        max over S of  paths · (y_i(S) − y_r(S)) − x(δ(S) in G − u),

    and the nodes that it can still reach are the smallest such S. The flow of one pair is a warm
    start for the next, so little has to be sent if consecutive pairs are close to each other.
    """
    n = len(support.start) - 1
    paths = 2.0 if u == NO_NODE else 1.0
    capacity = support.x.copy()
    for link in range(len(capacity)):
        if support.links[link, 0] == u or support.links[link, 1] == u:
            capacity[link] = 0.0
    network = flow_network(n, support.links, capacity, capacity)
    for v in range(n):
        network.level[v] = UNSEEN
    excess = np.zeros(n)
    sides = np.zeros((len(pairs), n), np.bool_)
    violation = np.zeros(len(pairs))
    for pair in range(len(pairs)):
        checkpoint()
        i, r = pairs[pair, 0], pairs[pair, 1]
        _supply(support, i, u, paths, excess)
        r_on_u = _supply(support, r, u, -paths, excess)
        unsent, reached = _send(network, excess, r_on_u + min_violation)
        if reached > 0:
            violation[pair] = unsent - r_on_u
            for place in range(reached):
                sides[pair, network.queue[place]] = True
        _supply(support, i, u, -paths, excess)
        _supply(support, r, u, paths, excess)
    return sides, violation


@inner_kernel
def _supply(support: Support, i: int, u: int, amount: float, excess: Floats) -> float:
    """Add amount · y_ij to the excess of each j but u, and return y_iu."""
    on_u = 0.0
    for arc in range(support.start[i], support.start[i + 1]):
        if support.hubs[arc] == u:
            on_u = support.y[arc]
        else:
            excess[support.hubs[arc]] += amount * support.y[arc]
    return on_u


@inner_kernel
def _send(network: FlowNetwork, excess: Floats, tolerance: float) -> tuple[float, int]:
    """Send excess to deficits, until no more than `tolerance` is left or none can be sent.

    Returns what is left and, in the second case, how many nodes it reaches. They lead the queue.
    """
    start, arcs, head, _, residual, reached_by, _, queue = network
    while True:
        left = 0.0
        queued = 0
        for v in range(len(excess)):
            if excess[v] > SATURATED:
                left += excess[v]
                queue[queued] = v
                queued += 1
        if left <= tolerance:
            return left, 0
        for place in range(queued):
            reached_by[queue[place]] = ORIGIN

        # After the first deficit, the search scans as many nodes again, as others are often near.
        first_found = 0
        done = 0
        while done < queued and (first_found == 0 or done < 2 * first_found):
            v = queue[done]
            done += 1
            for slot in range(start[v], start[v + 1]):
                arc = arcs[slot]
                w = head[arc]
                if reached_by[w] == UNSEEN and residual[arc] > SATURATED:
                    reached_by[w] = arc
                    queue[queued] = w
                    queued += 1
                    if excess[w] < -SATURATED:
                        _augment(network, excess, w)
                        if first_found == 0:
                            first_found = queued
        for place in range(queued):
            reached_by[queue[place]] = UNSEEN
        if first_found == 0:
            return left, queued


@inner_kernel
def _augment(network: FlowNetwork, excess: Floats, end: int) -> None:
    """Send what fits along the search's path to the deficit at `end`."""
    _, _, head, _, residual, reached_by, _, _ = network
    amount = -excess[end]
    v = end
    while reached_by[v] != ORIGIN:
        amount = min(amount, residual[reached_by[v]])
        v = head[reached_by[v] ^ 1]
    amount = min(amount, excess[v])
    if amount <= 0:
        return
    excess[v] -= amount
    excess[end] += amount
    v = end
    while reached_by[v] != ORIGIN:
        residual[reached_by[v]] -= amount
        residual[reached_by[v] ^ 1] += amount
        v = head[reached_by[v] ^ 1]
