"""Compiled steps that all the heuristics are made of: add needed links, and drop redundant ones."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, find_set
from survnet.problems.augment.tree import BlockCutTree, joined_slots, joins_by_node, slot_count
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel


@kernel
def cover(tree: BlockCutTree, ends: Ints, given: Ints, offered: Ints) -> Ints:
    """All `given` links, and then each `offered` one that mends something, until all is mended.

    The result is feasible if all these links together are.
    """
    pairs, group = np.empty((len(tree.parent), 3), np.int64), np.arange(slot_count(tree))
    missing = len(group)
    for v in range(len(tree.parent)):
        missing -= tree.first_slot[v + 1] > tree.first_slot[v]
    chosen, count = np.empty(len(given) + missing, np.int64), 0
    for k in range(len(given) + len(offered)):
        if missing == 0 and k >= len(given):
            break
        e, before = given[k] if k < len(given) else offered[k - len(given)], missing
        for pair in range(joined_slots(tree, ends[e, 0], ends[e, 1], pairs)):
            a, b = find_set(group, pairs[pair, 0]), find_set(group, pairs[pair, 1])
            if a != b:
                group[a] = b
                missing -= 1
        if missing < before or k < len(given):
            chosen[count] = e
            count += 1
    return chosen[:count]


@kernel
def thin(tree: BlockCutTree, ends: Ints, chosen: Ints, removable: int) -> Ints:
    """Drop each of the first `removable` links of a feasible solution, in turn, if it can go."""
    start, pieces, link = joins_by_node(tree, ends[chosen])
    pairs, group = np.empty((len(tree.parent), 3), np.int64), np.empty(len(tree.parent), np.int64)
    kept: Bools = np.ones(len(chosen), np.bool_)
    for k in range(removable):
        if time_is_up():
            break
        kept[k] = False
        for pair in range(joined_slots(tree, ends[chosen[k], 0], ends[chosen[k], 1], pairs)):
            v = pairs[pair, 2]
            apart = tree.first_slot[v + 1] - tree.first_slot[v]
            for piece in range(apart):
                group[piece] = piece
            # From the back, where the links are that have not been tried yet.
            for entry in range(start[v + 1] - 1, start[v] - 1, -1):
                if apart == 1:
                    break
                if kept[link[entry]]:
                    a, b = find_set(group, pieces[entry, 0]), find_set(group, pieces[entry, 1])
                    group[a] = b
                    apart -= a != b
            if apart > 1:
                kept[k] = True
                break
    return chosen[kept]


def improve(tree: BlockCutTree, ends: Ints, cost: Floats, chosen: Ints, keep: Ints) -> Ints:
    """The paper's local improvement: drop redundant links, the dearest first, except `keep`."""
    free = chosen[~np.isin(chosen, keep)] if len(keep) else chosen
    return thin(tree, ends, np.r_[free[np.argsort(-cost[free], kind="stable")], keep], len(free))
