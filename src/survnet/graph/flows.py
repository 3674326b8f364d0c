"""Maximum flows and minimum cuts (Dinic's algorithm) on a network that is built once."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints, adjacency
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import SATURATED

# Directions. `arc ^ direction` is the arc itself, or its reverse.
FORWARD = 0
BACKWARD = 1


class FlowNetwork(NamedTuple):
    """Edge e is arc 2e forwards and arc 2e + 1 backwards, so the reverse of arc a is a ^ 1.

    Attributes:
        start, arcs: The arcs that leave node v are arcs[start[v]:start[v + 1]].
        head: The node that each arc enters.
        capacity: Of each arc. It may change between flows.
        residual: What the last flow left of each capacity.
        level, cursor, queue: Work space, by node, so that a flow allocates nothing.
    """

    start: Ints
    arcs: Ints
    head: Ints
    capacity: Floats
    residual: Floats
    level: Ints
    cursor: Ints
    queue: Ints


@kernel
def flow_network(n: int, ends: Ints, forward: Floats, backward: Floats) -> FlowNetwork:
    """A network with a capacity for each direction of each edge."""
    head = np.empty(2 * len(ends), np.int64)
    capacity = np.empty(2 * len(ends))
    for e in range(len(ends)):
        head[2 * e] = ends[e, 1]
        capacity[2 * e] = forward[e]
        head[2 * e + 1] = ends[e, 0]
        capacity[2 * e + 1] = backward[e]

    graph = adjacency(n, ends)
    arcs = np.empty(len(head), np.int64)
    for slot in range(len(arcs)):
        e = graph.edge[slot]
        arcs[slot] = 2 * e if graph.neighbour[slot] == ends[e, 1] else 2 * e + 1

    level = np.empty(n, np.int64)
    cursor = np.empty(n, np.int64)
    queue = np.empty(n, np.int64)
    return FlowNetwork(graph.start, arcs, head, capacity, capacity.copy(), level, cursor, queue)


@inner_kernel
def max_flow(network: FlowNetwork, source: int, sink: int, limit: float) -> float:
    """The smaller of `limit` and the maximum flow. Below the limit, the cut sides can be read."""
    checkpoint()
    for arc in range(len(network.capacity)):
        network.residual[arc] = network.capacity[arc]
    return push_flow(network, source, sink, limit)


@inner_kernel
def push_flow(network: FlowNetwork, source: int, sink: int, limit: float) -> float:
    """Send up to `limit` more through the residual network, and return how much went.

    Each phase of Dinic (1970) finds the nodes' distances from the source, and then saturates paths
    that gain one level with each arc until none is left. Invariant: the arcs of v before
    cursor[v] are on no such path.
    """
    start, arcs, head, _, residual, level, cursor, queue = network
    path = queue  # free between two breadth-first searches
    sent = 0.0
    while sent < limit - SATURATED and _find_levels(network, source, sink, FORWARD):
        checkpoint()
        v = source
        depth = 0
        while sent < limit - SATURATED:
            if v == sink:  # augment
                amount = limit - sent
                for step in range(depth):
                    amount = min(amount, residual[path[step]])
                for step in range(depth):
                    residual[path[step]] -= amount
                    residual[path[step] ^ 1] += amount
                sent += amount
                v = source
                depth = 0
            elif cursor[v] < start[v + 1]:  # advance
                arc = arcs[cursor[v]]
                if residual[arc] > SATURATED and level[head[arc]] == level[v] + 1:
                    path[depth] = arc
                    depth += 1
                    v = head[arc]
                else:
                    cursor[v] += 1
            elif depth == 0:  # the flow is blocking
                break
            else:  # retreat from a dead end
                level[v] = -1
                depth -= 1
                v = head[path[depth] ^ 1]
    return sent


@kernel
def source_side(network: FlowNetwork, source: int) -> Bools:
    """After a maximum flow: the smallest source side of a minimum cut."""
    _find_levels(network, source, NO_NODE, FORWARD)
    return network.level >= 0


@kernel
def sink_side(network: FlowNetwork, sink: int) -> Bools:
    """After a maximum flow: the smallest sink side of a minimum cut."""
    _find_levels(network, sink, NO_NODE, BACKWARD)
    return network.level >= 0


@inner_kernel
def _find_levels(network: FlowNetwork, origin: int, goal: int, direction: int) -> bool:
    """Whether residual arcs lead from `origin` to `goal`, or BACKWARD from `goal` to `origin`.

    The breadth-first search stops at `goal`. It sets the level of each node that it reaches, and
    rewinds its cursor. Other nodes have level -1.
    """
    start, arcs, head, _, residual, level, cursor, queue = network
    level[:] = -1
    level[origin] = 0
    cursor[origin] = start[origin]
    queue[0] = origin
    queued = 1
    done = 0
    while done < queued:
        v = queue[done]
        done += 1
        for slot in range(start[v], start[v + 1]):
            arc = arcs[slot]
            w = head[arc]
            if level[w] < 0 and residual[arc ^ direction] > SATURATED:
                level[w] = level[v] + 1
                cursor[w] = start[w]
                queue[queued] = w
                queued += 1
                if w == goal:
                    return True
    return False


@kernel
def gomory_hu(n: int, ends: Ints, capacity: Floats) -> tuple[Ints, Floats]:
    """A cut tree rooted at node 0, by Gusfield (1990): each node's parent and cut value.

    The subtree below v is a minimum cut between v and its parent. The root's parent is -1.
    It takes n - 1 maximum flows, all in the graph itself.
    """
    network = flow_network(n, ends, capacity, capacity)
    parent = np.zeros(n, np.int64)
    parent[:1] = -1
    value = np.zeros(n)
    for v in range(1, n):
        old_parent = parent[v]
        flow = max_flow(network, v, old_parent, np.inf)
        side = source_side(network, v)
        value[v] = flow
        # Siblings on v's side of the cut become its children.
        for w in range(n):
            if w != v and side[w] and parent[w] == old_parent:
                parent[w] = v
        # If the grandparent is on that side too, v and its parent change places.
        grandparent = parent[old_parent]
        if grandparent >= 0 and side[grandparent]:
            parent[v] = grandparent
            value[v] = value[old_parent]
            parent[old_parent] = v
            value[old_parent] = flow
    return parent, value


@kernel
def min_cut(n: int, ends: Ints, capacity: Floats, limit: float) -> tuple[Bools, float]:
    """One side and the value of a minimum cut, or no side and `limit` if none is below that.

    Every cut separates node 0 from some node. Each of the n - 1 flows stops at the best value yet.
    """
    network = flow_network(n, ends, capacity, capacity)
    side = np.zeros(n, np.bool_)
    min_value = limit
    for v in range(1, n):
        flow = max_flow(network, v, 0, min_value)
        if flow < min_value - SATURATED:
            side = source_side(network, v)
            min_value = flow
    return side, min_value
