"""The method `best`: local search, a priced root LP, and branch-and-cut on what it leaves.

The assignment cuts are tight only once some node is known to be a hub. So where the root LP leaves
too much, the search is split by which hub serves an anchor node, and the LP rules out most cases.
"""

import math
from dataclasses import replace

import numpy as np

from survnet.core.definition import Method
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.root_lp import Pricing, Root, RootLP
from survnet.mip.search import Search
from survnet.mip.tuning import LEAN
from survnet.problems.star.cuts.assignment_cuts import AssignmentSeparator
from survnet.problems.star.heuristics.warm_start import WarmStart
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.model import StarColumns, base_model
from survnet.runtime.deadline import checkpoint

# All of these were chosen by trial on the paper's instances. None affects a proof.
NEIGHBOURS = 6  # the first LP holds this many of each node's cheapest links and arcs
PRICED_PER_NODE = 4  # columns that one round of pricing may add, for each node
MOST_SIMPLEX_NODES = 20  # the first-order method pays on large LPs, and is slow as plain Python
STALL = 0.03  # cutting stops once the last few rounds close less than this share of the gap
STALL_WITHOUT_HUB = 4 * STALL  # give up sooner, since the cuts are weak until a hub is known
SPLIT_ABOVE = 15  # unfixed columns for each node, above which the search is split into cases


def solve_best(instance: StarInstance, search: Search) -> None:
    """Find a design, fix columns by the root LP, and solve the rest whole or case by case."""
    search.raise_bound(instance.node_bound())
    heuristic = WarmStart(instance, search)
    heuristic.from_scratch()
    if search.done:
        return

    columns = StarColumns(instance)
    anchor = _anchor(instance, search.best)
    separator = AssignmentSeparator(columns, anchor)
    model = replace(
        base_model(columns),
        lazy=separator,
        cuts=separator,
        engine_heuristics=search.best is None,
        tuning=LEAN,
    )
    pricing = Pricing(_first_columns(columns, search.best), batch=PRICED_PER_NODE * instance.n)
    is_small = instance.n <= MOST_SIMPLEX_NODES
    lp = RootLP(model, search, pricing, first_order=not is_small)

    def solve_and_round(case: Model | None, other_cases_bound: float, stall: float) -> Root:
        root = lp.solve(case, other_cases_bound, stall)
        if root.point is not None and not _is_closed(root, search):
            heuristic.from_lp(root.point[columns.h], columns.link_matrix(root.point))
        return root

    has_depot = instance.depot is not None
    root = solve_and_round(None, math.inf, STALL if has_depot else STALL_WITHOUT_HUB)
    remainder = root.remainder(search)
    # After a simplex root, the cases are quicker than the tree even where little is left.
    needs_split = is_small or len(remainder.live_columns()) > SPLIT_ABOVE * instance.n
    if has_depot or not needs_split:
        _branch(columns, root, search, math.inf)
        return

    # Each case is one hub that may serve the anchor.
    # Bound every case by its LP first, since their roundings improve the design that prunes.
    lp.restrict(remainder)
    hubs = _hubs_by_preference(instance, anchor)
    bounds = np.full(len(hubs), root.bound)
    open_cases: dict[int, Root] = {}
    for case in range(len(hubs)):
        if search.done:
            return
        case_model = _served_by(remainder, columns, anchor, hubs[case], preferred=hubs[:case])
        case_root = solve_and_round(case_model, _least_other(bounds, case), STALL)
        bounds[case] = max(bounds[case], case_root.bound)
        if not search.settles(bounds[case]):
            open_cases[case] = case_root
    for case in sorted(open_cases, key=lambda case: bounds[case]):
        bound = _branch(columns, open_cases[case], search, _least_other(bounds, case))
        bounds[case] = max(bounds[case], bound)
    search.raise_bound(bounds.min())


def _served_by(model: Model, columns: StarColumns, r: int, j: int, preferred: Ints) -> Model:
    """The case h_j = y_rj = 1, and h_k = 0 for each node k that r prefers to j.

    Some optimal design attaches r to the hub that it prefers, so the cases together hold one.
    """
    model = model.fixing(columns.h[preferred], 0)
    return model.fixing(np.r_[columns.h[j], columns.y_of[r, j]], 1)


def _hubs_by_preference(instance: StarInstance, r: int) -> Ints:
    """The nodes that could serve r: itself, and then the others from the cheapest on."""
    costs = instance.access[r]
    reachable = np.count_nonzero(np.isfinite(costs))
    return np.r_[r, np.argsort(costs, kind="stable")[:reachable]]


def _branch(columns: StarColumns, root: Root, search: Search, other_cases_bound: float) -> float:
    """Solve what `root` leaves by branch-and-cut, and return its bound."""
    if _is_closed(root, search):
        return root.bound
    # The first-order multipliers spread over many cuts. A simplex vertex needs few of them.
    model = root.remainder(search)
    root = RootLP(model, search).solve(model, other_cases_bound, STALL)
    if _is_closed(root, search):
        return root.bound
    priority = np.zeros(columns.width, np.int64)  # branch on h, then on x, then on y
    priority[columns.h] = 2
    priority[columns.x] = 1
    model = replace(root.remainder(search), priority=priority)
    return branch_and_cut(model, search, other_branches_bound=other_cases_bound)


def _is_closed(root: Root, search: Search) -> bool:
    """Whether to go no further: the search is over, or `root` holds no better design."""
    return search.done or search.settles(root.bound)


def _least_other(bounds: Floats, case: int) -> float:
    """The weakest bound of the other cases. The whole problem's bound cannot pass it."""
    return float(np.delete(bounds, case).min(initial=math.inf))


def _anchor(instance: StarInstance, backbone: Ints | None) -> int:
    """The depot, or else the hub that serves most nodes, the most central one on a tie.

    Without a design, it is the node with most links.
    """
    if instance.depot is not None:
        return instance.depot
    if backbone is None:
        return int(np.isfinite(instance.link).sum(axis=1).argmax())
    served = np.bincount(instance.assignment(backbone), minlength=instance.n)
    total_distance = instance.access.sum(axis=0, where=np.isfinite(instance.access))
    return int(np.lexsort((total_distance, -served))[0])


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
