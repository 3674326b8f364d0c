"""The random moves of the annealing, on a tree that may miss clusters or hold one twice.

With c_i nodes of cluster i in the tree, its energy is the augmented Lagrangian of (4.3),

    Σ_v cost(degree of v) + Σ_i (penalty · |c_i − 1| − λ_i · c_i).

where λ_i is the multiplier of cluster i. A move that raises the energy by Δ is accepted with
probability exp(−Δ), which is the Metropolis rule.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Adjacency, Floats, Ints
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

PASSES = 10  # in one sweep; only the first tries the nodes of degree 2, where few moves succeed
SUBGRADIENT_STEP = 0.02  # of the multipliers, after each sweep
# The third link's share of a branch vertex's cost. The fourth has the rest, so that the energy
# already falls on the way from degree 4 to degree 2.
THIRD_LINK_SHARE = 0.85

MAX_TRIES = 20  # at one node in a pass, so that a dense graph takes no longer than a sparse one
MAX_INCREASE = 16  # a larger Δ is rejected without computing its probability, which is below 10⁻⁶
OUTSIDE = -1


class RelaxedTree(NamedTuple):
    """A tree that need not satisfy (4.3).

    Attributes:
        size: An array of one entry, the number of its nodes. These are members[:size].
        position: Each node's index in `members`, or OUTSIDE.
        parent: NO_NODE for the root, and outside the tree.
        neighbour_sum: The sum of each node's tree neighbours. For a leaf, that is its neighbour.
        member_count, member_sum: c_i, and the sum of the cluster's nodes in the tree.
    """

    size: Ints
    members: Ints
    position: Ints
    parent: Ints
    degree: Ints
    neighbour_sum: Ints
    member_count: Ints
    member_sum: Ints


def relaxed_tree(nodes: Ints, parent: Ints, cluster: Ints, k: int) -> RelaxedTree:
    """The tree on `nodes`, with those links of `parent` that lie among them."""
    n = len(cluster)
    members = np.zeros(n, np.int64)
    members[: len(nodes)] = nodes
    position = np.full(n, OUTSIDE)
    position[nodes] = np.arange(len(nodes))
    children = nodes[np.isin(parent[nodes], nodes)]
    kept_parent = np.full(n, NO_NODE)
    kept_parent[children] = parent[children]
    tails = np.r_[children, parent[children]]
    heads = np.r_[parent[children], children]
    return RelaxedTree(
        size=np.array([len(nodes)]),
        members=members,
        position=position,
        parent=kept_parent,
        degree=np.bincount(tails, minlength=n),
        neighbour_sum=np.bincount(tails, heads, n).astype(np.int64),
        member_count=np.bincount(cluster[nodes], minlength=k),
        member_sum=np.bincount(cluster[nodes], nodes, k).astype(np.int64),
    )


@kernel
def sweep(
    graph: Adjacency,
    cluster: Ints,
    tree: RelaxedTree,
    multiplier: Floats,
    branch_cost: float,
    penalty: float,
    sweeps: int,
    random: np.random.Generator,
) -> bool:
    """Make moves, and update the multipliers. Returns True as soon as the tree satisfies (4.3).

    A move starts with a link from a node u of the tree to a random neighbour w.

    - If w is outside, it becomes a leaf. It replaces its cluster's only node if that is a leaf.
    - If the link is in the tree and u is a leaf, u is removed.
    - If the link closes a cycle, it replaces the other link of w on that cycle: a rotation.
    """
    start, neighbour, _ = graph
    size, members, position, parent, degree, neighbour_sum, count, member_sum = tree
    next_link_cost = np.zeros(len(cluster) + 2)  # for a node of each degree
    next_link_cost[2] = THIRD_LINK_SHARE * branch_cost
    next_link_cost[3] = (1 - THIRD_LINK_SHARE) * branch_cost

    for this_pass in range(sweeps * PASSES):
        is_first_pass = this_pass % PASSES == 0
        index = 0
        while index < size[0]:
            u = members[index]
            index += 1
            if degree[u] == 2 and not is_first_pass:
                continue
            choices = start[u + 1] - start[u]
            for _ in range(min(choices, MAX_TRIES)):
                # The draw's integer part picks w, and its fractional part decides on acceptance.
                draw = random.random() * choices
                w = neighbour[start[u] + int(draw)]
                uniform = draw - int(draw)
                change = next_link_cost[degree[u]]
                if position[w] == OUTSIDE:
                    i = cluster[w]
                    replaced = member_sum[i]
                    is_swap = count[i] == 1 and degree[replaced] == 1
                    if not is_swap:
                        change += (penalty if count[i] > 0 else -penalty) - multiplier[i]
                    elif neighbour_sum[replaced] == u:
                        change = 0.0
                    else:
                        change -= next_link_cost[degree[neighbour_sum[replaced]] - 1]
                    if is_accepted(change, uniform):
                        _add_leaf(tree, cluster, w, u)
                        if is_swap:
                            _drop_leaf(tree, cluster, replaced)
                elif parent[u] != w and parent[w] != u:
                    detached = _next_towards(parent, w, u)
                    if is_accepted(change - next_link_cost[degree[detached] - 1], uniform):
                        _rotate(tree, u, w, detached)
                elif degree[u] == 1:
                    i = cluster[u]
                    change = multiplier[i] + (-penalty if count[i] > 1 else penalty)
                    if is_accepted(change - next_link_cost[degree[w] - 1], uniform):
                        _drop_leaf(tree, cluster, u)
                        break
        if is_first_pass:
            is_feasible = True
            for i in range(len(count)):
                multiplier[i] += SUBGRADIENT_STEP * (1 - count[i])
                is_feasible &= count[i] == 1
            if is_feasible or time_is_up():
                return is_feasible
    return False


@inner_kernel
def is_accepted(change: float, uniform: float) -> bool:
    return change <= 0 or (change < MAX_INCREASE and uniform < np.exp(-change))


@inner_kernel
def _next_towards(parent: Ints, w: int, u: int) -> int:
    """The neighbour of w on the tree's path to u."""
    while u != NO_NODE and parent[u] != w:
        u = parent[u]
    return parent[w] if u == NO_NODE else u


