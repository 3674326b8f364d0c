"""Compiled steps that all the heuristics are made of: add needed links, and drop redundant ones."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, find_set
from survnet.problems.augment.tree import BlockCutTree, joined_slots, joins_by_node, slot_count
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel


def no_links() -> Ints:
    return np.empty(0, np.int64)


@kernel
def cover(tree: BlockCutTree, ends: Ints, given: Ints, offered: Ints) -> Ints:
    """All `given` links, and then each `offered` one that helps, until all nodes are covered.

    This is Kruskal's algorithm on the pieces of all cut vertices at once, and `missing` counts the
    unions still needed. The result is feasible if all these links together are.
    """
    joins = np.empty((len(tree.parent), 3), np.int64)
    forest = np.arange(slot_count(tree))  # union-find
    missing = len(forest)
    for v in range(len(tree.parent)):
        if tree.first_slot[v + 1] > tree.first_slot[v]:
            missing -= 1  # p pieces need p − 1 unions
    chosen = np.empty(len(given) + missing, np.int64)
    count = 0
    for turn in range(len(given) + len(offered)):
        is_given = turn < len(given)
        if missing == 0 and not is_given:
            break
        link = given[turn] if is_given else offered[turn - len(given)]
        helps = False
        for join in range(joined_slots(tree, ends[link, 0], ends[link, 1], joins)):
            one, other = find_set(forest, joins[join, 0]), find_set(forest, joins[join, 1])
            if one != other:
                forest[one] = other
                missing -= 1
                helps = True
        if is_given or helps:
            chosen[count] = link
            count += 1
    return chosen[:count]


def improve(tree: BlockCutTree, ends: Ints, cost: Floats, chosen: Ints, keep: Ints) -> Ints:
    """Section 3.2's local improvement: drop redundant links, the dearest first, except `keep`."""
    removable = chosen[~np.isin(chosen, keep)] if len(keep) else chosen
    dearest_first = removable[np.argsort(-cost[removable], kind="stable")]
    return _drop_redundant(tree, ends, np.r_[dearest_first, keep], len(removable))


@kernel
def _drop_redundant(tree: BlockCutTree, ends: Ints, chosen: Ints, removable: int) -> Ints:
    """Drop each of the first `removable` links of a feasible solution, in turn, if it can go.

    The kept links stay feasible. Only the nodes that a link helps to cover are checked without it.
    """
    start, joined_pieces, link_of_join = joins_by_node(tree, ends[chosen])
    joins = np.empty((len(tree.parent), 3), np.int64)
    forest = np.empty(len(tree.parent), np.int64)  # union-find, on the pieces of one node
    kept: Bools = np.ones(len(chosen), np.bool_)
    for turn in range(removable):
        if time_is_up():
            break
        kept[turn] = False
        link = chosen[turn]
        for own_join in range(joined_slots(tree, ends[link, 0], ends[link, 1], joins)):
            v = joins[own_join, 2]
            components = tree.first_slot[v + 1] - tree.first_slot[v]
            for piece in range(components):
                forest[piece] = piece
            # From the back, where the links are that have not been tried yet.
            for join in range(start[v + 1] - 1, start[v] - 1, -1):
                if components == 1:
                    break
                if not kept[link_of_join[join]]:
                    continue
                one = find_set(forest, joined_pieces[join, 0])
                other = find_set(forest, joined_pieces[join, 1])
                if one != other:
                    forest[one] = other
                    components -= 1
            if components > 1:
                kept[turn] = True
                break
    return chosen[kept]
