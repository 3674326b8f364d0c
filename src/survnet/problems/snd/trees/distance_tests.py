"""Reduction tests that delete or contract links, based on the distances to the terminals.

The tests are those of Duin and Volgenant (1989), in the fast forms of Polzin and Vahdati
Daneshmand (2001). They are valid for trees only, since a second path may need a long link.
"""

import heapq
from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Bools, Floats, Ints
from survnet.problems.snd.trees.problem import TreeProblem
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import inner_kernel, kernel

NEAREST = 3  # terminals stored per node; more strengthen the test, which tries all pairs of them
# Reductions stop when a round removes less than this fraction of the links. A round takes the same
# time however few links it removes.
MIN_REDUCTION = 0.002


class Nearest(NamedTuple):
    """For each node its nearest terminals in order (-1: no more), and the links of those paths."""

    terminal: Ints
    distance: Floats
    is_on_path: Bools


def reduced(problem: TreeProblem) -> TreeProblem | None:
    """Repeat the degree and distance tests while they remove enough. None if there is no tree."""
    smaller = problem.simplified()
    while smaller is not None and smaller.m > 0 and not time_is_up():
        problem = smaller
        nearest = nearest_terminals(problem)
        # No link on a path to a near terminal is long, so `nearest` holds for what is left.
        short = problem.keeping(~long_links(problem, nearest))
        forced = forced_links(short, nearest)
        smaller = (short.contracting(forced) if len(forced) else short).simplified()
        if smaller is not None and smaller.m >= (1 - MIN_REDUCTION) * problem.m:
            break
    return smaller


def nearest_terminals(problem: TreeProblem) -> Nearest:
    return Nearest(*_nearest_terminals(problem.graph, problem.cost, problem.terminals))


def long_links(problem: TreeProblem, nearest: Nearest) -> Bools:
    """The bottleneck Steiner distance test: a set of links that some optimal tree avoids entirely.

    Take a walk from u to v, split at its terminals into segments that each cost at most c_uv.
    Removing the link {u, v} splits a tree in two, and one of the segments reconnects it at no
    higher cost. The walks that are tried lead from u to a near terminal, along a spanning tree of
    the terminals, and from a near terminal to v. Their own links are never deleted, so no exchange
    reintroduces a deleted link.
    """
    region = nearest.terminal[:, 0][problem.ends]
    across = np.flatnonzero(region[:, 0] != region[:, 1])
    length = problem.cost[across] + nearest.distance[:, 0][problem.ends[across]].sum(axis=1)
    order = np.argsort(length, kind="stable")
    parent, joined_at, is_taken = _merge_tree(problem.n, region[across[order]], length[order])
    is_long = _has_detour(
        problem.ends, problem.cost, nearest.terminal, nearest.distance, parent, joined_at
    )
    is_long[across[order[is_taken]]] = False
    return is_long & ~nearest.is_on_path


