"""The Dijkstra-Steiner algorithm: best-first dynamic programming over sets of terminals.

A label (v, I) is a cheapest tree that is rooted at node v and contains the terminals I. It is
extended by a link at v, or merged with a label (v, J) for disjoint J (Dreyfus and Wagner 1971). As
in Hougardy, Silvanus and Vygen (2017), labels are processed in the order of their cost plus a lower
bound on the rest of the tree, so most labels are never created.

Lower bound. Dual ascent splits each arc's cost into a share for each terminal, the sum of the duals
of that terminal's cuts, and one more share, the reduced cost. The rest of the tree connects the
root to v and to each terminal outside I. Under each share it therefore costs at least the distance
to the farthest of these nodes, and the sum of those distances is the bound.

Pruning. If some tree connects I to a terminal outside I for less than the label's cost, it could
replace the label, so no optimal tree contains that label.
"""

import heapq
from typing import NamedTuple

import numpy as np

from survnet.graph.arrays import Adjacency, Floats, Ints
from survnet.problems.snd.bounds.distances import distances_from
from survnet.problems.snd.trees.ascent import TreeAscent
from survnet.runtime.deadline import time_is_up
from survnet.runtime.jit import kernel

MAX_TERMINALS = 63  # so that a set of terminals other than the root fits in one integer
# Work is counted in comparisons of two sets. These are the approximate costs of the other steps.
WORK_PER_CANDIDATE = 40
WORK_PER_LABEL = 400
NONE = -1


class Outcome(NamedTuple):
    """No tree costs less than `bound`. If there is a `tree`, that is its cost."""

    bound: float
    tree: Ints | None


def cheapest_tree(ascent: TreeAscent, limit: float, max_work: int) -> Outcome:
    """An optimal tree if one costs at most `limit`, unless the work or the time runs out."""
    problem = ascent.problem
    out, into = problem.arcs
    root = np.array([ascent.root])
    leaves = problem.terminals[problem.terminals != ascent.root]
    shares = [(ascent.value_of_cut * (ascent.terminal_of_cut == z)) @ ascent.cuts for z in leaves]
    shares.append(ascent.reduced_cost)
    closed = np.where(ascent.eliminated_arcs(limit), np.inf, 0.0)
    from_root = np.column_stack([distances_from(out, share + closed, root) for share in shares])

    cost = np.repeat(problem.cost, 2)
    terminals = np.r_[leaves, root]
    to_terminal = np.column_stack([distances_from(out, cost, z) for z in terminals[:, None]])
    bound, is_found, arcs = _label_setting(
        into, cost + closed, terminals, from_root, to_terminal, limit, max_work
    )
    return Outcome(bound, np.unique(arcs // 2) if is_found else None)


@kernel
def _label_setting(
    into: Adjacency,
    cost: Floats,
    terminals: Ints,
    from_root: Floats,
    to_terminal: Floats,
    limit: float,
    max_work: int,
) -> tuple[float, bool, Ints]:
    """A bound, whether a tree of that cost was found, and its arcs. The root is the last terminal.

    Bit i of a set stands for terminals[i]. A step lowers the bound on the rest by no more than it
    costs, so labels leave the heap in the order of their keys, each at its least cost.
    """
    n, k = from_root.shape
    everything = (1 << (k - 1)) - 1
    # Each set gets a number when it is first met. These lists hold its data under that number.
    number_of_set = {0: 0}
    farthest = [0.0] * k  # k entries a set: in each share, the distance to the terminals outside
    gap = [0.0]  # from the set to the nearest terminal outside
    upper_bound = [0.0]  # on the cost of its labels
    min_cost = {0: 0.0}  # by number · n + node
    # A label is (key, -cost, node, set, the label that it grew from, the other label or ~arc).
    heap = [(0.0, 0.0, 0, 0, 0, 0) for _ in range(0)]
    settled = [(0.0, 0, 0) for _ in range(0)]  # the cost and the last two of these
    sets_at = [[0 for _ in range(0)] for _ in range(n)]
    labels_at = [[0 for _ in range(0)] for _ in range(n)]

    candidates = [(0.0, terminals[i], 1 << i, NONE, NONE) for i in range(k - 1)]
    key = 0.0
    work = 0
    while work < max_work and not time_is_up():
        while candidates:
            label_cost, v, members, first, second = candidates.pop()
            work += WORK_PER_CANDIDATE
            if members not in number_of_set:
                number_of_set[members] = len(gap)
                gap.append(_describe_set(members, terminals, from_root, to_terminal, farthest))
                upper_bound.append(limit)
                work += WORK_PER_LABEL + k * k
            number = number_of_set[members]
            if label_cost > upper_bound[number]:
                continue
            estimate = label_cost
            for share in range(k):
                estimate += max(from_root[v, share], farthest[number * k + share])
            place = number * n + v
            if estimate > limit or (place in min_cost and min_cost[place] <= label_cost):
                continue
            min_cost[place] = label_cost
            to_outside = gap[number]
            for i in range(k):
                if not (members >> i) & 1:
                    to_outside = min(to_outside, to_terminal[v, i])
            upper_bound[number] = min(upper_bound[number], label_cost + to_outside)
            heapq.heappush(heap, (estimate, -label_cost, v, members, first, second))
            work += WORK_PER_LABEL

        if not heap:
            return limit + 1, False, terminals[:0]
        key, minus_cost, v, members, first, second = heapq.heappop(heap)
        label_cost = -minus_cost
        number = number_of_set[members]
        if label_cost > min_cost[number * n + v] or label_cost > upper_bound[number]:
            continue
        label = len(settled)
        settled.append((label_cost, first, second))
        if members == everything and v == terminals[k - 1]:
            return label_cost, True, _arcs_of(label, settled)

        for slot in range(into.start[v], into.start[v + 1]):
            arc = into.edge[slot]
            if label_cost + cost[arc] <= upper_bound[number]:
                candidates.append(
                    (label_cost + cost[arc], into.neighbour[slot], members, label, ~arc)
                )
        sets = sets_at[v]
        for place in range(len(sets)):
            if not sets[place] & members:
                other = labels_at[v][place]
                candidates.append(
                    (label_cost + settled[other][0], v, members | sets[place], label, other)
                )
        work += len(sets) + into.start[v + 1] - into.start[v]
        sets.append(members)
        labels_at[v].append(label)
    return key, False, terminals[:0]


@kernel
def _describe_set(
    members: int, terminals: Ints, from_root: Floats, to_terminal: Floats, farthest: list[float]
) -> float:
    """Append the set's entries to `farthest`, and return its distance to a terminal outside."""
    k = len(terminals)
    start = len(farthest)
    for _ in range(k):
        farthest.append(0.0)
    gap = np.inf
    for outside in range(k):
        if not (members >> outside) & 1:
            z = terminals[outside]
            for i in range(k):
                farthest[start + i] = max(farthest[start + i], from_root[z, i])
                if (members >> i) & 1:
                    gap = min(gap, to_terminal[z, i])
    return gap


@kernel
def _arcs_of(label: int, settled: list[tuple[float, int, int]]) -> Ints:
    arcs = np.empty(len(settled), np.int64)
    count = 0
    open_labels = [label]
    while open_labels:
        _, first, second = settled[open_labels.pop()]
        if first == NONE:
            continue
        open_labels.append(first)
        if second >= 0:
            open_labels.append(second)
        else:
            arcs[count] = ~second
            count += 1
    return arcs[:count]
