"""Partitions of a set, and the most violated inequality x(δ(P)) ≥ |P| - 1 (Barahona 1992)."""

from functools import cache

import numpy as np

from survnet.graph.arrays import NO_NODE, Floats, Ints, components
from survnet.graph.flows import flow_network, max_flow, source_side
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import CONTRACTION


@cache
def all_partitions(count: int) -> Ints:
    """Each row gives every element's part. The first row has only one part.

    >>> all_partitions(3).tolist()
    [[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1], [0, 1, 2]]
    """
    partitions: list[list[int]] = [[]]
    for _ in range(count):
        extended = []
        for partition in partitions:
            # The next element joins one of the parts, or opens a new one.
            part_count = len(set(partition))
            for part in range(part_count + 1):
                extended.append([*partition, part])
        partitions = extended
    return np.array(partitions, np.int64)


@kernel
def most_violated_partition(n: int, ends: Ints, weight: Floats) -> tuple[Ints, float]:
    """The partition with the largest |P| - 1 - x(δ(P)): each node's part, and that violation.

    Exact. Nodes are added one at a time, as in Baïou, Barahona and Mahjoub (2000). Invariant:
    `part` is a best partition of the nodes added so far. The new node merges with the set W of
    parts that minimises

        |W| - x(E(W)) = excess(W) + x(δ(W)) / 2,  where excess(v) = 1 - x(δ(v)) / 2,

    and one minimum cut finds W.
    """
    # Merging across an edge of weight 1 never lowers the violation, so those are contracted.
    contracted = components(n, ends[weight >= 1 - CONTRACTION], NO_NODE)
    contracted_count = contracted.max() + 1 if n else 0
    part = contracted.copy()

    network_ends = np.empty((len(ends) + contracted_count, 2), np.int64)
    forward = np.empty(len(network_ends))
    backward = np.empty(len(network_ends))
    for new in range(1, contracted_count):
        # The network's nodes are the parts so far, `new` as the source, and a sink.
        sink = new + 1
        excess = np.ones(new + 1)
        size = 0
        for e in range(len(ends)):
            u, v = ends[e, 0], ends[e, 1]
            if part[u] != part[v] and max(contracted[u], contracted[v]) <= new:
                network_ends[size, 0] = part[u]
                network_ends[size, 1] = part[v]
                forward[size] = backward[size] = weight[e] / 2
                size += 1
                excess[part[u]] -= weight[e] / 2
                excess[part[v]] -= weight[e] / 2
        for old in range(new):
            if excess[old] > 0:  # paid if it is in W
                network_ends[size, 0] = old
                network_ends[size, 1] = sink
            else:  # lost if it is not
                network_ends[size, 0] = new
                network_ends[size, 1] = old
            forward[size] = abs(excess[old])
            backward[size] = 0.0
            size += 1
        network = flow_network(new + 2, network_ends[:size], forward, backward)
        max_flow(network, new, sink, np.inf)
        merges = source_side(network, new)
        for v in range(n):
            if part[v] < new and merges[part[v]]:
                part[v] = new

    part_count = _renumber(part, np.full(contracted_count, -1, np.int64))
    violation = part_count - 1.0
    for e in range(len(ends)):
        if part[ends[e, 0]] != part[ends[e, 1]]:
            violation -= weight[e]
    return part, violation


@inner_kernel
def _renumber(part: Ints, new_number: Ints) -> int:
    """Number the parts 0, 1, ... in place, and count them. `new_number` starts as all -1."""
    count = 0
    for v in range(len(part)):
        if new_number[part[v]] < 0:
            new_number[part[v]] = count
            count += 1
        part[v] = new_number[part[v]]
    return count
