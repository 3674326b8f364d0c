"""Compiled steps that all the heuristics are made of: add needed links, and drop redundant ones."""

import numpy as np

from survnet.graph.arrays import Bools, Floats, Ints, find_set
from survnet.problems.augment.tree import (
    BlockCutTree,
    joined_components,
    joins_by_node,
    total_cut_components,
)
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

NO_LINK = -1
# `_label_covered_subtrees` takes a pass over the tree, so it is repeated only after this many links
# have been tried without joining anything.
RELABEL_AFTER = 32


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

    This is Kruskal's algorithm on the cut-components of all cut vertices at once. `missing` counts
    the unions that each node still needs.
    """
    size = len(tree.parent)
    joins = np.empty((size, 3), np.int64)
    forest = np.arange(total_cut_components(tree))  # union-find
    missing = np.empty(size, np.int64)
    all_missing = 0
    for v in range(size):
        missing[v] = max(0, tree.start[v + 1] - tree.start[v] - 1)
        all_missing += missing[v]
    chosen = np.empty(len(given) + all_missing, np.int64)
    count = 0
    for link in given:
        all_missing -= _join(tree, ends[link, 0], ends[link, 1], forest, missing, joins)
        chosen[count] = link
        count += 1

    subtree = np.empty(size, np.int64)
    failed_tries = RELABEL_AFTER
    for position in range(len(offered) + 1):
        if all_missing == 0:
            break
        is_last = position == len(offered)
        link = avoid if is_last else offered[position]
        if link == NO_LINK or (link == avoid and not is_last):
            continue
        if failed_tries == RELABEL_AFTER:
            _label_covered_subtrees(tree.parent, missing, subtree)
            failed_tries = 0
        a, b = ends[link, 0], ends[link, 1]
        if subtree[a] == subtree[b]:
            continue  # its tree path passes no uncovered node
        unions = _join(tree, a, b, forest, missing, joins)
        if unions == 0:
            failed_tries += 1
        else:
            all_missing -= unions
            chosen[count] = link
            count += 1
    return chosen[:count]


@inner_kernel
def _join(tree: BlockCutTree, a: int, b: int, forest: Ints, missing: Ints, joins: Ints) -> int:
    """Unite the cut-components that a link a-b joins, and return the number of unions."""
    unions = 0
    for join in range(joined_components(tree, a, b, joins)):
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
def _label_covered_subtrees(parent: Ints, missing: Ints, subtree: Ints) -> None:
    """Label the subtrees left by deleting the uncovered nodes. Those get labels of their own."""
    for v in range(len(parent)):
        above = parent[v]
        is_in_parents_subtree = above >= 0 and missing[v] == 0 and missing[above] == 0
        subtree[v] = subtree[above] if is_in_parents_subtree else v


def improve(tree: BlockCutTree, ends: Ints, cost: Floats, chosen: Ints, keep: Ints) -> Ints:
    """Section 3.2's local improvement: drop redundant links by decreasing cost, except `keep`."""
    removable = chosen[~np.isin(chosen, keep)] if len(keep) else chosen
    expensive_first = removable[np.argsort(-cost[removable], kind="stable")]
    return drop_redundant(tree, ends, np.r_[expensive_first, keep], len(removable))


@kernel
def drop_redundant(tree: BlockCutTree, ends: Ints, chosen: Ints, removable: int) -> Ints:
    """Drop each of the first `removable` links of a feasible solution, in position, if redundant.

    The kept links stay feasible. Only the nodes that a link helps to cover are checked without it.
    """
    start, joined, link_of_join = joins_by_node(tree, ends[chosen])
    joins = np.empty((len(tree.parent), 3), np.int64)
    forest = np.empty(len(tree.parent), np.int64)  # union-find, on the cut-components of one node
    kept: Bools = np.ones(len(chosen), np.bool_)
    is_essential = _obviously_essential(tree, start, joined, link_of_join, len(chosen))
    for position in range(removable):
        if is_essential[position]:
            continue
        if time_is_up():
            break
        kept[position] = False
        link = chosen[position]
        for own_join in range(joined_components(tree, ends[link, 0], ends[link, 1], joins)):
            v = joins[own_join, 2]
            components = tree.start[v + 1] - tree.start[v]
            for component in range(components):
                forest[component] = component
            # From the back, where the links are that have not been tried yet.
            for join in range(start[v + 1] - 1, start[v] - 1, -1):
                if components == 1:
                    break
                if not kept[link_of_join[join]]:
                    continue
                one = find_set(forest, joined[join, 0])
                other = find_set(forest, joined[join, 1])
                if one != other:
                    forest[one] = other
                    components -= 1
            if components > 1:
                kept[position] = True
                break
    return chosen[kept]


@kernel
def _obviously_essential(
    tree: BlockCutTree, start: Ints, joined: Ints, link_of_join: Ints, link_count: int
) -> Bools:
    """Section 3.2's first step: each link that is the only one to leave some cut-component."""
    is_essential = np.zeros(link_count, np.bool_)
    degree = np.empty(len(tree.parent), np.int64)  # of the cut-components of one node
    for v in range(len(tree.parent)):
        for component in range(tree.start[v + 1] - tree.start[v]):
            degree[component] = 0
        for join in range(start[v], start[v + 1]):
            degree[joined[join, 0]] += 1
            degree[joined[join, 1]] += 1
        for join in range(start[v], start[v + 1]):
            if degree[joined[join, 0]] == 1 or degree[joined[join, 1]] == 1:
                is_essential[link_of_join[join]] = True
    return is_essential
