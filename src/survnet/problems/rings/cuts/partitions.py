"""Inequalities on a partition W_1, ..., W_p. δ(W_1, ..., W_p) is the links between two parts."""

import numpy as np

from survnet.graph.arrays import NO_NODE, Floats, Ints
from survnet.graph.cuts import is_crossing, support_graph
from survnet.graph.partitions import most_violated_partition
from survnet.problems.rings.cuts.rows import MIN_COEFFICIENT, DenseRows
from survnet.runtime.deadline import checkpoint
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION

# As in section 7.5. It must stay below 4, the least degree of a cut vertex.
MIN_DEGREE = 3.0


@kernel
def weighted_partition_inequality(
    n: int, ends: Ints, length: Floats, limit: float, x: Floats
) -> DenseRows:
    """Separate Σ (1 - d_e / K) x_e ≥ p - 1, summed over e in δ(W_1, ..., W_p).

    Inequality (8), divided by K. Exact: it gives the most violated one (section 7.6).
    """
    divisor = limit if limit > 0 else 1.0  # under K = 0, all links of G_K have length 0
    coefficient = np.empty(len(ends))
    for e in range(len(ends)):
        coefficient[e] = max(1 - length[e] / divisor, MIN_COEFFICIENT)
    support_ends, values = support_graph(ends, x * coefficient, NO_NODE)
    part, violation = most_violated_partition(n, support_ends, values)
    if violation <= DEEP_VIOLATION:
        return np.zeros((0, len(ends))), np.zeros(0)
    rows = np.zeros((1, len(ends)))
    for e in range(len(ends)):
        if is_crossing(part, ends[e, 0], ends[e, 1], NO_NODE):
            rows[0, e] = coefficient[e]
    p = part.max() + 1
    return rows, np.full(1, p - 1.0)


@kernel
def node_partition_inequalities(n: int, ends: Ints, x: Floats, max_rows: int) -> DenseRows:
    """Separate x(δ(W_1, ..., W_p)) ≥ p - 1 in G - z: the network is connected without node z.

    Section 6; with p = 2 it is the node-cut inequality (5). Exact for each z that is tried,
    which is those with x(δ(z)) > MIN_DEGREE (section 7.5).
    """
    degree = np.zeros(n)
    for e in range(len(ends)):
        degree[ends[e, 0]] += x[e]
        degree[ends[e, 1]] += x[e]
    rows = np.empty((min(n, max_rows), len(ends)))
    lower = np.empty(n)
    count = 0
    for z in range(n):
        if degree[z] <= MIN_DEGREE or count == max_rows:
            continue
        checkpoint()
        support_ends, values = support_graph(ends, x, z)
        part, violation = most_violated_partition(n, support_ends, values)
        # Node z has no links there, so it is one more part, and adds one to the violation.
        p = part.max()
        if violation > 1 + DEEP_VIOLATION:
            for e in range(len(ends)):
                rows[count, e] = 1 if is_crossing(part, ends[e, 0], ends[e, 1], z) else 0
            lower[count] = p - 1
            count += 1
    return rows[:count], lower[:count]
