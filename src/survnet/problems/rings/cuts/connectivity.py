"""Cut and ring-cut inequalities. Both try the cuts of one Gomory-Hu tree, given as `sides`.

Each row of `sides` marks the nodes of one set W.
"""

import numpy as np

from survnet.graph.arrays import NO_NODE, Bools, Floats, Ints
from survnet.graph.cuts import cut_value, is_crossing, support_graph
from survnet.problems.rings.cuts.rows import DenseRows
from survnet.runtime.deadline import checkpoint, time_is_up
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION


@kernel
def cut_inequalities(sides: Bools, ends: Ints, x: Floats, max_rows: int) -> DenseRows:
    """Separate x(δ(W)) ≥ 2 for ∅ ≠ W ⊂ V: at least two links leave every set of nodes.

    Inequality (3). Exact, as `sides` holds a minimum cut (section 7.2).
    """
    rows = np.empty((min(len(sides), max_rows), len(ends)))
    count = 0
    support_ends, values = support_graph(ends, x, NO_NODE)
    for in_w in sides:
        checkpoint()
        left_side = cut_value(in_w, support_ends, values, NO_NODE)
        if left_side < 2 - DEEP_VIOLATION and count < max_rows:
            for e in range(len(ends)):
                rows[count, e] = 1 if is_crossing(in_w, ends[e, 0], ends[e, 1], NO_NODE) else 0
            count += 1
    return rows[:count], np.full(count, 2.0)


@kernel
def ring_cut_inequalities(
    sides: Bools,
    ends: Ints,
    length: Floats,
    distance: Floats,
    limit: float,
    x: Floats,
    max_rows: int,
) -> DenseRows:
    """Separate x(S) + 2 x(δ(W) - S) ≥ 3, where no two links of S can be the cut's only links.

    Inequality (4), by the greedy Algorithm 1, which is a heuristic. The paper joins e and f in
    the ring-cut graph if (C_ef)_K is two-connected. We join them unless a quicker test rules
    that out. That only adds edges, so S is independent in the paper's graph too.
    """
    rows = np.zeros((min(len(sides), max_rows), len(ends)))
    count = 0
    by_decreasing_x = np.argsort(-x, kind="mergesort")
    cut = np.empty(len(ends), np.int64)  # δ(W), by decreasing x
    inner_end = np.empty(len(ends), np.int64)  # of each link in `cut`
    outer_end = np.empty(len(ends), np.int64)
    for in_w in sides:
        if count == max_rows or time_is_up():
            break
        row = rows[count]  # a link is unmarked, in the paper's words, while its coefficient is 0
        row[:] = 0
        cut_size = 0
        left_side = 0.0
        for e in by_decreasing_x:
            u, v = ends[e, 0], ends[e, 1]
            if is_crossing(in_w, u, v, NO_NODE):
                cut[cut_size] = e
                inner_end[cut_size] = u if in_w[u] else v
                outer_end[cut_size] = v if in_w[u] else u
                cut_size += 1
                left_side += x[e]
        nodes_inside = in_w.sum()
        nodes_outside = len(in_w) - nodes_inside

        for first in range(cut_size):
            if left_side >= 3 - DEEP_VIOLATION:
                break
            e = cut[first]
            if row[e] != 0:
                continue
            checkpoint()
            row[e] = 1  # e joins S, and its neighbours in the ring-cut graph no longer can
            for second in range(first + 1, cut_size):
                f = cut[second]
                if row[f] != 0:
                    continue
                # A common end of the cut's only two links is a cut vertex, unless it is alone.
                if inner_end[first] == inner_end[second] and nodes_inside > 1:
                    continue
                if outer_end[first] == outer_end[second] and nodes_outside > 1:
                    continue
                inner_path = distance[inner_end[first], inner_end[second]]
                outer_path = distance[outer_end[first], outer_end[second]]
                if length[e] + length[f] + inner_path + outer_path <= limit:
                    row[f] = 2
                    left_side += x[f]
        if left_side < 3 - DEEP_VIOLATION:
            count += 1
    return rows[:count], np.full(count, 3.0)
