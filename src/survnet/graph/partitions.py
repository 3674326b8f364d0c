"""Partitions of a set, and the most violated inequality x(δ(P)) >= |P| - 1 (Barahona 1992)."""

from functools import cache

import numpy as np

from survnet.graph.arrays import Floats, Ints, components
from survnet.graph.flows import flow_network, max_flow, source_side
from survnet.runtime.jit import kernel

WHOLE = 1 - 1e-9


@cache
def all_partitions(count: int) -> Ints:
    """Each row gives every element's part. The first row has only one part."""
    labels = [[0] * min(count, 1)]
    for _ in range(count - 1):
        labels = [[*start, part] for start in labels for part in range(max(start) + 2)]
    return np.array(labels, np.int64)


@kernel
def weakest_partition(n: int, ends: Ints, weight: Floats) -> tuple[Ints, float]:
    """The partition with the largest |P| - 1 - x(δ(P)): each node's part, and that violation.

    Nodes are added one at a time, as in Baïou, Barahona and Mahjoub (2000): the new node merges
    with some parts of the best partition so far, and one minimum cut says which.
    """
    # Merging across a whole edge never lowers the violation.
    part = components(n, ends[weight >= WHOLE], -1)
    count = part.max() + 1 if n else 0
    first = part.copy()
    arcs = np.empty((len(ends) + count, 2), np.int64)
    forward, backward = np.empty(len(arcs)), np.empty(len(arcs))
    for new in range(1, count):
        # Minimise |W| - x(E(W)) = sum(1 - degree / 2) + x(δ(W)) / 2 over the W that hold `new`.
        excess, size = np.ones(new + 1), 0
        for e in range(len(ends)):
            a, b = part[ends[e, 0]], part[ends[e, 1]]
            if a != b and max(first[ends[e, 0]], first[ends[e, 1]]) <= new:
                arcs[size, 0], arcs[size, 1] = a, b
                forward[size] = backward[size] = weight[e] / 2
                excess[a] -= weight[e] / 2
                excess[b] -= weight[e] / 2
                size += 1
        for v in range(new):
            arcs[size, 0], arcs[size, 1] = (v, new + 1) if excess[v] > 0 else (new, v)
            forward[size], backward[size] = abs(excess[v]), 0.0
            size += 1
        network = flow_network(new + 2, arcs[:size], forward, backward)
        max_flow(network, new, new + 1, np.inf)
        merged = source_side(network, new)
        for v in range(n):
            if part[v] < new and merged[part[v]]:
                part[v] = new
    number = np.full(count, -1, np.int64)
    parts = 0
    for v in range(n):
        if number[part[v]] < 0:
            number[part[v]] = parts
            parts += 1
        part[v] = number[part[v]]
    violation = parts - 1.0
    for e in range(len(ends)):
        if part[ends[e, 0]] != part[ends[e, 1]]:
            violation -= weight[e]
    return part, violation
