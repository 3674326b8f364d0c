"""Compiled steps that all the heuristics are made of: add needed links, and drop redundant ones."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, find_set
from survnet.problems.augment.tree import BlockCutTree, joined_slots, joins_by_node, slot_count
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

NO_LINK = -1
# Labelling takes a pass over the tree, so it waits until this many paths were walked in vain.
STALE_REGIONS = 32


def no_links() -> Ints:
    return np.empty(0, np.int64)


def cover(tree: BlockCutTree, ends: Ints, given: Ints, offered: Ints) -> Ints:
    """All `given` links, and then each `offered` one that helps, until all nodes are covered.

    The result is feasible if all these links together are.
    """
    return cover_avoiding(tree, ends, given, offered, NO_LINK)


@kernel
def cover_avoiding(tree: BlockCutTree, ends: Ints, given: Ints, offered: Ints, avoid: int) -> Ints:
    """`cover`, with the link `avoid` offered last.

    This is Kruskal's algorithm on the pieces of all cut vertices at once. `missing` counts the
    unions that each node still needs.
    """
    size = len(tree.parent)
    joins = np.empty((size, 3), np.int64)
    forest = np.arange(slot_count(tree))  # union-find
    missing = np.empty(size, np.int64)
    all_missing = 0
    for v in range(size):
        missing[v] = max(0, tree.first_slot[v + 1] - tree.first_slot[v] - 1)
        all_missing += missing[v]
    chosen = np.empty(len(given) + all_missing, np.int64)
    count = 0
    for link in given:
        all_missing -= _join(tree, ends[link, 0], ends[link, 1], forest, missing, joins)
        chosen[count] = link
        count += 1

    region = np.empty(size, np.int64)
    wasted_walks = STALE_REGIONS
    for turn in range(len(offered) + 1):
        if all_missing == 0:
            break
        is_last = turn == len(offered)
        link = avoid if is_last else offered[turn]
        if link == NO_LINK or (link == avoid and not is_last):
            continue
        if wasted_walks == STALE_REGIONS:
            _label_regions(tree.parent, missing, region)
            wasted_walks = 0
        a, b = ends[link, 0], ends[link, 1]
        if region[a] == region[b]:
            continue  # its tree path passes no uncovered node
        unions = _join(tree, a, b, forest, missing, joins)
        if unions == 0:
            wasted_walks += 1
        else:
            all_missing -= unions
            chosen[count] = link
            count += 1
    return chosen[:count]


@inner_kernel
def _join(tree: BlockCutTree, a: int, b: int, forest: Ints, missing: Ints, joins: Ints) -> int:
    """Unite the pieces that a link a-b joins, and return the number of unions."""
    unions = 0
    for join in range(joined_slots(tree, a, b, joins)):
        v = joins[join, 2]
        if missing[v] == 0:
            continue
        one, other = find_set(forest, joins[join, 0]), find_set(forest, joins[join, 1])
        if one != other:
            forest[one] = other
            missing[v] -= 1
            unions += 1
    return unions


@inner_kernel
def _label_regions(parent: Ints, missing: Ints, region: Ints) -> None:
    """Label the components of the tree without its uncovered nodes, each of which stands alone."""
    for v in range(len(parent)):
        above = parent[v]
        is_tied_above = above >= 0 and missing[v] == 0 and missing[above] == 0
        region[v] = region[above] if is_tied_above else v


def improve(tree: BlockCutTree, ends: Ints, cost: Floats, chosen: Ints, keep: Ints) -> Ints:
    """Section 3.2's local improvement: drop redundant links, the dearest first, except `keep`."""
    removable = chosen[~np.isin(chosen, keep)] if len(keep) else chosen
    dearest_first = removable[np.argsort(-cost[removable], kind="stable")]
    return drop_redundant(tree, ends, np.r_[dearest_first, keep], len(removable))


@kernel
def drop_redundant(tree: BlockCutTree, ends: Ints, chosen: Ints, removable: int) -> Ints:
    """Drop each of the first `removable` links of a feasible solution, in turn, if it can go.

    The kept links stay feasible. Only the nodes that a link helps to cover are checked without it.
    """
    start, joined_pieces, link_of_join = joins_by_node(tree, ends[chosen])
    joins = np.empty((len(tree.parent), 3), np.int64)
    forest = np.empty(len(tree.parent), np.int64)  # union-find, on the pieces of one node
    kept: Bools = np.ones(len(chosen), np.bool_)
    is_essential = _obviously_essential(tree, start, joined_pieces, link_of_join, len(chosen))
    for turn in range(removable):
        if is_essential[turn]:
            continue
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


@kernel
def _obviously_essential(
    tree: BlockCutTree, start: Ints, joined_pieces: Ints, link_of_join: Ints, link_count: int
) -> Bools:
    """Section 3.2's first step: the links that alone leave some piece, from `joins_by_node`."""
    is_essential = np.zeros(link_count, np.bool_)
    degree = np.empty(len(tree.parent), np.int64)  # of the pieces of one node
    for v in range(len(tree.parent)):
        for piece in range(tree.first_slot[v + 1] - tree.first_slot[v]):
            degree[piece] = 0
        for join in range(start[v], start[v + 1]):
            degree[joined_pieces[join, 0]] += 1
            degree[joined_pieces[join, 1]] += 1
        for join in range(start[v], start[v + 1]):
            if degree[joined_pieces[join, 0]] == 1 or degree[joined_pieces[join, 1]] == 1:
                is_essential[link_of_join[join]] = True
    return is_essential
