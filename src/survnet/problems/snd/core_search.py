"""The last step of `best`: branch-and-cut on the core model, with what the root LP has found."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from survnet.core.options import Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import LEAN
from survnet.mip.lp.first_order import FirstOrderLP
from survnet.mip.lp.highs import CUT_LOOP_ITERATIONS
from survnet.mip.lp.reduced_cost_fixing import fix_by_reduced_cost
from survnet.mip.model import Model, Separator
from survnet.mip.root.price_and_cut import Root
from survnet.mip.rows import Rows
from survnet.mip.tree.branch_and_bound import BranchAndBound
from survnet.mip.tree.first_order_relaxation import FirstOrderRelaxation
from survnet.mip.tree.highs_relaxation import HighsRelaxation
from survnet.problems.snd.bounds.core_arc_test import apply_core_arc_test
from survnet.problems.snd.cuts.core import CoreCuts
from survnet.problems.snd.cuts.partitions import node_partition_cuts
from survnet.problems.snd.cuts.spanning import spanning_cuts
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.rounding import (
    SWEEPS,
    round_and_improve,
    round_point,
    run_local_search,
)
from survnet.problems.snd.heuristics.support_search import Solver, search_support
from survnet.problems.snd.heuristics.tour import offer_tour
from survnet.problems.snd.model.core import CoreLayout, core_model
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.preprocessing.long_links import too_long_for_trees
from survnet.tolerances import INEXACT_VIOLATION, VIOLATION

MIN_FIRST_ORDER_COLUMNS = 1500  # of the core model; with fewer, the simplex method is as fast
STRONG_BRANCHINGS = 20  # at a first-order node; many links have a detour that costs about the same
# Between two local searches, which then take about a quarter of the time.
PIVOTS_PER_CUSTOMER = 60
PIVOTS_PER_TOUR_NODE = 2  # between two tours at first
TOUR_INTERVAL_GROWTH = 1.2  # since better tours get rarer
# The factor from the number of one point with a thorough search to that of the next.
GROWTH_AFTER_SUCCESS = 3
GROWTH_AFTER_FAILURE = 16


def solve_core(
    layout: Layout, builder: Builder, root: Root, options: Options, solve: Solver
) -> None:
    """Search the links that the root LP of DCUT or UCUT, in that `layout`, has not removed.

    `solve` is the method for the search on an LP point's support.
    """
    instance, search = builder.instance, builder.search
    search.await_heuristics()
    if search.done:
        return
    search.engine = search.settings.engine  # the earlier steps have not ended the search
    remainder = root.remainder(search)
    if not options["core_model"]:
        heuristic = _Heuristic(layout, np.arange(instance.m), builder, options, solve)
        branch_and_cut(_with_heuristic(remainder, heuristic), search)
        return
    is_free = layout.link_values(remainder.upper) > 0
    links = np.flatnonzero(is_free)
    core = CoreLayout(instance.keeping(is_free))

    def decode(point: Floats) -> tuple[Ints, float]:
        return instance.evaluate(links[core.link_values(point) > 0.5])

    model = _with_root_results(core_model(core), core, remainder, layout, links)
    if layout.directed and options["distance_tests"]:
        model = model.fixing(core.t[np.repeat(too_long_for_trees(instance)[links], 2)], 0)
    is_large = len(model.live_columns()) >= MIN_FIRST_ORDER_COLUMNS
    is_first_order = options["own_tree"] and options["first_order_tree"] and is_large
    min_violation = INEXACT_VIOLATION if is_first_order else VIOLATION
    heuristic = _Heuristic(core, links, builder, options, solve)
    model = replace(
        _with_heuristic(model, heuristic),
        decode=decode,
        cuts=_separator(core, options, min_violation),
        lazy=CoreCuts(core),
        reduced_cost_fixing=options["reduced_cost_fixing"],
    )
    fix = partial(apply_core_arc_test, core) if options["arc_test"] else fix_by_reduced_cost
    if is_first_order:
        inexact = FirstOrderRelaxation(
            model,
            search,
            heuristic,
            options["zero_half_cuts"],
            fix,
            options["working_set"],
            STRONG_BRANCHINGS,
        )
        top = inexact.root(FirstOrderLP.with_known_cuts(model), search.bound)
        BranchAndBound(inexact, top, search).run()
    elif options["own_tree"]:
        relaxation = HighsRelaxation(model, search, fix, options["zero_half_cuts"])
        BranchAndBound(relaxation, relaxation.root(), search).run()
    else:
        branch_and_cut(model, search)


def _with_heuristic(model: Model, heuristic: "_Heuristic") -> Model:
    return replace(model, heuristic=heuristic, tuning=LEAN, engine_heuristics=False)


def _with_root_results(
    model: Model, core: CoreLayout, remainder: Model, layout: Layout, links: Ints
) -> Model:
    """The core model with the fixed columns and the cuts of `remainder`.

    Those hold for every orientation of a minimal network that beats the best. A tree has only
    one. A link of the core may run either way, since Definition 1 can start with a cycle through
    it. So it needs both arcs. Reversing the whole core keeps every row but (7), and so does the
    mean of both orientations, x = t + w / 2.
    """
    columns = layout.link_columns(links)
    terms = [(layout.y, core.y, 1), (columns, core.w[:, None], 1 / layout.columns_per_link)]
    if layout.directed:
        terms.append((columns.ravel(), core.t, 1))
        is_fixed = remainder.upper[columns] == 0
        model = model.fixing(np.r_[core.t[is_fixed.ravel()], core.w[is_fixed.any(axis=1)]], 0)
    model = model.fixing(core.y[remainder.upper[layout.y] == 0], 0)
    model = model.fixing(core.y[remainder.lower[layout.y] == 1], 1)

    batches = [rows for rows in remainder.rows if rows.kind == "within"]
    batches += [remainder.known_cuts] if remainder.known_cuts else []
    cuts = Rows.stack("cuts", batches, layout.width)
    # For {0, ½}-cuts, each row gets a lower side and integer coefficients.
    has_lower_side = np.isfinite(cuts.lower)
    factor = layout.columns_per_link * np.where(has_lower_side, 1.0, -1.0)
    in_core_terms = Rows.of_entries("", (layout.width, core.width), terms).matrix
    matrix = sparse.diags_array(factor) @ cuts.matrix @ in_core_terms
    side = factor * np.where(has_lower_side, cuts.lower, cuts.upper)
    return replace(model, known_cuts=Rows.of("cuts", matrix, side))


def _separator(core: CoreLayout, options: Options, min_violation: float) -> Separator:
    """The cuts of the core model or, where every node is in the core, (23) and (36).

    Those two are faster to separate, and (36) implies the cuts for the failure of a node.
    """
    instance = core.instance
    has_partitions = options["node_partition_cuts"] and instance.is_spanning and instance.nodes_fail
    core_cuts = CoreCuts(core, min_violation)

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        cuts = []
        if options["connectivity_cuts"]:
            if not (has_partitions or (instance.is_spanning and not instance.nodes_fail)):
                return core_cuts(point, unfixed_columns)
            cuts.append(spanning_cuts(instance, point, unfixed_columns, min_violation))
        if has_partitions and not any(cuts):
            cuts.append(node_partition_cuts(instance, point, unfixed_columns, min_violation))
        return cuts

    return separate


class _Heuristic:
    """Round every point, and search locally whenever the simplex method has done its share of work.

    Ever more rarely, a point gets a thorough search: a local search, and then one on its support.
    """

    def __init__(
        self,
        layout: CoreLayout | Layout,
        links: Ints,
        builder: Builder,
        options: Options,
        solve: Solver,
    ) -> None:
        self.solve = solve
        self.points = 0
        self.next_thorough = 1
        self.layout = layout
        self.options = options
        self.links = links
        self.builder = builder
        self.next_tour = self.next_search = 0.0  # in pivots

    def __call__(self, point: Floats) -> None:
        builder, instance = self.builder, self.builder.instance
        z = np.zeros(instance.m)
        z[self.links] = self.layout.link_values(point)
        y = point[self.layout.y]
        pivots = self._pivots()
        if self.options["tour_heuristic"] and instance.is_spanning and pivots >= self.next_tour:
            self.next_tour = TOUR_INTERVAL_GROWTH * pivots + PIVOTS_PER_TOUR_NODE * instance.n
            offer_tour(builder, rank=(1 - z) * instance.cost)
        self.points += 1
        is_thorough = self.points == self.next_thorough
        objective = builder.search.objective
        if instance.is_spanning and self.options["support_search"]:
            round_point(builder, z, y)  # tours and the search on the support do better here
        elif pivots >= self.next_search:
            self.next_search = pivots + PIVOTS_PER_CUSTOMER * len(instance.customers)
            round_and_improve(builder, z, y)
        elif is_thorough:
            run_local_search(builder, SWEEPS / 2, z, start=round_point(builder, z, y))
        else:
            round_point(builder, z, y)
        if is_thorough:
            builder.search.await_heuristics()
            if self.options["support_search"] and not builder.search.done:
                search_support(builder, z, self.solve)
            has_improved = builder.search.objective < objective
            self.next_thorough *= GROWTH_AFTER_SUCCESS if has_improved else GROWTH_AFTER_FAILURE

    def _pivots(self) -> float:
        """The LP's work so far. That of our own tree is taken without strong branching."""
        statistics = self.builder.search.statistics
        if self.options["core_model"] and self.options["own_tree"]:
            return statistics.counts.get(CUT_LOOP_ITERATIONS, 0)
        return statistics.lp_iterations
