"""The method `best`: dual ascent, the path bound, a priced root LP, and branch-and-cut."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.graph.arrays import Floats, Ints
from survnet.graph.sparsification import cheapest_at_nodes
from survnet.mip.lp.reduced_cost_fixing import fix_by_reduced_cost
from survnet.mip.lp.result import LPResult
from survnet.mip.model import Model, Separator
from survnet.mip.root.first_order_cuts import FirstOrderRootLP
from survnet.mip.root.price_and_cut import Pricing, RootLP
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.snd.bounds import branching
from survnet.problems.snd.bounds.ascent import Ascent, apply_arc_test, dual_ascent
from survnet.problems.snd.bounds.path_bound import PathBound
from survnet.problems.snd.core_search import solve_core
from survnet.problems.snd.cuts.directed import directed_cuts, linking_cuts, one_direction_cuts
from survnet.problems.snd.cuts.partitions import node_partition_cuts
from survnet.problems.snd.cuts.undirected import undirected_cuts
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.rounding import (
    SWEEPS,
    round_and_improve,
    round_point,
    run_local_search,
)
from survnet.problems.snd.heuristics.support_search import Solver
from survnet.problems.snd.heuristics.tour import offer_tour
from survnet.problems.snd.instance import SndInstance
from survnet.problems.snd.model.layout import Layout
from survnet.problems.snd.model.rows import (
    prize_collecting_rows,
    root_indegree_rows,
    single_node_cuts,
)
from survnet.problems.snd.model.ucut import ucut_model
from survnet.problems.snd.trees.solve import solve_tree, suits_tree_solver
from survnet.tolerances import INEXACT_VIOLATION, VIOLATION

ASCENT_SHARE = 0.4  # of the time that is left
SATURATED_VALUE = 0.5  # what the rounding takes for z where the ascent has used up a link's cost
ROUNDS = 10  # of the root LP between two tries of the heuristic and the arc test
# Until this share of the time is gone, a fast root leaves the search for networks to the tree,
# whose points guide it better.
EARLY_SHARE = 0.3
NESTED = 3  # fewer than `paper` takes, since the LP starts with the ascent's cuts
NEIGHBOURS = 5  # links at each node that the undirected LP starts with
MAX_LINKING_ROWS = 30_000  # with more rows (15) than this, they are separated
LOCAL_SEARCH_INTERVAL = 4  # rounds of the path bound between two local searches, at first
ARCS_PER_PATH = 20  # with fewer, paths are short and cuts converge quickly without the path bound
MIN_FIRST_ORDER_PATHS = 400  # with fewer, the simplex method is fast enough
MAX_COLUMNS_PER_NODE = 20  # of the first-order root, which does not price
MAX_PATH_ENTRIES = 6_000_000  # paths times arcs, the size of each matrix of the path bound


def solve_best(instance: SndInstance, search: Search, **options: Any) -> None:
    """Build a first network, and go on with the model that suits the requirements."""
    search.raise_bound(instance.trivial_bound)
    builder = Builder(
        instance, search, rounds=options["rounding"], searches_locally=options["local_search"]
    )
    builder.build(builder.plain_lengths(), builder.all_customers)
    if len(instance.customers) == 0:
        search.raise_bound(np.inf)  # the root alone is all there is to try
    if options["steiner_tree_solver"] and suits_tree_solver(instance) and not search.done:
        solve_tree(instance, search, options)
    if search.done:
        return
    if options["undirected_model"] and instance.is_spanning:
        _solve_spanning(instance, search, builder, options)
    else:
        _solve_directed(instance, search, builder, options)


def _restricted_solver(options: Options) -> Solver:
    """This method as the search on an LP's support runs it."""
    off = dict.fromkeys(["support_search", "local_search", "first_order_lp"], False)
    return partial(solve_best, **{**options, **off})


def _solve_directed(
    instance: SndInstance, search: Search, builder: Builder, options: Options
) -> None:
    """Bound DCUT by ever stronger relaxations. Each removes arcs, and guides the heuristic."""
    layout = Layout(instance, directed=True)
    model = _dcut_model(layout, options)

    def reduced(model: Model, proof: LPResult) -> Model:
        model = fix_by_reduced_cost(model, proof, search)
        return apply_arc_test(instance, model, proof, search) if options["arc_test"] else model

    ascent = None
    if options["dual_ascent"]:
        with search.limited_to(ASCENT_SHARE * search.remaining):
            ascent = dual_ascent(layout, model)
        search.raise_bound(ascent.proof.bound)
        # On a large graph, this gives the local search a far better start than the first network.
        is_saturated = layout.link_values(np.where(ascent.proof.reduced_cost <= 0, 1.0, 0.0)) > 0
        round_point(builder, SATURATED_VALUE * is_saturated, np.ones(instance.n))
    run_local_search(builder, SWEEPS)
    if search.done:
        return
    if ascent:
        model = reduced(model, ascent.proof)

    arc_count = int(model.upper[: layout.first_node].sum())
    if options["path_bound"] and _suits_path_bound(instance, arc_count):
        model = _reduced_by_path_bound(layout, model, builder, options)
        if search.done:
            return
        if ascent:
            ascent = dual_ascent(layout, model)

    lp = _root_lp(layout, model, ascent, search, options)
    while True:
        root = lp.solve(tailing_off=options["tailing_off"], rounds=ROUNDS)
        if search.done or root.point is None:
            break
        z, y = layout.link_values(root.point), root.point[layout.y]
        _round_root(builder, z, y, may_wait=isinstance(lp, FirstOrderRootLP))
        lp.restrict(reduced(lp.model, root.proof))
        if root.finished:
            break
    solve_core(layout, builder, replace(root, model=lp.model), options, _restricted_solver(options))


