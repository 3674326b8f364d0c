"""Node sets whose weight is smallest beside the links inside them."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.flows import FlowNetwork, flow_network, max_flow, source_side
from survnet.runtime.jit import kernel

FORCED = 1e9


def closure_network(ends: Ints, x: Floats, weight: Floats) -> FlowNetwork:
    """A network whose cuts measure weight(S) - x(E(S)), up to a constant.

    Edge 2v leads from the source, node n, to v, and edge 2v + 1 from v to the sink, node n + 1.
    """
    n, nodes = len(weight), np.arange(len(weight))
    excess = weight - np.bincount(ends.ravel(), np.repeat(x, 2), n) / 2
    outer = np.c_[np.full(n, n), nodes, nodes, np.full(n, n + 1)].reshape(-1, 2)
    forward = np.r_[np.c_[(-excess).clip(0), excess.clip(0)].ravel(), x / 2]
    return flow_network(n + 2, np.vstack([outer, ends]), forward, np.r_[np.zeros(2 * n), x / 2])


@kernel
def lightest_set(network: FlowNetwork, inside: Ints, outside: Ints) -> Bools:
    """The smallest S of least weight(S) - x(E(S)) that holds `inside` and avoids `outside`."""
    n, saved = len(network.level) - 2, network.capacity.copy()
    for v in inside:
        network.capacity[4 * v] = FORCED
    for v in outside:
        network.capacity[4 * v + 2] = FORCED
    max_flow(network, n, n + 1, np.inf)
    for arc in range(4 * n):
        network.capacity[arc] = saved[arc]
    return source_side(network, n)[:n]
