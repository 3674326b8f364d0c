"""Subset inequalities (1), which define the paper's model."""

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.problems.rings.cuts.rows import DenseRows
from survnet.problems.rings.feasibility import Subgraph, is_feasible, toggle
from survnet.runtime.jit import kernel
from survnet.tolerances import DEEP_VIOLATION, SUPPORT

MAX_BACKTRACKS = 10  # the paper's choice, in section 7.4


@kernel
def subset_inequality(subgraph: Subgraph, x: Floats, by_increasing_x: Ints) -> DenseRows:
    """Separate x(S) ≥ 1, where (G - S)_K is not two-connected.

    Inequality (1), by Algorithm 2. Exact on integer points, and a heuristic on others.
    `subgraph` is workspace for the algorithm's F, and may contain any links.
    """
    for e in range(len(x)):
        if subgraph.has[e] != (x[e] > SUPPORT):
            toggle(subgraph, e)
    if not _make_infeasible(subgraph, x, by_increasing_x):
        return np.zeros((0, len(x))), np.zeros(0)

    # Lines 11 to 18: F takes back each link that leaves it infeasible. The others are S.
    rows = np.zeros((1, len(x)))
    for e in by_increasing_x[::-1]:
        if not subgraph.has[e]:
            toggle(subgraph, e)
            if is_feasible(subgraph):
                toggle(subgraph, e)
                rows[0, e] = 1
    return rows, np.ones(1)


@kernel
def subsets_of_metric_rows(subgraph: Subgraph, x: Floats, metric_rows: Floats) -> Floats:
    """Separate x(S) ≥ 1 for S = {f ≠ e : v_f > 0}, the left side of a metric inequality (6).

    The last paragraph of section 7.4. Such an S gives an inequality (1) only if (G - S)_K is not
    two-connected, so that is tested. Returns the left sides. `subgraph` is workspace.
    """
    rows = np.zeros(metric_rows.shape)
    count = 0
    for metric_row in metric_rows:
        in_subset = metric_row > 0  # e itself has the coefficient -1
        if x[in_subset].sum() >= 1 - DEEP_VIOLATION:
            continue
        for f in range(len(x)):
            if subgraph.has[f] == in_subset[f]:
                toggle(subgraph, f)
        if not is_feasible(subgraph):
            for f in range(len(x)):
                rows[count, f] = in_subset[f]
            count += 1
    return rows[:count]


@kernel
def _make_infeasible(subgraph: Subgraph, x: Floats, by_increasing_x: Ints) -> bool:
    """Lines 1 to 10, with backtracking: drop links from F until F_K is not two-connected.

    The dropped links always have x(E - F) < 1. Returns whether it succeeded.
    """
    dropped_places = np.empty(len(x), np.int64)  # a stack of places in `by_increasing_x`
    dropped_count = 0
    dropped_value = 0.0
    backtracks = 0
    place = 0
    while is_feasible(subgraph):
        while place < len(x) and not subgraph.has[by_increasing_x[place]]:
            place += 1
        while place == len(x) or dropped_value + x[by_increasing_x[place]] >= 1 - DEEP_VIOLATION:
            if dropped_count == 0 or backtracks == MAX_BACKTRACKS:
                return False
            # Put back the link that was dropped last, and go on with the one after it.
            backtracks += 1
            dropped_count -= 1
            place = dropped_places[dropped_count]
            toggle(subgraph, by_increasing_x[place])
            dropped_value -= x[by_increasing_x[place]]
            place += 1
        toggle(subgraph, by_increasing_x[place])
        dropped_value += x[by_increasing_x[place]]
        dropped_places[dropped_count] = place
        dropped_count += 1
        place += 1
    return True
