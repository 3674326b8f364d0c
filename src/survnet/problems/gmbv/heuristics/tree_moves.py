"""The random moves of the annealing, on a tree that may miss clusters or hold one twice.

With c_i nodes of cluster i in the tree, its energy is the augmented Lagrangian of (4.3),

    Σ_v cost(degree of v) + Σ_i (penalty · |c_i − 1| − price_i · c_i).

A move that raises it by Δ is made with probability exp(−Δ), which is Metropolis's rule.
"""

from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import NO_NODE, Adjacency, Floats, Ints
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

# All were chosen by trial.
PASSES = 10  # in one sweep; only the first tries the nodes of degree 2, where few moves pay
PRICE_STEP = 0.02  # after each sweep, for each node that a cluster lacks
THIRD_LINK = 0.85  # its share of a branch vertex's cost; the fourth link has the rest

MAX_TRIES = 20  # at one node in a pass, so that a dense graph takes no longer than a sparse one
HOPELESS = 16  # a larger Δ is refused without computing its probability, which is below 10⁻⁶
OUTSIDE = -1


class LooseTree(NamedTuple):
    """A tree on any nodes.

    Attributes:
        size: One cell, the number of its nodes. These are members[:size].
        place: Each node's index in `members`, or OUTSIDE.
        parent: NO_NODE for the root, and outside the tree.
        neighbour_sum: Over each node's tree links. For a leaf, that is its one neighbour.
        member_count, member_sum: Of a cluster's nodes in the tree, their number c_i and sum.
    """

    size: Ints
    members: Ints
    place: Ints
    parent: Ints
    degree: Ints
    neighbour_sum: Ints
    member_count: Ints
    member_sum: Ints


def loose_tree(nodes: Ints, parent: Ints, cluster: Ints, k: int) -> LooseTree:
    """The tree on `nodes`, with those links of `parent` that lie among them."""
    n = len(cluster)
    members = np.zeros(n, np.int64)
    members[: len(nodes)] = nodes
    place = np.full(n, OUTSIDE)
    place[nodes] = np.arange(len(nodes))
    children = nodes[np.isin(parent[nodes], nodes)]
    kept_parent = np.full(n, NO_NODE)
    kept_parent[children] = parent[children]
    tails = np.r_[children, parent[children]]
    heads = np.r_[parent[children], children]
    return LooseTree(
        size=np.array([len(nodes)]),
        members=members,
        place=place,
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
    tree: LooseTree,
    price: Floats,
    branch_cost: float,
    penalty: float,
    sweeps: int,
    random: np.random.Generator,
) -> bool:
    """Move the tree and the prices. Returns True, at once, if each cluster has exactly one node.

    A move starts with a link from a node u of the tree to a random neighbour w.

    - If w is outside, it becomes a leaf. If its cluster's only node was a leaf, that one goes.
    - If the link is in the tree and u is a leaf, u goes.
    - If the link closes a cycle, it replaces the other link of w on that cycle: a rotation.
    """
    start, neighbour, _ = graph
    size, members, place, parent, degree, neighbour_sum, count, member_sum = tree
    next_link_cost = np.zeros(len(cluster) + 2)  # for a node of each degree
    next_link_cost[2] = THIRD_LINK * branch_cost
    next_link_cost[3] = (1 - THIRD_LINK) * branch_cost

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
                # One random number serves twice: its whole part picks w, and the rest is the luck.
                draw = random.random() * choices
                w = neighbour[start[u] + int(draw)]
                luck = draw - int(draw)
                change = next_link_cost[degree[u]]
                if place[w] == OUTSIDE:
                    i = cluster[w]
                    rival = member_sum[i]
                    is_swap = count[i] == 1 and degree[rival] == 1
                    if not is_swap:
                        change += (penalty if count[i] > 0 else -penalty) - price[i]
                    elif neighbour_sum[rival] == u:
                        change = 0.0
                    else:
                        change -= next_link_cost[degree[neighbour_sum[rival]] - 1]
                    if _is_accepted(change, luck):
                        _add_leaf(tree, cluster, w, u)
                        if is_swap:
                            _drop_leaf(tree, cluster, rival)
                elif parent[u] != w and parent[w] != u:
                    loser = _next_towards(parent, w, u)
                    if _is_accepted(change - next_link_cost[degree[loser] - 1], luck):
                        _rotate(tree, u, w, loser)
                elif degree[u] == 1:
                    i = cluster[u]
                    change = price[i] + (-penalty if count[i] > 1 else penalty)
                    if _is_accepted(change - next_link_cost[degree[w] - 1], luck):
                        _drop_leaf(tree, cluster, u)
                        break
        if is_first_pass:
            is_exact = True
            for i in range(len(count)):
                price[i] += PRICE_STEP * (1 - count[i])
                is_exact &= count[i] == 1
            if is_exact or time_is_up():
                return is_exact
    return False


@inner_kernel
def _is_accepted(change: float, luck: float) -> bool:
    return change <= 0 or (change < HOPELESS and luck < np.exp(-change))


@inner_kernel
def _next_towards(parent: Ints, w: int, u: int) -> int:
    """The neighbour of w on the tree's path to u."""
    while u != NO_NODE and parent[u] != w:
        u = parent[u]
    return parent[w] if u == NO_NODE else u


@inner_kernel
def _add_leaf(tree: LooseTree, cluster: Ints, leaf: int, at: int) -> None:
    tree.parent[leaf] = at
    _count_link(tree, leaf, at, 1)
    tree.members[tree.size[0]] = leaf
    tree.place[leaf] = tree.size[0]
    tree.size[0] += 1
    tree.member_count[cluster[leaf]] += 1
    tree.member_sum[cluster[leaf]] += leaf


@inner_kernel
def _drop_leaf(tree: LooseTree, cluster: Ints, leaf: int) -> None:
    at = tree.neighbour_sum[leaf]
    if tree.parent[at] == leaf:
        tree.parent[at] = NO_NODE
    tree.parent[leaf] = NO_NODE
    _count_link(tree, leaf, at, -1)
    tree.size[0] -= 1
    last = tree.members[tree.size[0]]
    tree.members[tree.place[leaf]] = last
    tree.place[last] = tree.place[leaf]
    tree.place[leaf] = OUTSIDE
    tree.member_count[cluster[leaf]] -= 1
    tree.member_sum[cluster[leaf]] -= leaf


@inner_kernel
def _rotate(tree: LooseTree, u: int, w: int, loser: int) -> None:
    """Replace the link from w to `loser`, which is on the way to u, by the link from w to u."""
    _count_link(tree, w, loser, -1)
    _count_link(tree, w, u, 1)
    parent = tree.parent
    if parent[w] == loser:
        parent[w] = u
        return
    # The subtree of `loser` comes to hang by u, so the path between the two turns round.
    above = w
    while u != w:
        old_parent = parent[u]
        parent[u] = above
        above = u
        u = old_parent


@inner_kernel
def _count_link(tree: LooseTree, u: int, v: int, sign: int) -> None:
    tree.degree[u] += sign
    tree.degree[v] += sign
    tree.neighbour_sum[u] += sign * v
    tree.neighbour_sum[v] += sign * u
