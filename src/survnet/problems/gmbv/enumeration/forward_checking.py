"""Complete a partial tree whose extensions are all listed, by backtracking with forward checking.

The variables are the missing clusters, and a cluster's domain is the extensions that end in it.
Adding an extension to the tree removes each one that has another way into one of its clusters.
Those that share a prefix with it stay, and now leave the tree at the end of that prefix.

Sets of extensions are rows of bits, in which each domain is consecutive.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from survnet.graph.arrays import NO_NODE, Bools, Ints
from survnet.problems.gmbv.enumeration.extensions import Extensions
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import inner_kernel, kernel

NODES_PER_CHECK = 1 << 14  # nodes of the search between two looks at the time limit
ONE = np.uint64(1)

Bits = NDArray[np.uint64]


class PathSets(NamedTuple):
    """The fixed sets of a list of extensions.

    Attributes:
        entry: The entry that each bit stands for.
        first_bit: Where each cluster's domain starts, and at last where they all end.
        starting_with: For each entry, the extensions with that prefix. A last row is empty.
        meeting: For each cluster, the extensions with a node in it.
    """

    entry: Ints
    first_bit: Ints
    starting_with: Bits
    meeting: Bits


@kernel
def complete(
    found: Extensions, entries: int, cluster: Ints, counts: Ints, tree_degree: Ints, spare: int
) -> tuple[Ints, int]:
    """Links that complete a tree of two nodes or more, with at most `spare` new branch vertices.

    Returns no links if there are none or if time is up, and also the number of nodes searched.

    Args:
        counts: The number of extensions that end in each cluster.
        tree_degree: The degree of each node of the tree, in the order of their entries.
    """
    k, tree_size = len(counts), len(tree_degree)
    sets = _path_sets(found, entries, cluster, counts, tree_size)
    starting_with, meeting = sets.starting_with, sets.meeting
    words = meeting.shape[1]
    levels = k - tree_size + 1
    live = np.empty((levels, words), np.uint64)
    costly = np.zeros((levels, words), np.uint64)  # those that leave the tree at a degree of 2
    degree = np.zeros(entries, np.int64)  # 0 outside the tree
    child = np.full(entries, entries)  # of an entry of degree 2, or else the empty row
    is_used = np.zeros(k, np.bool_)
    for word in range(words):
        live[0, word] = ~np.uint64(0)
    for entry in range(tree_size):
        degree[entry] = tree_degree[entry]
        is_used[cluster[found.node[entry]]] = True
        if degree[entry] == 2:
            for word in range(words):
                costly[0, word] |= starting_with[entry, word]

    # Each level runs through the bits of one domain. It has added the path from `anchor` to `leaf`.
    next_bit, last_bit, anchor, leaf = np.empty((4, levels), np.int64)
    rank = np.empty(words, np.int64)
    level, nodes, size = 0, 0, tree_size
    is_new = True
    while size < k:
        if is_new:
            i = _smallest_domain(live[level], sets.first_bit, is_used, rank)
            next_bit[level] = last_bit[level] = 0
            if i != NO_NODE:
                next_bit[level], last_bit[level] = sets.first_bit[i], sets.first_bit[i + 1]
        bit = _next_member(live[level], next_bit[level], last_bit[level])
        is_new = bit < last_bit[level]
        if not is_new:
            level -= 1
            if level < 0:
                return np.empty(0, np.int64), nodes
            entry = leaf[level]
            while entry != anchor[level]:
                degree[entry] = 0
                is_used[cluster[found.node[entry]]] = False
                size -= 1
                entry = found.prefix[entry]
            spare += 1 if degree[entry] == 3 else 0
            degree[entry] -= 1
            continue
        nodes += 1
        if nodes % NODES_PER_CHECK == 0 and time_is_up():
            return np.empty(0, np.int64), nodes

        next_bit[level] = bit + 1
        tip = entry = leaf[level] = sets.entry[bit]
        first = entries
        now, before = live[level + 1], live[level]
        for word in range(words):
            now[word] = before[word]
        while degree[entry] == 0:
            i = cluster[found.node[entry]]
            for word in range(words):
                now[word] &= starting_with[entry, word] | ~meeting[i, word]
            degree[entry] = 1 if entry == tip else 2
            child[entry] = first
            is_used[i] = True
            size += 1
            first, entry = entry, found.prefix[entry]
        anchor[level] = entry
        degree[entry] += 1
        freed = entries
        if degree[entry] == 2:
            child[entry], first = first, entry
        elif degree[entry] == 3:
            spare -= 1
            freed = entry
        unaffordable = ~np.uint64(0) if spare == 0 else np.uint64(0)
        below = child[entry]
        for word in range(words):
            bits = costly[level, word] & ~(starting_with[freed, word] & ~starting_with[below, word])
            bits = (bits | starting_with[first, word]) & ~starting_with[tip, word]
            costly[level + 1, word] = bits
            now[word] &= ~(bits & unaffordable)
        level += 1

    links = [found.link[entry] for entry in range(tree_size, entries) if degree[entry] > 0]
    return np.array(links, np.int64), nodes


@kernel
def _path_sets(
    found: Extensions, entries: int, cluster: Ints, counts: Ints, tree_size: int
) -> PathSets:
    k = len(counts)
    words = (entries - tree_size) // 64 + 1
    first_bit = np.zeros(k + 1, np.int64)
    for i in range(k):
        first_bit[i + 1] = first_bit[i] + counts[i]
    next_bit = first_bit.copy()
    entry_of_bit = np.empty(entries, np.int64)
    starting_with = np.zeros((entries + 1, words), np.uint64)
    meeting = np.zeros((k, words), np.uint64)
    for entry in range(entries - 1, tree_size - 1, -1):
        i = cluster[found.node[entry]]
        bit = next_bit[i]
        next_bit[i] += 1
        entry_of_bit[bit] = entry
        starting_with[entry, bit >> 6] |= ONE << np.uint64(bit & 63)
        own, shorter = starting_with[entry], starting_with[found.prefix[entry]]
        for word in range(words):
            shorter[word] |= own[word]
            meeting[i, word] |= own[word]
    return PathSets(entry_of_bit, first_bit, starting_with, meeting)


@inner_kernel
def _smallest_domain(live: Bits, first_bit: Ints, is_used: Bools, rank: Ints) -> int:
    """The missing cluster with the fewest live extensions, or NO_NODE if one has none."""
    total = 0
    for word in range(len(live)):
        rank[word] = total
        total += _bit_count(live[word])
    k = len(is_used)
    least = (total + 1) << 32  # a domain's size and its cluster, as one number
    before = 0
    for i in range(k):
        end = np.uint64(first_bit[i + 1])
        last, place = end >> np.uint64(6), end & np.uint64(63)
        up_to_end = rank[last] + _bit_count(live[last] & ((ONE << place) - ONE))
        size = total + 1 if is_used[i] else up_to_end - before
        least = min(least, size << 32 | i)
        before = up_to_end
    return least & 0xFFFFFFFF if least >> 32 else NO_NODE


@inner_kernel
def _next_member(bits: Bits, first: int, end: int) -> int:
    """The first set bit from `first` on. If there is none before `end`, at least `end`."""
    while first < end:
        rest = bits[first >> 6] >> np.uint64(first & 63)
        if rest:
            return first + _bit_count(~rest & (rest - ONE))
        first = (first | 63) + 1
    return first


@inner_kernel
def _bit_count(word: np.uint64) -> int:
    """The compiler turns this loop into one instruction."""
    count = 0
    while word:
        word &= word - ONE
        count += 1
    return count
