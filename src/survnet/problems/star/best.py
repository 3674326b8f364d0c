"""The method `best`: local search, a priced root LP, and branch-and-cut on what it leaves.

The cuts are tight only once some node is known to be a hub. Where the root LP leaves too much,
the search is split by which hub serves an anchor node, and the LP rules out most of the cases.
"""

import math
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.root_lp import Pricing, Root, RootLP
from survnet.mip.search import Search
from survnet.mip.tuning import LEAN
from survnet.problems.star.columns import StarColumns
from survnet.problems.star.cuts import StarSeparator
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.warm_start import WarmStart
from survnet.runtime.deadline import checkpoint

NEIGHBOURS = 6
STALL = 0.03
SPLIT_ABOVE = 15  # live columns per node


def solve_best(instance: StarInstance, search: Search) -> None:
    search.raise_bound(instance.node_bound())
    heuristic = WarmStart(instance, search)
    heuristic.from_scratch()
    if search.done:
        return
    columns = StarColumns(instance)
    anchor = _anchor(instance, search.best)
    separator = StarSeparator(columns, anchor)
    model = replace(columns.base_model(), lazy=separator, cuts=separator)
    model = replace(model, engine_heuristics=search.best is None, tuning=LEAN)
    pricing = Pricing(_first_columns(columns, search.best), batch=4 * instance.n)
    lp = RootLP(model, search, pricing, first_order=True)

    def solve_lp(branch: Model | None, other_branches_bound: float, stall: float) -> Root:
        root = lp.solve(branch, other_branches_bound, stall)
        if root.point is not None and not (search.done or search.settles(root.bound)):
            heuristic.from_lp(root.point[columns.h], columns.link_matrix(root.point))
        return root

    root = solve_lp(None, math.inf, STALL if instance.depot is not None else 4 * STALL)
    remainder = root.remainder(search)
    if instance.depot is not None or len(remainder.live_columns()) <= SPLIT_ABOVE * instance.n:
        _branch(columns, root, search, math.inf)
        return

    lp.restrict(remainder)
    cases = _servers(instance, anchor)
    bounds = np.full(len(cases), root.bound)
    unsettled: dict[int, Root] = {}
    for k, hub in enumerate(cases):
        if search.done:
            return
        # No cheaper server is a hub, or the anchor would use it.
        case = remainder.fixing(cases[:k], 0).fixing(np.r_[hub, columns.y_of[anchor, hub]], 1)
        solved = solve_lp(case, _least_other(bounds, k), STALL)
        bounds[k] = max(bounds[k], solved.bound)
        if not search.settles(bounds[k]):
            unsettled[k] = solved
    for k in sorted(unsettled, key=bounds.__getitem__):
        bounds[k] = max(bounds[k], _branch(columns, unsettled[k], search, _least_other(bounds, k)))
    search.raise_bound(bounds.min())


def _branch(columns: StarColumns, root: Root, search: Search, other_branches_bound: float) -> float:
    if search.done or search.settles(root.bound):
        return root.bound
    # A vertex needs few of the cuts that the rough multipliers spread over.
    model = root.remainder(search)
    root = RootLP(model, search).solve(model, other_branches_bound, STALL)
    if search.done or search.settles(root.bound):
        return root.bound
    priority = np.zeros(columns.width, np.int64)
    priority[: columns.first_y] = 1
    priority[columns.h] = 2
    model = replace(root.remainder(search), priority=priority)
    return branch_and_cut(model, search, other_branches_bound=other_branches_bound)


def _least_other(bounds: Floats, k: int) -> float:
    return float(np.delete(bounds, k).min(initial=math.inf))


def _anchor(instance: StarInstance, backbone: Ints | None) -> int:
    """The depot, or else the hub that serves most nodes, the most central one on a tie."""
    if instance.depot is not None:
        return instance.depot
    if backbone is None:
        return int(np.isfinite(instance.link).sum(axis=1).argmax())
    load = np.bincount(instance.assignment(backbone), minlength=instance.n)
    remoteness = instance.access.sum(axis=0, where=np.isfinite(instance.access))
    return int(np.lexsort((remoteness, -load))[0])


def _servers(instance: StarInstance, anchor: int) -> Ints:
    """The anchor itself, then the nodes that could be its hub from the cheapest on."""
    costs = instance.access[anchor]
    return np.r_[anchor, np.argsort(costs, kind="stable")[: np.isfinite(costs).sum()]]


def _first_columns(columns: StarColumns, backbone: Ints | None) -> Ints:
    """Each node's cheapest links, the best design, and access links as short as that design's."""
    instance, nodes = columns.instance, columns.h[:, None]
    chosen = [
        columns.h,
        columns.x_of[nodes, _nearest(instance.link)].ravel(),
        columns.y_of[nodes, _nearest(instance.access)].ravel(),
    ]
    if backbone is not None:
        second_hub = np.partition(instance.access[:, np.unique(backbone)], 1, axis=1)[:, [1]]
        chosen += [columns.x_of[*backbone.T], columns.y_of[instance.access <= second_hub]]
    start = np.concatenate(chosen)
    return start[start >= 0]


def _nearest(costs: Floats) -> Ints:
    """For each row, where its least costs are."""
    checkpoint()
    count = min(NEIGHBOURS, len(costs))
    return np.argpartition(costs, count - 1, axis=1)[:, :count]
