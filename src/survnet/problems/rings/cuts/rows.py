"""What the separation kernels share."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.runtime.jit import inner_kernel, kernel
from survnet.tolerances import SUPPORT

DenseRows = tuple[Floats, Floats]
"""Inequalities `rows @ x ≥ lower`, as (rows, lower), with a column for each link."""

# Tiny coefficients trouble the LP solver. To raise one is valid in a ≥ row, since x ≥ 0.
LEAST_COEFFICIENT = 1e-3
NO_NODE = -1


@kernel
def support_graph(ends: Ints, x: Floats, without_node: int) -> tuple[Ints, Floats]:
    """The ends and the values of the links with x_e > 0, but for those at `without_node`."""
    support_ends = np.empty_like(ends)
    values = np.empty(len(ends))
    size = 0
    for e in range(len(ends)):
        u, v = ends[e, 0], ends[e, 1]
        if x[e] > SUPPORT and u != without_node and v != without_node:
            support_ends[size, 0], support_ends[size, 1] = u, v
            values[size] = x[e]
            size += 1
    return support_ends[:size], values[:size]


@inner_kernel
def may_share_a_ring(
    ends: Ints, length: Floats, distance: Floats, limit: float, e: int, f: int
) -> bool:
    """False only if no short ring holds both e and f: even shortest paths between them are long."""
    i, j = ends[e, 0], ends[e, 1]
    u, v = ends[f, 0], ends[f, 1]
    between = min(distance[i, u] + distance[j, v], distance[i, v] + distance[j, u])
    return bool(length[e] + length[f] + between <= limit)
