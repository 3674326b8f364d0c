"""Joining inequalities: without any node z, the ears still join the parts of a partition of V - z.

    Σ (number of parts that P meets - 1) y_P ≥ p - 1

A design is connected without z, and the links of an ear that meets q parts lower the number of
components among the parts by at most q - 1. The paper's node-partition inequality counts links
instead, so a ring that joins two parts counts twice there.
"""

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import Floats, Ints, find_set
from survnet.graph.flows import FlowNetwork, flow_network, push_flow
from survnet.problems.rings.ears.columns import END, Ears, last_place
from survnet.runtime.jit import inner_kernel, kernel

Partitions = NDArray[np.int16]
"""Each row gives every node's part, from 0 to p - 1, and has FAILED for z."""

FAILED = -1
PART_PENALTY = 0.02  # each part slows the pricing, so it has to add this much to the violation


@kernel
def joining(ears: Ears, partitions: Partitions) -> Floats:
    """Entry [i, k] is the coefficient of ear k for partition i."""
    coefficients = np.empty((len(partitions), len(ears)))
    met_by = np.empty(partitions.shape[1], np.int64)  # the last ear that met each part
    for i in range(len(partitions)):
        met_by[:] = -1
        for k in range(len(ears)):
            count = 0
            for v in ears[k]:
                if v == END:
                    break
                part = partitions[i, v]
                if part != FAILED:
                    count += 1 if met_by[part] != k else 0
                    met_by[part] = k
            coefficients[i, k] = count - 1
    return coefficients


@kernel
def weakest_partitions(n: int, ears: Ears, y: Floats, failing: Ints) -> Partitions:
    """For each z in `failing`, the partition whose inequality is most violated.

    This is the greedy algorithm for a Dilworth truncation. Each ear P has room for y_P of flow
    from its nodes. In turn each node sends all that it can, and then takes one unit back. The
    nodes whose flow blocked it are in its part.
    """
    sink = n + len(ears)
    ends = np.empty((ears.size + len(ears), 2), np.int64)
    capacity = np.full(len(ends), np.inf)
    count = 0
    for k in range(len(ears)):
        last = last_place(ears[k])
        for place in range(last if ears[k, last] == ears[k, 0] else last + 1):
            ends[count, 0], ends[count, 1] = ears[k, place], n + k
            count += 1
        ends[count, 0], ends[count, 1] = n + k, sink
        capacity[count] = y[k]
        count += 1
    network = flow_network(sink + 1, ends[:count], capacity, np.zeros(count))

    partitions = np.full((len(failing), n), FAILED, np.int16)
    for i, z in enumerate(failing):
        for arc in range(len(network.capacity)):
            network.residual[arc] = network.capacity[arc]
        parent = np.arange(n)
        for v in range(n):
            if v != z:
                push_flow(network, v, sink, np.inf)
                for u in range(v):
                    if network.level[u] >= 0:  # the last search of the flow came to u
                        parent[find_set(parent, u)] = v
                _take_back(network, v, 1 - PART_PENALTY)
        part_count = 0
        for v in range(n - 1, -1, -1):  # a part's representative is its last node
            if parent[v] != v:
                partitions[i, v] = partitions[i, parent[v]]
            elif v != z:
                partitions[i, v] = part_count
                part_count += 1
    return partitions


@inner_kernel
def _take_back(network: FlowNetwork, v: int, amount: float) -> None:
    """Undo so much of the flow from node v, or all of it. An ear's last arc goes to the sink."""
    start, arcs, head, _, residual, _, _, _ = network
    for to_ear in arcs[start[v] : start[v + 1]]:
        to_sink = arcs[start[head[to_ear] + 1] - 1]
        undone = min(amount, residual[to_ear ^ 1])
        residual[to_ear ^ 1] -= undone
        residual[to_sink] += undone
        residual[to_sink ^ 1] -= undone
        amount -= undone