@inner_kernel
def _add_leaf(tree: RelaxedTree, cluster: Ints, leaf: int, at: int) -> None:
    tree.parent[leaf] = at
    _count_link(tree, leaf, at, 1)
    tree.members[tree.size[0]] = leaf
    tree.position[leaf] = tree.size[0]
    tree.size[0] += 1
    tree.member_count[cluster[leaf]] += 1
    tree.member_sum[cluster[leaf]] += leaf


@inner_kernel
def _drop_leaf(tree: RelaxedTree, cluster: Ints, leaf: int) -> None:
    at = tree.neighbour_sum[leaf]
    if tree.parent[at] == leaf:
        tree.parent[at] = NO_NODE
    tree.parent[leaf] = NO_NODE
    _count_link(tree, leaf, at, -1)
    tree.size[0] -= 1
    last = tree.members[tree.size[0]]
    tree.members[tree.position[leaf]] = last
    tree.position[last] = tree.position[leaf]
    tree.position[leaf] = OUTSIDE
    tree.member_count[cluster[leaf]] -= 1
    tree.member_sum[cluster[leaf]] -= leaf


@inner_kernel
def _rotate(tree: RelaxedTree, u: int, w: int, detached: int) -> None:
    """Replace the link from w to `detached`, which is on the way to u, by the link from w to u."""
    _count_link(tree, w, detached, -1)
    _count_link(tree, w, u, 1)
    parent = tree.parent
    if parent[w] == detached:
        parent[w] = u
        return
    # The subtree of `detached` is now attached at u, so the path between the two is reversed.
    above = w
    while u != w:
        old_parent = parent[u]
        parent[u] = above
        above = u
        u = old_parent


@inner_kernel
def _count_link(tree: RelaxedTree, u: int, v: int, sign: int) -> None:
    tree.degree[u] += sign
    tree.degree[v] += sign
    tree.neighbour_sum[u] += sign * v
    tree.neighbour_sum[v] += sign * u