def forced_links(problem: TreeProblem, nearest: Nearest) -> Ints:
    """The nearest vertex and short link tests: a set of links that some optimal tree contains.

    Let a set S contain exactly one terminal z, and let e and f be the first two links, in order of
    cost, that leave S. Suppose that a walk through e leads from z to another terminal, and costs at
    most c_f. A tree without e joins these terminals by a later link out of S, and the walk can
    replace that link. Make these exchanges in the order of the links e. Each removes a link later
    than its own e, and so none that was forced before. The forced links contain no cycle, since the
    last link of a cycle would not be the first at its S.

    S is either {z} or the Voronoi region of z.
    """
    tails, heads = problem.ends.ravel(), problem.ends[:, ::-1].ravel()
    region = nearest.terminal[:, 0]
    alone = np.where(problem.is_terminal, np.arange(problem.n), -1)
    cost = np.r_[np.repeat(problem.cost, 2), np.inf]  # the last stands for no second link
    no_arc = len(tails)
    forced = []
    for owner in (alone, region):
        leaving = np.flatnonzero((owner[tails] >= 0) & (owner[tails] != owner[heads]))
        first, second = np.full((2, problem.n), no_arc)
        np.minimum.at(first, owner[tails[leaving]], leaving)
        later = leaving[first[owner[tails[leaving]]] != leaving]
        np.minimum.at(second, owner[tails[later]], later)

        z = np.flatnonzero(first < no_arc)
        tail, head = tails[first[z]], heads[first[z]]
        other_terminal = (region[head] == z).astype(np.int64)  # the nearest other than z
        walk = nearest.distance[tail, 0] + cost[first[z]] + nearest.distance[head, other_terminal]
        forced.append(first[z][walk <= cost[second[z]]] // 2)
    return np.union1d(*forced)


@kernel
def _nearest_terminals(
    graph: Adjacency, cost: Floats, terminals: Ints
) -> tuple[Ints, Floats, Bools]:
    """Dijkstra's algorithm from all terminals, which settles a node once for each of its nearest.

    A terminal is its own nearest terminal, even if there are links of cost 0.
    """
    checkpoint()
    n = len(graph.start) - 1
    terminal = np.full((n, NEAREST), -1, np.int64)
    distance = np.full((n, NEAREST), np.inf)
    last_link = np.full((n, NEAREST), -1, np.int64)
    for z in terminals:
        terminal[z, 0] = z
        distance[z, 0] = 0.0
    heap = [(0.0, z, z) for z in terminals]
    while heap:
        reached, v, z = heapq.heappop(heap)
        place = _place_of(terminal, v, z)
        if terminal[v, place] != z or distance[v, place] < reached:
            continue
        for slot in range(graph.start[v], graph.start[v + 1]):
            w, e = graph.neighbour[slot], graph.edge[slot]
            farther = reached + cost[e]
            place = _place_of(terminal, w, z)
            if farther >= distance[w, place]:
                continue
            while place > 0 and distance[w, place - 1] > farther:
                terminal[w, place] = terminal[w, place - 1]
                distance[w, place] = distance[w, place - 1]
                last_link[w, place] = last_link[w, place - 1]
                place -= 1
            terminal[w, place], distance[w, place], last_link[w, place] = z, farther, e
            heapq.heappush(heap, (farther, w, z))

    is_on_path = np.zeros(len(cost), np.bool_)
    for v in range(n):
        for place in range(NEAREST):
            if last_link[v, place] >= 0:
                is_on_path[last_link[v, place]] = True
    return terminal, distance, is_on_path


@inner_kernel
def _place_of(terminal: Ints, v: int, z: int) -> int:
    """Where z stands among the nearest terminals of v, or else the last place."""
    for place in range(NEAREST - 1):
        if terminal[v, place] == z:
            return place
    return NEAREST - 1


@kernel
def _merge_tree(n: int, pairs: Ints, length: Floats) -> tuple[Ints, Floats, Bools]:
    """Kruskal's algorithm on sorted pairs, with union by size and without path compression.

    Returns each node's parent in the union-find forest, the length at which it was merged into that
    parent, and the pairs that were taken. These lengths never decrease towards a root.
    """
    parent = np.arange(n)
    size = np.ones(n, np.int64)
    joined_at = np.full(n, np.inf)
    is_taken = np.zeros(len(pairs), np.bool_)
    for k in range(len(pairs)):
        small, large = pairs[k, 0], pairs[k, 1]
        while parent[small] != small:
            small = parent[small]
        while parent[large] != large:
            large = parent[large]
        if small != large:
            if size[small] > size[large]:
                small, large = large, small
            parent[small] = large
            size[large] += size[small]
            joined_at[small] = length[k]
            is_taken[k] = True
    return parent, joined_at, is_taken


@kernel
def _has_detour(
    ends: Ints, cost: Floats, terminal: Ints, distance: Floats, parent: Ints, joined_at: Floats
) -> Bools:
    """Whether both ends of a link are within its cost of terminals that had merged by that cost."""
    has_detour = np.zeros(len(cost), np.bool_)
    group = np.empty((2, NEAREST), np.int64)
    for e in range(len(cost)):
        for side in range(2):
            v = ends[e, side]
            for place in range(NEAREST):
                z = terminal[v, place] if distance[v, place] <= cost[e] else -1
                while z >= 0 and joined_at[z] <= cost[e]:
                    z = parent[z]
                group[side, place] = z
        for one in range(NEAREST):
            for other in range(NEAREST):
                if group[0, one] >= 0 and group[0, one] == group[1, other]:
                    has_detour[e] = True
    return has_detour
