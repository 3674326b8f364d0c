"""Classes of nodes that no small cut separates, by flows that stay near an edge.

Contracting them keeps every cut below the limit, and often leaves only a few nodes for the maximum
flows of a Gomory-Hu tree.
"""

import numpy as np

from survnet.graph.arrays import NO_NODE, Floats, Ints, components, find_set
from survnet.graph.flows import FlowNetwork, flow_network
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import SATURATED

MAX_PATHS = 12  # of one flow; an edge whose flow needs more is not contracted
UNSEEN = -1


@kernel
def inseparable_classes(n: int, ends: Ints, x: Floats, limit: float) -> Ints:
    """Number the nodes so that x(δ(S)) ≥ limit for each S that splits the nodes of one number.

    Two classes are joined if a flow of `limit` leads from a node of one to the nodes of the other.

    >>> triangle_and_tail = np.array([[0, 1], [1, 2], [2, 0], [2, 3]])
    >>> inseparable_classes(4, triangle_and_tail, np.ones(4), 1.9).tolist()
    [0, 0, 0, 1]
    """
    network = flow_network(n, ends, x, x)
    network.level[:] = UNSEEN
    parent = np.arange(n)
    size = np.ones(n, np.int64)
    is_contracted = np.zeros(len(ends), np.bool_)
    used_arcs = np.empty(MAX_PATHS * n, np.int64)
    for e in range(len(ends)):
        checkpoint()
        source, sink = ends[e, 0], ends[e, 1]
        small, large = find_set(parent, source), find_set(parent, sink)
        if size[small] > size[large]:
            source, small, large = sink, large, small
        if small != large and _has_flow(network, parent, source, large, limit, used_arcs):
            parent[small] = large
            size[large] += size[small]
            is_contracted[e] = True
    return components(n, ends[is_contracted], NO_NODE)


@inner_kernel
def _has_flow(
    network: FlowNetwork, parent: Ints, source: int, sinks: int, missing: float, used_arcs: Ints
) -> bool:
    """Whether a few shortest paths carry `missing` to the class `sinks`. The flow is undone."""
    head, residual, arc_into = network.head, network.residual, network.cursor
    used = 0
    for _ in range(MAX_PATHS):
        sink = _nearest_sink(network, parent, source, sinks)
        if sink == NO_NODE:
            break
        first = used
        amount = missing
        while sink != source:
            arc = used_arcs[used] = arc_into[sink]
            used += 1
            amount = min(amount, residual[arc])
            sink = head[arc ^ 1]
        for arc in used_arcs[first:used]:
            residual[arc] -= amount
            residual[arc ^ 1] += amount
        missing -= amount
        if missing <= 0:
            break
    for arc in used_arcs[:used]:
        residual[arc] = residual[arc ^ 1] = network.capacity[arc]
    return missing <= 0


@inner_kernel
def _nearest_sink(network: FlowNetwork, parent: Ints, source: int, sinks: int) -> int:
    """A breadth-first search of the residual network. `cursor` gets the arc into each node."""
    start, arcs, head, _, residual, level, arc_into, queue = network
    queue[0] = source
    level[source] = 0
    queued, done, sink = 1, 0, NO_NODE
    while done < queued and sink == NO_NODE:
        v = queue[done]
        done += 1
        for arc in arcs[start[v] : start[v + 1]]:
            w = head[arc]
            if level[w] == UNSEEN and residual[arc] > SATURATED:
                level[w] = 0
                arc_into[w] = arc
                queue[queued] = w
                queued += 1
                if find_set(parent, w) == sinks:
                    sink = w
    for v in queue[:queued]:
        level[v] = UNSEEN
    return sink