def _round_root(builder: Builder, z: Floats, y: Floats, may_wait: bool) -> None:
    """Round a point of the root, and search locally unless that may wait for the tree."""
    search = builder.search
    if may_wait and search.elapsed < EARLY_SHARE * search.settings.time_limit:
        round_point(builder, z, y)
    else:
        round_and_improve(builder, z, y)


def _root_lp(
    layout: Layout, model: Model, ascent: Ascent | None, search: Search, options: Options
) -> RootLP | FirstOrderRootLP:
    """The root LP of DCUT, which starts with the ascent's cuts."""
    if ascent:
        model = replace(model, known_cuts=ascent.cuts)
    if options["first_order_lp"] and _suits_first_order(layout.instance, model):
        # Node cuts are slow to find at inexact points, and the core model has them anyway.
        cuts = _dcut_model(layout, {**options, "node_cuts": False}, INEXACT_VIOLATION).cuts
        return FirstOrderRootLP(replace(model, cuts=cuts), search)
    # Pricing starts from the best network's arcs and those that the ascent has saturated.
    best_links = np.empty(0, np.int64) if search.best is None else search.best
    start = np.r_[layout.link_columns(best_links).ravel(), layout.y]
    if ascent:
        start = np.r_[start, np.flatnonzero(ascent.proof.reduced_cost <= 0)]
    pricing = Pricing(np.unique(start[model.upper[start] > 0])) if options["pricing"] else None
    return RootLP(model, search, pricing)


def _dcut_model(layout: Layout, options: Options, min_violation: float = VIOLATION) -> Model:
    """DCUT with (9) separated, since few links carry both directions, and on dense graphs (15)."""
    instance = layout.instance
    separates_linking = instance.collects_prizes and 2 * instance.m > MAX_LINKING_ROWS

    def separator(connectivity: bool, node_cuts: bool) -> Separator:
        flow_cuts = directed_cuts(layout, node_cuts)
        flow_cuts = replace(
            flow_cuts, exhaustive=False, nested=NESTED, local=True, min_violation=min_violation
        )

        def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
            cuts = [one_direction_cuts(layout, point)]  # (9)
            if separates_linking:
                cuts.append(linking_cuts(layout, point))  # (15)
            if connectivity:
                cuts += flow_cuts(point, unfixed_columns)  # (10) to (12)
            return cuts

        return separate

    rows = single_node_cuts(layout) + root_indegree_rows(layout)
    if not separates_linking:
        rows += prize_collecting_rows(layout)
    return replace(
        layout.model(rows),
        lazy=separator(connectivity=True, node_cuts=True),
        cuts=separator(options["connectivity_cuts"], options["node_cuts"]),
        reduced_cost_fixing=options["reduced_cost_fixing"],
    )


def _suits_path_bound(instance: SndInstance, arc_count: int) -> bool:
    """Whether there are few customers in a large graph, where cutting planes converge slowly."""
    path_count = instance.path_count
    # A graph counts as no denser than a grid: more links do not make the paths longer.
    has_few_paths = path_count * ARCS_PER_PATH <= min(arc_count, 4 * instance.n)
    fits = path_count * arc_count <= MAX_PATH_ENTRIES
    return arc_count >= branching.MIN_ARCS and has_few_paths and fits


def _suits_first_order(instance: SndInstance, model: Model) -> bool:
    """Whether many paths make the simplex method slow, on a graph that needs no pricing."""
    has_many_paths = instance.path_count >= MIN_FIRST_ORDER_PATHS
    is_sparse = len(model.live_columns()) <= MAX_COLUMNS_PER_NODE * instance.n
    return len(instance.protected) > 0 and has_many_paths and is_sparse


def _reduced_by_path_bound(
    layout: Layout, model: Model, builder: Builder, options: Options
) -> Model:
    """The model without the arcs that the path bound rules out."""
    search = builder.search

    def rounding(paths: PathBound, round_number: int) -> None:
        round_point(builder, layout.link_values(paths.x), paths.y)
        is_early = round_number <= 4 * LOCAL_SEARCH_INTERVAL
        interval = LOCAL_SEARCH_INTERVAL if is_early else 3 * LOCAL_SEARCH_INTERVAL
        if round_number % interval == 0:
            run_local_search(builder, SWEEPS / 4, layout.link_values(paths.x))

    arcs = np.arange(layout.first_node)
    paths = PathBound(layout.instance, arcs[model.upper[arcs] > 0])
    surviving = branching.surviving_arcs(paths, search, rounding, options)
    return model.fixing(np.setdiff1d(arcs, surviving), 0)


