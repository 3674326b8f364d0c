"""Maximum flows and minimum cuts (Dinic's algorithm) on a network that is built once."""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, adjacency
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel

SATURATED = 1e-10


class FlowNetwork(NamedTuple):
    """Edge e is arc 2e forwards and arc 2e + 1 backwards. `capacity` may change between flows."""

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
    graph = adjacency(n, ends)
    head = np.empty(2 * len(ends), np.int64)
    capacity = np.empty(2 * len(ends))
    for e in range(len(ends)):
        head[2 * e], head[2 * e + 1] = ends[e, 1], ends[e, 0]
        capacity[2 * e], capacity[2 * e + 1] = forward[e], backward[e]
    arcs = np.empty(len(head), np.int64)
    for slot in range(len(arcs)):
        e = graph.edge[slot]
        arcs[slot] = 2 * e + (ends[e, 1] != graph.neighbour[slot])
    level, cursor, queue = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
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
    """Send up to `limit` more through the residual network, and return how much went."""
    start, arcs, head, _, residual, level, cursor, path = network
    sent = 0.0
    while sent < limit - SATURATED and _layer(network, source, sink, 0):
        checkpoint()
        v, depth = source, 0
        while sent < limit - SATURATED:
            if v == sink:
                amount = limit - sent
                for step in range(depth):
                    amount = min(amount, residual[path[step]])
                for step in range(depth):
                    residual[path[step]] -= amount
                    residual[path[step] ^ 1] += amount
                sent += amount
                v, depth = source, 0
            elif cursor[v] < start[v + 1]:
                arc = arcs[cursor[v]]
                if residual[arc] > SATURATED and level[head[arc]] == level[v] + 1:
                    path[depth] = arc
                    v, depth = head[arc], depth + 1
                else:
                    cursor[v] += 1
            elif depth == 0:
                break
            else:
                level[v] = -1
                depth -= 1
                v = head[path[depth] ^ 1]
    return sent


@kernel
def source_side(network: FlowNetwork, source: int) -> Bools:
    """After a maximum flow: the smallest source side of a minimum cut."""
    _layer(network, source, -1, 0)
    return network.level >= 0


@kernel
def sink_side(network: FlowNetwork, sink: int) -> Bools:
    """After a maximum flow: the smallest sink side of a minimum cut."""
    _layer(network, sink, -1, 1)
    return network.level >= 0


@inner_kernel
def _layer(network: FlowNetwork, origin: int, goal: int, reverse: int) -> bool:
    """Breadth-first levels over residual arcs, stopping once `goal` has one."""
    start, arcs, head, _, residual, level, cursor, queue = network
    level[:] = -1
    level[origin], cursor[origin], queue[0] = 0, start[origin], origin
    done, queued = 0, 1
    while done < queued:
        v = queue[done]
        done += 1
        for slot in range(start[v], start[v + 1]):
            w = head[arcs[slot]]
            if level[w] < 0 and residual[arcs[slot] ^ reverse] > SATURATED:
                level[w], cursor[w], queue[queued] = level[v] + 1, start[w], w
                queued += 1
                if w == goal:
                    return True
    return False


@kernel
def gomory_hu(n: int, ends: Ints, capacity: Floats) -> tuple[Ints, Floats]:
    """A cut tree rooted at node 0, by Gusfield's method: each node's parent and cut value.

    The subtree below v is a minimum cut between v and its parent. The root's parent is -1.
    """
    network = flow_network(n, ends, capacity, capacity)
    parent = np.zeros(n, np.int64)
    value = np.zeros(n)
    parent[:1] = -1
    for v in range(1, n):
        above = parent[v]
        flow = max_flow(network, v, above, np.inf)
        side = source_side(network, v)
        value[v] = flow
        for w in range(n):
            if w != v and side[w] and parent[w] == above:
                parent[w] = v
        if parent[above] >= 0 and side[parent[above]]:
            parent[v], parent[above] = parent[above], v
            value[v], value[above] = value[above], flow
    return parent, value


@kernel
def min_cut(n: int, ends: Ints, capacity: Floats, limit: float) -> tuple[Bools, float]:
    """One side and the value of a minimum cut, or no side and `limit` if none is below that."""
    network = flow_network(n, ends, capacity, capacity)
    side = np.zeros(n, np.bool_)
    for v in range(1, n):
        flow = max_flow(network, v, 0, limit)
        if flow < limit - SATURATED:
            side, limit = source_side(network, v), flow
    return side, limit
