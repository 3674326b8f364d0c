"""The method `best`: node-partition inequalities, LP-guided rounding, fixing, branch-and-cut."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.graph.arrays import Bools, Floats, Ints
from survnet.graph.partitions import all_partitions
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.parallel.lns import improve_by_regions
from survnet.mip.root.price_and_cut import Pricing, Root, RootLP
from survnet.mip.search import Search
from survnet.problems.augment.bottlenecks import replaceable_links
from survnet.problems.augment.cuts.partitions import partition_cuts
from survnet.problems.augment.cuts.rows import partition_rows
from survnet.problems.augment.heuristics.covering import cover, improve, no_links
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.model.ucut import nearest_links, ucut_model
from survnet.problems.augment.preprocessing import undominated_links
from survnet.problems.augment.tree import cut_component_counts, is_connected
from survnet.tolerances import SUPPORT

# These were chosen by trial on instances like the paper's. None affects a proof.
NEIGHBOURS = 4  # the first LP holds this many of the cheapest candidates at each tree node
ROUNDINGS = 10  # of the root LP's point
MIN_ROUNDING_WEIGHT = 0.7  # each x is scaled by a random factor from this to 1
LARGE_TREE = 5000  # tree nodes, from which the engine is slow to find a good solution
COMPLETION_SHARE = 0.3  # of the time left, for completing the links that the LP takes whole

# Up to this many pieces, all of a node's partitions are listed: 14 rows, where five would take 51.
MAX_LISTED_PIECES = 4


def solve_best(instance: AugmentInstance, search: Search, **options: Any) -> None:
    """Solve the LP with (P), find a good solution, and branch on the columns that fixing leaves."""
    search.raise_bound(instance.fixed_total())
    _offer_greedy(instance, search, score=instance.cost)
    if search.done or search.best is None:
        return
    if options["lns"]:
        search.improver = partial(_improve, instance, options)

    model = _model(instance, options)
    has_hubs = (
        is_connected(instance.tree)
        and cut_component_counts(instance.tree).max() > MAX_LISTED_PIECES
    )
    if options["bottleneck_test"] and has_hubs:
        model = model.fixing(replaceable_links(instance), 0)
    first_columns = np.r_[nearest_links(instance, NEIGHBOURS), search.best]
    first_columns = first_columns[model.upper[first_columns] > 0]
    pricing = (
        Pricing(first_columns, batch=len(instance.tree.parent)) if options["pricing"] else None
    )
    root = RootLP(model, search, pricing).solve()
    if root.point is None or search.done:
        return

    # The LP's support comes first, by falling x, and then the rest by rising reduced cost.
    random = np.random.default_rng(search.settings.seed)
    for _ in range(ROUNDINGS if options["rounding"] else 0):
        weight = random.uniform(MIN_ROUNDING_WEIGHT, 1, model.width)
        _offer_greedy(instance, search, score=root.proof.reduced_cost.clip(0) - root.point * weight)

    is_large = len(instance.tree.parent) > LARGE_TREE
    if options["completion"] and is_large and not search.done:
        _complete_whole_links(instance, search, root.point, options)
    if options["core_problem"] and not search.done:
        _solve_core(instance, search, root, options)
    if not search.done:
        # On a large tree the engine's heuristics, which copy the model, take gigabytes.
        model = replace(root.remainder(search), engine_heuristics=not is_large)
        branch_and_cut(_with_listed_partitions(instance, model, options), search)


def _model(instance: AugmentInstance, options: Options) -> Model:
    """UCUT with (P) in place of the paper's cuts (3) and (5)."""
    model = replace(ucut_model(instance), reduced_cost_fixing=options["reduced_cost_fixing"])
    if not options["partition_cuts"]:
        return model
    separator = partial(partition_cuts, instance, min_components=2)
    return replace(model, lazy=separator, cuts=separator)


def _offer_greedy(instance: AugmentInstance, search: Search, score: Floats) -> None:
    """Add links by increasing score, and drop those that later ones made redundant."""
    tree = instance.tree
    ends = instance.ends
    chosen = cover(tree, ends, no_links(), np.argsort(score, kind="stable"))
    chosen = improve(tree, ends, instance.cost, chosen, keep=no_links())
    search.offer(chosen, instance.total(chosen))


def _improve(instance: AugmentInstance, options: Options, search: Search) -> None:
    """Large neighbourhood search. A region grows along built links and the cheapest candidates."""
    cheap = instance.links[nearest_links(instance, NEIGHBOURS)]
    ends = np.vstack([instance.existing, instance.fixed, cheap])
    improve_by_regions(len(instance.nodes), ends, partial(_solve_region, instance, options), search)


