"""The method `best`: local search, a priced root LP, and branch-and-cut on what it leaves."""

from dataclasses import replace
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import LEAN
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import Pricing, RootLP
from survnet.mip.search import OWN_ENGINE, Search
from survnet.mip.tree.branch_and_bound import BranchAndBound
from survnet.mip.tree.first_order_relaxation import FirstOrderRelaxation
from survnet.problems.star.cuts.assignment_cuts import AssignmentSeparator
from survnet.problems.star.first_order_root import FirstOrderRoot
from survnet.problems.star.heuristics.warm_start import WarmStart
from survnet.problems.star.instance import StarInstance
from survnet.problems.star.model import StarColumns, base_model
from survnet.runtime.deadline import checkpoint

NEIGHBOURS = 6  # the first LP holds this many of each node's cheapest links and arcs
MAX_SIMPLEX_NODES = 20  # the first-order method pays on large LPs, and is slow as plain Python


def solve_best(instance: StarInstance, search: Search, **options: Any) -> None:
    """Find a design, fix columns by the root LP, and branch on the rest."""
    search.raise_bound(instance.node_bound())
    heuristic = WarmStart(instance, search, options)
    heuristic.from_scratch()
    if search.done:
        return

    columns = StarColumns(instance)
    seed = search.settings.seed
    separator = lazy = AssignmentSeparator(columns, seed)
    classes = options["connectivity_cuts"], options["node_cuts"]
    if not all(classes):
        separator = AssignmentSeparator(columns, seed, *classes)
    model = replace(_model(columns, search, options), lazy=lazy, cuts=separator)

    def rounding(point: Floats) -> None:
        if options["rounding"] and not search.done:
            heuristic.from_lp(point[columns.h], columns.link_matrix(point))

    is_large = instance.n > MAX_SIMPLEX_NODES
    first_columns = (
        _first_columns(columns, search.best) if is_large and options["pricing"] else None
    )
    if is_large and options["first_order_lp"]:
        search.engine = OWN_ENGINE
        lp = FirstOrderRoot(model, separator, search, first_columns)
        has_converged = lp.solve(options["tailing_off"])
        search.statistics.root_bound = search.bound
        rounding(lp.point)
        if search.done:
            return
        if options["own_tree"] and has_converged and search.best is not None:
            in_tree = replace(
                model, cuts=AssignmentSeparator(columns, seed, *classes, inexact=True)
            )
            relaxation = FirstOrderRelaxation(
                in_tree,
                search,
                rounding,
                options["zero_half_cuts"],
                working_set=options["working_set"],
            )
            BranchAndBound(relaxation, relaxation.root(lp.fixed_lp(), lp.proof.bound), search).run()
            return
        search.engine = search.settings.engine
        model, first_columns = lp.remainder(), None

    # Only the simplex method can prove that there is no design, or cope with any spread of costs.
    root = RootLP(model, search, Pricing(first_columns)).solve(tailing_off=options["tailing_off"])
    if root.point is not None:
        rounding(root.point)
    if not search.done:
        branch_and_cut(root.remainder(search), search)


def _model(columns: StarColumns, search: Search, options: Options) -> Model:
    """(3) to (5). It still needs the separator of (6), (7), (A1) and (A2)."""
    priority = np.zeros(columns.width, np.int64)  # branch on h, then on x, then on y
    priority[columns.h] = 2
    priority[columns.x] = 1
    model = base_model(columns)
    depot = columns.instance.depot
    if depot is not None:  # (4) implies this, but `FirstOrderRoot` needs it in the column bounds
        model = model.fixing(columns.y[columns.ends[columns.y, 0] == depot], 0)
    return replace(
        model,
        priority=priority if options["branching_priority"] else None,
        reduced_cost_fixing=options["reduced_cost_fixing"],
        engine_heuristics=search.best is None,
        tuning=LEAN,
    )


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


OPTIONS = {
    "iterated_local_search": Option(True, "Kick each locally optimal ring, and search again."),
    "descent": Option(True, "Improve backbones by the moves of the GRASP."),
    "rounding": Option(True, "Build backbones from LP points."),
    "connectivity_cuts": Option(True, "Separate (A1) at fractional points."),
    "node_cuts": Option(True, "Separate (A2) at fractional points."),
    "zero_half_cuts": Option(True, "Separate {0, ½}-cuts in our own tree."),
    "first_order_lp": Option(
        True, "Solve all but small LPs by a first-order method. Our own tree needs it."
    ),
    "working_set": Option(True, "In our tree, iterate on a working set of the columns."),
    "pricing": Option(True, "Start all but small root LPs with few columns, and price the others."),
    "tailing_off": Option(
        0.03,
        "The root stops cutting when its last rounds close less of the gap.",
        minimum=0,
        maximum=1,
    ),
    "reduced_cost_fixing": Option(
        True, "Fix columns by reduced cost, at the root and in our tree."
    ),
    "own_tree": Option(True, "Branch in our own tree of first-order LPs, not in the engine's."),
    "branching_priority": Option(True, "Branch on hubs, then on links, then on assignments."),
}

METHODS = {"best": Method(solve_best, options=OPTIONS)}
