"""Separation of subtour elimination constraints x(E(S)) ≤ weight(S) - c, by minimum cuts."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.flows import FlowNetwork, flow_network, max_flow, source_side
from survnet.runtime.jit import kernel

FORCED = 1e9  # a capacity that no minimum cut contains: weights and x are about 1


def subtour_network(ends: Ints, x: Floats, weight: Floats) -> FlowNetwork:
    """A network whose cuts measure weight(S) - x(E(S)), up to a constant.

    As in Padberg and Wolsey (1983), with excess(v) = weight(v) - x(δ(v)) / 2,

        weight(S) - x(E(S)) = excess(S) + x(δ(S)) / 2.

    S is the source's side. Edge 2v leads from the source, node n, to v, and is cut if a node of
    negative excess is left out. Edge 2v + 1 leads from v to the sink, node n + 1, and is cut if a
    node of positive excess is taken. The graph's own edges follow.
    """
    n = len(weight)
    source, sink = n, n + 1
    nodes = np.arange(n)
    degree = np.bincount(ends.ravel(), np.repeat(x, 2), n)
    excess = weight - degree / 2

    terminal_ends = np.empty((2 * n, 2), np.int64)
    terminal_ends[0::2] = np.column_stack([np.full(n, source), nodes])
    terminal_ends[1::2] = np.column_stack([nodes, np.full(n, sink)])
    terminal_capacity = np.empty(2 * n)
    terminal_capacity[0::2] = np.maximum(-excess, 0)
    terminal_capacity[1::2] = np.maximum(excess, 0)

    forward = np.concatenate([terminal_capacity, x / 2])
    backward = np.concatenate([np.zeros(2 * n), x / 2])
    return flow_network(n + 2, np.vstack([terminal_ends, ends]), forward, backward)


@kernel
def min_slack_set(network: FlowNetwork, inside: Ints, outside: Ints) -> Bools:
    """The smallest S that minimises weight(S) - x(E(S)), contains `inside` and avoids `outside`.

    It takes one minimum cut in a `subtour_network`, whose capacities are left as they were.
    """
    n = len(network.level) - 2
    source, sink = n, n + 1
    saved_capacity = network.capacity.copy()
    for v in inside:
        network.capacity[4 * v] = FORCED  # edge 2v forwards: from the source
    for v in outside:
        network.capacity[4 * v + 2] = FORCED  # edge 2v + 1 forwards: to the sink
    max_flow(network, source, sink, np.inf)
    for arc in range(4 * n):
        network.capacity[arc] = saved_capacity[arc]
    return source_side(network, source)[:n]
