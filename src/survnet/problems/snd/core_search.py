"""The last step of `best`: branch-and-cut on the core model, with what the root LP has found."""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from survnet.core.options import Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import LEAN
from survnet.mip.lp.highs import CUT_LOOP_ITERATIONS
from survnet.mip.lp.reduced_cost_fixing import fix_by_reduced_cost
from survnet.mip.model import Model, Separator
from survnet.mip.root.price_and_cut import Root
from survnet.mip.rows import Rows
from survnet.mip.tree.branch_and_bound import BranchAndBound
from survnet.mip.tree.highs_relaxation import HighsRelaxation
from survnet.problems.snd.bounds.core_arc_test import apply_core_arc_test
from survnet.problems.snd.cuts.core import CoreCuts
from survnet.problems.snd.cuts.partitions import node_partition_cuts
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.rounding import round_and_improve, round_point
from survnet.problems.snd.heuristics.tour import offer_tour
from survnet.problems.snd.model.core import CoreLayout, core_model
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.preprocessing.long_links import too_long_for_trees

# Between two local searches, which then take about a quarter of the time.
PIVOTS_PER_CUSTOMER = 60
PIVOTS_PER_TOUR_NODE = 2  # between two tours at first
TOUR_INTERVAL_GROWTH = 1.2  # since better tours get rarer


def solve_core(layout: Layout, builder: Builder, root: Root, options: Options) -> None:
    """Search the links that the root LP of DCUT or UCUT, in that `layout`, has not removed."""
    instance, search = builder.instance, builder.search
    search.await_heuristics()
    if search.done:
        return
    search.engine = search.settings.engine  # the earlier steps have not ended the search
    remainder = root.remainder(search)
    if not options["core_model"]:
        heuristic = _Heuristic(layout, np.arange(instance.m), builder, options)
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
    node_partitions = options["node_partition_cuts"]
    model = replace(
        _with_heuristic(model, _Heuristic(core, links, builder, options)),
        decode=decode,
        cuts=_separator(core, options["connectivity_cuts"], node_partitions),
        lazy=_separator(core, True, node_partitions),
        reduced_cost_fixing=options["reduced_cost_fixing"],
    )
    if options["own_tree"]:
        fix = partial(apply_core_arc_test, core) if options["arc_test"] else fix_by_reduced_cost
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


def _separator(core: CoreLayout, connectivity: bool, node_partitions: bool) -> Separator:
    """The cuts of the core model, and (36) where every node is in the core and may fail."""
    core_cuts = CoreCuts(core)
    has_partitions = node_partitions and core.instance.is_spanning and core.instance.nodes_fail

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        cuts = core_cuts(point, unfixed_columns) if connectivity else []
        if has_partitions and not any(cuts):
            cuts.append(node_partition_cuts(core.instance, point, unfixed_columns))
        return cuts

    return separate


class _Heuristic:
    """Round every point, and search locally whenever the LP has done its share of the work."""

    def __init__(
        self, layout: CoreLayout | Layout, links: Ints, builder: Builder, options: Options
    ) -> None:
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
        if pivots >= self.next_search:
            self.next_search = pivots + PIVOTS_PER_CUSTOMER * len(instance.customers)
            round_and_improve(builder, z, y)
        else:
            round_point(builder, z, y)

    def _pivots(self) -> float:
        """The LP's work so far. That of our own tree is taken without strong branching."""
        statistics = self.builder.search.statistics
        if self.options["core_model"] and self.options["own_tree"]:
            return statistics.counts.get(CUT_LOOP_ITERATIONS, 0)
        return statistics.lp_iterations
