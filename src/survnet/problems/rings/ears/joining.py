"""Joining inequalities: a component that hangs on a node needs a second connection.

Let W range over the p parts of a partition of the nodes. Contract each part, and join each ring
component to the parts that it meets. A component has the part of the node that it hangs on from the
start, and its first ear with a node in any other part enters that part. So the *surplus*

    s = Σ_W y(ears that enter W) - (p - 1)

is at least the number of independent cycles in that bipartite graph, which is connected.

(a) For a partition of V - z:  s ≥ y(closed ears at z). The graph is still connected, as z is no cut
    vertex, but a component that hangs on z has to enter all of its parts.

(b) For a partition of V, in which v and each node of a set Z ⊆ V - r - v are parts of their own:
    s ≥ y(ears that are closed at a node of Z, and have the inner node v). Each such ear gives the
    graph one edge that it can do without. For the first component that holds v, this is the edge to
    the node that it hangs on, which is no cut vertex. For the others, which descend from that
    component, it is the edge to v.

Both say the same of one closed ear. But (b) also adds up the ears that a fractional point hangs on
different nodes.
"""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.rings.ears.columns import END, Ears, closed_values, is_closed
from survnet.problems.rings.ears.entering import Hypergraph, grow_set, hypergraph
from survnet.problems.rings.ears.rows import ANY_NODE, NO_PART, EarRows, Parts
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION

MIN_CLOSED = 0.03  # a node is tried as z, or in Z, if closed ears of more weight hang on it
NEAR_NODES = 150  # in a larger network, the nodes far from z or v are in one part


def joining_candidates(n: int, m: int, root: int, ears: Ears, y: Floats) -> EarRows:
    """Inequalities (a) and (b) for the point's closed ears, with partitions of low surplus."""
    single = np.eye(n, dtype=bool)
    failed = single[closed_values(ears, y, n) - single[root] > MIN_CLOSED]
    through, closing_nodes = _closed_through_nodes(n, root, ears, y)
    alone = np.concatenate((failed, closing_nodes | single[through]))
    left_out = np.concatenate((failed, np.zeros_like(closing_nodes)))
    parts = _weak_partitions(root, ears, y, alone, left_out, min(NEAR_NODES, n))
    return EarRows(
        parts=parts,
        closing=-np.concatenate((failed, closing_nodes)).astype(np.int8),
        through=np.concatenate((np.full(len(failed), ANY_NODE), through)),
        on_links=np.empty((0, m)),
        sides=parts.max(axis=1).astype(float),
    )


def _closed_through_nodes(n: int, root: int, ears: Ears, y: Floats) -> tuple[Ints, Bools]:
    """The v and Z of (b). Of the nodes with the same Z, it takes the one with the most weight."""
    is_counted = is_closed(ears) & (ears[:, 0] != root)
    ear, place = np.nonzero(is_counted[:, None] & (ears != END) & (ears != ears[:, :1]))
    weight = np.zeros((n, n))
    np.add.at(weight, (ears[ear, place], ears[ear, 0]), y[ear])
    in_z = weight > MIN_CLOSED
    by_weight = np.argsort((weight * in_z).sum(axis=1))
    has_several = in_z.sum(axis=1)[by_weight] > 1  # for one node, (a) is stronger
    through = np.array([*{in_z[v].tobytes(): v for v in by_weight[has_several]}.values()], np.int64)
    return through, in_z[through]


@kernel
def _weak_partitions(
    root: int, ears: Ears, y: Floats, alone: Bools, left_out: Bools, near_nodes: int
) -> Parts:
    """For each row of `alone`, a partition in which those nodes are not merged with any others.

    The nodes of `left_out` are among them, and get no part.
    """
    n = alone.shape[1]
    support = hypergraph(ears, y, np.arange(n), n)
    partitions = np.empty(alone.shape, np.int16)
    for i in range(len(alone)):
        part, count = _nearest_first(support, alone[i], near_nodes)
        while not time_is_up():
            graph = hypergraph(ears, y, part, count)
            merged, fewer = _merge(graph, part[root], int(alone[i].sum()))
            if fewer == count:
                break
            count = fewer
            for v in range(n):
                part[v] = merged[part[v]]
        first_part = np.count_nonzero(left_out[i])
        for v in range(n):
            partitions[i, v] = NO_PART if left_out[i, v] else part[v] - first_part
    return partitions


@kernel
def _nearest_first(support: Hypergraph, first: Bools, most: int) -> tuple[Ints, int]:
    """Parts for the nodes, and their number. A breadth-first search from the `first` nodes gives
    each node a part of its own, and when there are `most`, the rest share one."""
    n = len(first)
    start, neighbour, _ = support.incidence
    part = np.full(n, NO_PART, np.int64)
    queue = np.empty(n, np.int64)
    count = 0
    for v in range(n):
        if first[v]:
            part[v], queue[count] = count, v
            count += 1
    head = 0
    while head < count:
        for ear in neighbour[start[queue[head]] : start[queue[head] + 1]]:
            for v in neighbour[start[ear] : start[ear + 1]]:
                if part[v] == NO_PART and count < most:
                    part[v], queue[count] = count, v
                    count += 1
        head += 1
    for v in range(n):
        if part[v] == NO_PART:
            part[v] = count
    return part, count + (count < n)


@kernel
def _merge(graph: Hypergraph, root: int, alone: int) -> tuple[Ints, int]:
    """Merge sets of parts where that lowers the surplus. The first parts, so many, stay `alone`.

    A set is grown from each part that is entered more often than it needs to be. Returns the new
    number of each part, and how many there are.
    """
    n = len(graph.entering)
    merged = np.full(n, NO_PART, np.int64)
    for v in range(alone):
        merged[v] = v
    count = alone
    members = np.empty(n, np.int64)
    increase = np.empty(n)
    state = np.empty(len(graph.y), np.int64)
    for seed in np.argsort(-graph.entering):
        if merged[seed] != NO_PART or graph.entering[seed] < (seed != root) + DEEP_VIOLATION:
            continue
        for v in range(n):
            increase[v] = 1.0 if merged[v] == NO_PART else np.inf  # one part fewer, for each
        size, _ = grow_set(graph, seed, increase, 1.0, members, state)
        for v in members[:size]:
            merged[v] = count
        count += size > 0
    for v in range(n):
        if merged[v] == NO_PART:
            merged[v] = count
            count += 1
    return merged, count