def _solve_region(
    instance: AugmentInstance, options: Options, design: Ints, region: Bools, search: Search
) -> tuple[Ints, float] | None:
    """The LNS subproblem: fix the design's links that do not touch the region, and solve."""
    kept = design[~region[instance.links[design]].any(axis=1)]
    rest, places = _residual_instance(instance, kept)
    solve_best(rest, search, **options)
    if search.best is None:
        return None
    chosen = np.r_[kept, places[search.best]]
    chosen = improve(instance.tree, instance.ends, instance.cost, chosen, keep=no_links())
    return chosen, instance.total(chosen)


def _residual_instance(instance: AugmentInstance, built: Ints) -> tuple[AugmentInstance, Ints]:
    """The instance with these links fixed, and the positions of its candidates in `instance`."""
    rest = instance.choosing(built)
    useful = undominated_links(rest)
    return rest.keeping(useful), np.delete(np.arange(len(instance.cost)), built)[useful]


def _complete_whole_links(
    instance: AugmentInstance, search: Search, point: Floats, options: Options
) -> None:
    """Build the links with x = 1, which shrinks the tree to a fraction, and solve what is left."""
    whole = np.flatnonzero(point > 1 - SUPPORT)
    rest, places = _residual_instance(instance, whole)

    def decode(x: Floats) -> tuple[Ints, float]:
        chosen = np.r_[whole, places[x > 0.5]]
        chosen = improve(instance.tree, instance.ends, instance.cost, chosen, keep=no_links())
        return chosen, instance.total(chosen)

    model = replace(_model(rest, options), decode=decode)
    with search.limited_to(COMPLETION_SHARE * search.remaining):
        model = _with_listed_partitions(rest, model, options)
        branch_and_cut(model, search, other_branches_bound=-np.inf)


def _solve_core(instance: AugmentInstance, search: Search, root: Root, options: Options) -> None:
    """Solve on the columns of least reduced cost. A good solution lets fixing remove most others.

    A solution with any other column costs at least the root's bound plus its reduced cost.
    """
    core_size = options["core_size"] * len(instance.tree.parent)
    remainder = root.remainder(search)
    if len(remainder.live_columns()) <= 2 * core_size:
        return  # the whole problem is hardly larger
    reduced_cost = root.proof.reduced_cost
    outside = np.argsort(reduced_cost, kind="stable")[core_size:]
    bound_outside = root.bound + max(0, reduced_cost[outside[0]])
    core = _with_listed_partitions(instance, remainder.fixing(outside, 0), options)
    branch_and_cut(core, search, other_branches_bound=bound_outside)


def _with_listed_partitions(instance: AugmentInstance, model: Model, options: Options) -> Model:
    """The model with all of (P) as rows at nodes of few pieces, for the engine's presolve and cuts.

    Only the other nodes still need a separator.
    """
    if not (options["partition_cuts"] and options["listed_partitions"]):
        return model
    pieces = cut_component_counts(instance.tree)
    partitions = []
    for v in np.flatnonzero((pieces > 0) & (pieces <= MAX_LISTED_PIECES)).tolist():
        for part in all_partitions(int(pieces[v]))[1:]:  # the first has only one part
            partitions.append((v, part))
    rows = partition_rows("partition", instance, partitions, model.live_columns())
    if len(rows) < len(partitions):
        return model  # too many to list
    if pieces.max() <= MAX_LISTED_PIECES:
        return replace(model, rows=[rows], known_cuts=None, lazy=None, cuts=None)
    separator = partial(partition_cuts, instance, min_components=MAX_LISTED_PIECES + 1)
    return replace(model, rows=[rows], lazy=separator, cuts=separator)


OPTIONS = {
    "partition_cuts": Option(True, "Use the node-partition inequalities (P), not (3) and (5)."),
    "listed_partitions": Option(True, "Give the engine all of (P) at the nodes of few pieces."),
    "bottleneck_test": Option(True, "Remove the links that cheaper ones can replace at hubs."),
    "pricing": Option(True, "Start the root LP with few columns, and price in the others."),
    "reduced_cost_fixing": Option(True, "Fix columns by the root LP's reduced costs."),
    "rounding": Option(True, "Round the root LP's point by the greedy heuristic."),
    "completion": Option(True, "On a large tree, build the links with x = 1 and solve the rest."),
    "core_problem": Option(True, "Branch first on the columns of least reduced cost alone."),
    "core_size": Option(3, "The core problem's columns for each node of the tree.", minimum=1),
    "lns": Option(True, "With several threads, idle cores run a large neighbourhood search."),
}

METHODS = {"best": Method(solve_best, options=OPTIONS)}
