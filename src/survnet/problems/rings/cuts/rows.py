"""What the separation kernels share."""

from survnet.graph.arrays import Floats, Ints
from survnet.runtime.jit import inner_kernel

DenseRows = tuple[Floats, Floats]
"""Inequalities `rows @ x ≥ lower`, as (rows, lower), with a column for each link."""

# Tiny coefficients cause numerical trouble. Raising one keeps a ≥ row valid, since x ≥ 0.
MIN_COEFFICIENT = 1e-3


@inner_kernel
def may_share_a_ring(
    ends: Ints, length: Floats, distance: Floats, limit: float, e: int, f: int
) -> bool:
    """False only if no short ring contains both e and f, judged by the distances of their ends."""
    i, j = ends[e, 0], ends[e, 1]
    u, v = ends[f, 0], ends[f, 1]
    between = min(distance[i, u] + distance[j, v], distance[i, v] + distance[j, u])
    return bool(length[e] + length[f] + between <= limit)
