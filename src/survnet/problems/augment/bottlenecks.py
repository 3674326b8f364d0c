"""The bottleneck test, which removes expensive candidates at a cut vertex of high degree."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.tree import BlockCutTree, joined_components, total_cut_components
from survnet.runtime.jit import inner_kernel, kernel

ROUNDING_MARGIN = 1 + 1e-9  # above the rounding error of a sum with one term for each tree node


def replaceable_links(instance: AugmentInstance) -> Ints:
    """The candidates that can be removed together without raising the optimum.

    Order the candidates by cost. If e joins two cut-components of v, let b_v(e) be the least cost
    up to which earlier candidates connect those two, or ∞. Then e is replaceable if

        Σ_v b_v(e) ≤ c_e.

    Proof. Take e out of a solution. At each v, that splits the cut-components into at most two
    groups. The path of earlier candidates has a link between them, of cost at most b_v(e). Adding
    these links gives a solution that costs no more, and has only earlier links in place of e. So
    the optimal solution with the least Σ 2^position has no replaceable link.

    If the existing network is a star, only the minimum spanning tree of its leaves is left.
    """
    order = np.argsort(instance.cost, kind="stable")
    return order[_is_replaceable(instance.tree, instance.ends[order], instance.cost[order])]


@kernel
def _is_replaceable(tree: BlockCutTree, ends: Ints, cost: Floats) -> Bools:
    """Kruskal's algorithm at all cut vertices at once, on links in the order of their cost.

    Its union-find has no path compression, so each element keeps the cost at which it merged.
    """
    above = np.arange(total_cut_components(tree))
    members = np.ones(len(above), np.int64)
    merged_at = np.full(len(above), np.inf)
    joins = np.empty((len(tree.parent), 3), np.int64)
    is_replaceable = np.zeros(len(ends), np.bool_)
    for e in range(len(ends)):
        count = joined_components(tree, ends[e, 0], ends[e, 1], joins)
        total = 0.0
        for join in range(count):
            total += _merge(above, members, merged_at, joins[join, 0], joins[join, 1], cost[e])
        is_replaceable[e] = (total * ROUNDING_MARGIN if count > 1 else total) <= cost[e]
    return is_replaceable


@inner_kernel
def _merge(
    above: Ints, members: Ints, merged_at: Floats, one: int, other: int, cost: float
) -> float:
    """The cost at which two elements became connected. If they are not, merge them and return ∞."""
    bottleneck = 0.0
    while one != other:
        # Costs rise towards a root, so climbing from the earlier merge never passes the meeting
        # point, except at an equal cost.
        if merged_at[other] < merged_at[one]:
            one, other = other, one
        if above[one] == one:  # both are roots
            if members[one] > members[other]:
                one, other = other, one
            above[one] = other
            members[other] += members[one]
            merged_at[one] = cost
            return np.inf
        bottleneck = merged_at[one]
        one = above[one]
    return bottleneck