def _solve_spanning(
    instance: SndInstance, search: Search, builder: Builder, options: Options
) -> None:
    """Where every node needs two paths, UCUT with (36) is as strong as DCUT, at half the size."""
    if options["tour_heuristic"]:
        offer_tour(builder)
    layout = Layout(instance, directed=False)
    connectivity_cuts = undirected_cuts(
        instance, nested=0, local=True, node_cuts=options["node_cuts"]
    )

    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        cuts = []
        if options["connectivity_cuts"]:
            cuts += connectivity_cuts(point, unfixed_columns)  # (23) and (24)
        satisfies_link_cuts = all(rows.kind == "node" for rows in cuts)
        if options["node_partition_cuts"] and instance.nodes_fail and satisfies_link_cuts:
            cuts.append(node_partition_cuts(instance, point, unfixed_columns))  # (36)
        return cuts

    model = replace(
        ucut_model(instance),
        lazy=undirected_cuts(instance, nested=0, local=True),
        cuts=separate,
        reduced_cost_fixing=options["reduced_cost_fixing"],
    )
    in_first_lp = cheapest_at_nodes(instance.n, instance.ends, instance.cost, NEIGHBOURS)
    in_first_lp[search.best] = True
    pricing = Pricing(np.flatnonzero(in_first_lp), batch=2 * instance.n)
    lp = RootLP(model, search, pricing if options["pricing"] else None)
    while True:
        root = lp.solve(tailing_off=options["tailing_off"], rounds=ROUNDS)
        if search.done or root.point is None:
            break
        if root.finished:
            z = layout.link_values(root.point)
            if options["tour_heuristic"]:
                offer_tour(builder, rank=root.proof.reduced_cost[: instance.m] - z * instance.cost)
            _round_root(builder, z, root.point[layout.y], may_wait=options["support_search"])
            break
        lp.restrict(fix_by_reduced_cost(lp.model, root.proof, search))
    solve_core(layout, builder, root, options, _restricted_solver(options))


OPTIONS = {
    "rounding": Option(True, "Build networks along the dual ascent, the path bound and LP points."),
    "local_search": Option(True, "Improve networks by local search."),
    "support_search": Option(True, "Solve the problem on the links of LP points in the tree."),
    "tour_heuristic": Option(True, "Where every node needs two paths, look for short tours."),
    "dual_ascent": Option(
        True, "Start DCUT with a dual ascent. The Steiner tree solver always does."
    ),
    "path_bound": Option(True, "With few customers in a large graph, use the path bound."),
    "electrical_flows": Option(
        True,
        "Where separators are small, improve the path bound by Douglas-Rachford splitting.",
    ),
    "path_branching": Option(True, "Branch on the path bound before an LP takes over."),
    "undirected_model": Option(True, "Where every node needs two paths, use UCUT, not DCUT."),
    "first_order_lp": Option(True, "With many paths, solve DCUT's root by the first-order method."),
    "first_order_tree": Option(True, "Solve the nodes of a large core model by that method too."),
    "working_set": Option(True, "In that tree, iterate on a working set of the columns."),
    "pricing": Option(True, "Start the root LP with few columns, and price in the others."),
    "tailing_off": Option(
        0.002,
        "The root stops cutting when its last rounds close less of the gap.",
        minimum=0,
        maximum=1,
    ),
    "connectivity_cuts": Option(True, "Separate cuts by maximum flows at fractional points."),
    "node_cuts": Option(True, "Of those, separate (12) or (24) in a simplex root LP."),
    "node_partition_cuts": Option(True, "Where every node needs two paths, separate (36)."),
    "zero_half_cuts": Option(True, "Separate {0, ½}-cuts in our own tree."),
    "reduced_cost_fixing": Option(True, "Fix columns by their own reduced costs."),
    "arc_test": Option(True, "Remove the arcs whose cheapest path in reduced costs is too long."),
    "distance_tests": Option(True, "After preprocessing, test the links of trees by distances."),
    "core_model": Option(True, "Branch on the core model. Without it, the engine gets the root's."),
    "own_tree": Option(True, "Branch on the core model in our own tree, not in the engine's."),
    "steiner_tree_solver": Option(True, "Where no node needs two paths, use the solver for trees."),
    "tree_decomposition": Option(True, "In that solver, use a tree decomposition if it is narrow."),
    "gap_branching": Option(True, "In that solver, branch where the LP beats the best tree."),
    "recombination": Option(True, "In that solver, find the best tree in unions of good trees."),
    "dynamic_programming": Option(
        True, "In that solver, use dynamic programming if the terminals are few."
    ),
}
BEST = Method(solve_best, preprocessing="reduced", options=OPTIONS)

METHODS = {"best": BEST}
