"""Cheap subgraphs with O(n) links, in which heuristics can start when the graph is dense."""

import numpy as np

from survnet.graph.arrays import (
    Adjacency,
    Bools,
    Floats,
    Ints,
    adjacency,
    find_set,
    spanning_forest,
)
from survnet.runtime.jit import kernel


def sparse_certificate(n: int, ends: Ints, cost: Floats) -> Bools:
    """Fewer than 2n cheap links with the components, blocks and bridges of the whole graph.

    So two nodes have two node-disjoint or link-disjoint paths in them if they have in the graph.
    They are a minimum spanning forest and then, cheapest first, each link that joins two blocks or
    covers a bridge. The time is that of sorting the costs.

    >>> square_with_diagonal = np.array([[0, 1], [1, 2], [2, 3], [3, 0], [0, 2]])
    >>> sparse_certificate(4, square_with_diagonal, np.array([2.0, 2, 2, 2, 3])).tolist()
    [True, True, True, True, False]
    """
    cheapest_first = np.argsort(cost, kind="stable")
    sorted_ends = np.take(ends, cheapest_first, axis=0)
    in_forest = spanning_forest(n, sorted_ends, np.arange(len(ends)))
    parent, depth = _root_forest(adjacency(n, sorted_ends[in_forest]))
    joins_blocks = _joining_blocks(sorted_ends, in_forest, parent, depth)
    kept = np.zeros(len(ends), bool)
    kept[cheapest_first[in_forest | joins_blocks]] = True
    return kept


def cheapest_at_nodes(n: int, ends: Ints, cost: Floats, k: int) -> Bools:
    """The links that are among the k cheapest at one of their ends. Ties go to earlier links."""
    links, _ = _cheapest_links(n, ends, cost, k)
    kept = np.zeros(len(ends), bool)
    kept[links[links >= 0]] = True
    return kept


def cheapest_costs_at_nodes(n: int, ends: Ints, cost: Floats, k: int) -> Floats:
    """Row v holds the k smallest costs at node v, sorted; inf where it has fewer links."""
    _, costs = _cheapest_links(n, ends, cost, k)
    return costs


@kernel
def _cheapest_links(n: int, ends: Ints, cost: Floats, k: int) -> tuple[Ints, Floats]:
    """Each node's k >= 1 cheapest links (-1: none) and their costs. Insertion keeps rows sorted."""
    links = np.full((n, k), -1, np.int64)
    costs = np.full((n, k), np.inf)
    for e in range(len(ends)):
        for side in range(2):
            v = ends[e, side]
            place = k - 1
            if cost[e] < costs[v, place]:
                while place > 0 and cost[e] < costs[v, place - 1]:
                    links[v, place] = links[v, place - 1]
                    costs[v, place] = costs[v, place - 1]
                    place -= 1
                links[v, place] = e
                costs[v, place] = cost[e]
    return links, costs


@kernel
def _root_forest(forest: Adjacency) -> tuple[Ints, Ints]:
    """Each node's parent (-1 at a root) and depth. A tree's root is its smallest node."""
    n = len(forest.start) - 1
    parent = np.full(n, -1, np.int64)
    depth = np.full(n, -1, np.int64)
    stack = np.empty(n, np.int64)
    for root in range(n):
        if depth[root] >= 0:
            continue
        depth[root] = 0
        stack[0] = root
        stacked = 1
        while stacked > 0:
            stacked -= 1
            v = stack[stacked]
            for slot in range(forest.start[v], forest.start[v + 1]):
                w = forest.neighbour[slot]
                if depth[w] < 0:
                    parent[w] = v
                    depth[w] = depth[v] + 1
                    stack[stacked] = w
                    stacked += 1
    return parent, depth


@kernel
def _joining_blocks(ends: Ints, in_forest: Bools, parent: Ints, depth: Ints) -> Bools:
    """The links that, added to the forest in their order, join blocks or cover a bridge.

    A link merges all blocks on the forest's path between its ends. A node stands for the forest's
    link to its parent, and a block for a union-find set of those. Invariant: the representative
    is a highest node of its set, so one step leads through a whole block.
    """
    block_of = np.arange(len(parent))
    on_cycle = np.zeros(len(parent), np.bool_)
    joins = np.zeros(len(ends), np.bool_)
    for e in range(len(ends)):
        if in_forest[e]:
            continue
        # Climb from both ends, always from the lower one, until they meet.
        lower, upper = ends[e, 0], ends[e, 1]
        merged = -1  # the block of the path so far
        while lower != upper:
            if depth[lower] < depth[upper]:
                lower, upper = upper, lower
            block = find_set(block_of, lower)
            lower = parent[block]
            if not on_cycle[block]:
                on_cycle[block] = True
                joins[e] = True
            if merged < 0 or merged == block:
                merged = block
                continue
            if depth[block] < depth[merged]:
                block, merged = merged, block
            block_of[block] = merged
            joins[e] = True
    return joins
