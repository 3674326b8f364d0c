"""Primal heuristics for trees: the shortest path heuristic, and local search."""

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints, find_set
from survnet.problems.snd.heuristics.routing import attach_once
from survnet.problems.snd.trees.problem import TreeProblem
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

# One move scans about the entire graph. This limit on the nodes and links scanned keeps a local
# search about as fast as a dual ascent.
MAX_LOCAL_SEARCH_WORK = 10_000_000


def shortest_path_tree(problem: TreeProblem, length: Floats, root: int) -> Ints:
    """Takahashi and Matsuyama (1980): join the terminal that is nearest to the tree, and repeat.

    `length` holds a finite length for each arc. The result is a minimum spanning tree of the nodes
    found, without its Steiner leaves.
    """
    is_in_tree = np.arange(problem.n) == root
    none_barred, used_arcs = np.zeros(problem.n, bool), np.zeros(len(length), bool)
    attach_once(problem.arcs[0], length, is_in_tree, problem.is_terminal, none_barred, used_arcs)
    offered = _links_among(problem.ends, is_in_tree)
    return _pruned_tree(problem.ends, problem.cost, problem.is_terminal, offered)[0]


def improved(problem: TreeProblem, tree: Ints, rng: np.random.Generator) -> Ints:
    """A tree that costs no more, by inserting and removing Steiner nodes in random order."""
    nodes = rng.permutation(np.flatnonzero(~problem.is_terminal))
    return _insert_and_remove_nodes(
        problem.graph, problem.ends, problem.cost, problem.is_terminal, tree, nodes
    )


@kernel
def _links_among(ends: Ints, is_chosen: Bools) -> Ints:
    links = np.empty(len(ends), np.int64)
    count = 0
    for e in range(len(ends)):
        if is_chosen[ends[e, 0]] and is_chosen[ends[e, 1]]:
            links[count] = e
            count += 1
    return links[:count]


@kernel
def _pruned_tree(ends: Ints, cost: Floats, is_terminal: Bools, offered: Ints) -> tuple[Ints, float]:
    """Kruskal's forest of the sorted links `offered`, less its dead ends, and its cost.

    The cost is infinite if the forest does not join all terminals.
    """
    n = len(is_terminal)
    parent = np.arange(n)
    degree = np.zeros(n, np.int64)
    link_sum = np.zeros(n, np.int64)  # at a leaf, this is its one link
    forest = np.empty(n, np.int64)
    size = 0
    for e in offered:
        one, other = find_set(parent, ends[e, 0]), find_set(parent, ends[e, 1])
        if one != other:
            parent[one] = other
            forest[size] = e
            size += 1
            for side in range(2):
                degree[ends[e, side]] += 1
                link_sum[ends[e, side]] += e

    node_count = 0
    for leaf in range(n):
        v = leaf
        while degree[v] == 1 and not is_terminal[v]:
            e = link_sum[v]
            degree[v] = 0
            v = ends[e, 0] + ends[e, 1] - v
            degree[v] -= 1
            link_sum[v] -= e
    for v in range(n):
        if degree[v] > 0 or is_terminal[v]:
            node_count += 1

    kept = 0
    total = 0.0
    for e in forest[:size]:
        if degree[ends[e, 0]] > 0 and degree[ends[e, 1]] > 0:
            forest[kept] = e
            kept += 1
            total += cost[e]
    return forest[:kept], total if kept == node_count - 1 else np.inf


@kernel
def _insert_and_remove_nodes(
    graph: Adjacency, ends: Ints, cost: Floats, is_terminal: Bools, tree: Ints, nodes: Ints
) -> Ints:
    """Insert or remove each of `nodes` in turn, wherever the spanning tree then costs less."""
    n = len(is_terminal)
    tree, total = _pruned_tree(ends, cost, is_terminal, tree)
    is_in_tree = np.zeros(n, np.bool_)
    among = tree
    offered = np.empty(len(cost), np.int64)
    work = 0
    turn = 0
    failures = 0
    while failures < len(nodes) and work < MAX_LOCAL_SEARCH_WORK and not time_is_up():
        if failures == 0:  # the tree is new
            is_in_tree[:] = False
            for e in tree:
                is_in_tree[ends[e, 0]] = is_in_tree[ends[e, 1]] = True
            among = _links_among(ends, is_in_tree)
            work += len(cost)
        v = nodes[turn % len(nodes)]
        turn += 1
        failures += 1

        size = 0
        if is_in_tree[v]:
            for e in among:
                if ends[e, 0] != v and ends[e, 1] != v:
                    offered[size] = e
                    size += 1
        else:
            neighbours = 0
            for slot in range(graph.start[v], graph.start[v + 1]):
                neighbours += int(is_in_tree[graph.neighbour[slot]])
            if neighbours < 2:
                continue
            for e in tree:
                offered[size] = e
                size += 1
            for slot in range(graph.start[v], graph.start[v + 1]):
                if is_in_tree[graph.neighbour[slot]]:
                    place = size  # insertion sort
                    while place > 0 and offered[place - 1] > graph.edge[slot]:
                        offered[place] = offered[place - 1]
                        place -= 1
                    offered[place] = graph.edge[slot]
                    size += 1
        other, other_total = _pruned_tree(ends, cost, is_terminal, offered[:size])
        work += n + size
        if other_total < total:
            tree, total = other, other_total
            failures = 0
    return tree
