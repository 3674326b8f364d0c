"""The method `best`: local search, a priced root LP, and branch-and-cut on what it leaves."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from survnet.core.definition import Method
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.root_lp import RootLP
from survnet.mip.rough_tree import RoughTree
from survnet.mip.search import Search
from survnet.mip.tuning import LEAN
from survnet.problems.star.cuts.assignment_cuts import AssignmentSeparator
from survnet.problems.star.heuristics.warm_start import WarmStart
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.model import StarColumns, base_model
from survnet.problems.star.rough_root import RoughRoot
from survnet.runtime.deadline import checkpoint

# All of these were chosen by trial. None affects a proof.
NEIGHBOURS = 6  # the first LP holds this many of each node's cheapest links and arcs
MOST_SIMPLEX_NODES = 20  # the first-order method pays on large LPs, and is slow as plain Python
STALL = 0.03  # cutting stops once the last few rounds close less than this share of the gap
CORE_PER_NODE = 40  # columns in the first tree, for each node
CORE_GROWTH = 4


def solve_best(instance: StarInstance, search: Search) -> None:
    """Find a design, fix columns by the root LP, and branch on the rest."""
    search.raise_bound(instance.node_bound())
    heuristic = WarmStart(instance, search)
    heuristic.from_scratch()
    if search.done:
        return

    columns = StarColumns(instance)
    separator = AssignmentSeparator(columns, search.settings.seed)
    model = _model(columns, separator, search)

    def rounding(point: Floats) -> None:
        if not search.done:
            heuristic.from_lp(point[columns.h], columns.link_matrix(point))

    if instance.n > MOST_SIMPLEX_NODES:
        lp = RoughRoot(model, separator, search, _first_columns(columns, search.best))
        has_converged = lp.solve(STALL)
        search.statistics.root_bound = search.bound
        rounding(lp.point)
        if search.done:
            return
        if has_converged and search.best is not None:
            _search_cores(lp, rounding)
            return
        model = lp.remainder()

    # Only the simplex method can prove that there is no design, or cope with any spread of costs.
    root = RootLP(model, search).solve(stall=STALL)
    if root.point is not None:
        rounding(root.point)
    if not search.done:
        branch_and_cut(root.remainder(search), search)


def _model(columns: StarColumns, separator: AssignmentSeparator, search: Search) -> Model:
    """(3) to (5), with (6), (7), (A1) and (A2) as cuts."""
    priority = np.zeros(columns.width, np.int64)  # branch on h, then on x, then on y
    priority[columns.h] = 2
    priority[columns.x] = 1
    model = base_model(columns)
    depot = columns.instance.depot
    if depot is not None:  # (4) implies this, but `RoughRoot` bounds by the columns that are left
        model = model.fixing(columns.y[columns.ends[columns.y, 0] == depot], 0)
    return replace(
        model,
        lazy=separator,
        cuts=separator,
        priority=priority,
        engine_heuristics=search.best is None,
        tuning=LEAN,
    )


def _search_cores(lp: RoughRoot, rounding: Callable[[Floats], None]) -> None:
    """Branch on the columns of least reduced cost, and on more until the others are ruled out."""
    search = lp.search
    size = CORE_PER_NODE * lp.columns.instance.n
    while not search.done:
        root, bound_outside = lp.core(size)
        RoughTree(lp.model, search, root, rounding, bound_outside).solve()
        if bound_outside == math.inf:
            return
        size *= CORE_GROWTH


def _first_columns(columns: StarColumns, backbone: Ints | None) -> Ints:
    """Each node's cheapest links and arcs, the backbone, and arcs up to each node's second hub."""
    instance = columns.instance
    nodes = np.arange(instance.n)[:, None]
    chosen = [
        columns.h,
        columns.x_of[nodes, _nearest(instance.link)].ravel(),
        columns.y_of[nodes, _nearest(instance.access)].ravel(),
    ]
    if backbone is not None:
        to_hubs = instance.access[:, np.unique(backbone)]
        to_second_hub = np.partition(to_hubs, 1, axis=1)[:, [1]]
        chosen.append(columns.x_of[*backbone.T])
        chosen.append(columns.y_of[instance.access <= to_second_hub])
    first = np.concatenate(chosen)
    return first[first >= 0]


def _nearest(costs: Floats) -> Ints:
    """For each row, where its NEIGHBOURS least costs are."""
    checkpoint()
    count = min(NEIGHBOURS, len(costs))
    return np.argpartition(costs, count - 1, axis=1)[:, :count]


METHODS = {"best": Method(solve_best)}
