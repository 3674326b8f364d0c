"""The method `best`: node-partition inequalities, LP-guided rounding, fixing, branch-and-cut."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option, Options
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.root.price_and_cut import Pricing, Root, RootLP
from survnet.mip.search import Search
from survnet.problems.augment.bottlenecks import replaceable_links
from survnet.problems.augment.cuts.partitions import partition_cuts
from survnet.problems.augment.heuristics.covering import cover, improve, no_links
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.model.ucut import nearest_links, ucut_model
from survnet.problems.augment.preprocessing import undominated_links
from survnet.problems.augment.tree import cut_component_counts, is_connected
from survnet.tolerances import SUPPORT

NEIGHBOURS = 4  # cheapest candidates per tree node in the first LP; fewer need more pricing rounds
HIGH_DEGREE = 5  # cut-components at one cut vertex, from which the bottleneck test is worthwhile
LARGE_TREE = 5000  # tree nodes, from which the engine is slow to find a good solution
COMPLETION_SHARE = 0.3  # of the remaining time, so that most is left for the proof


def solve_best(instance: AugmentInstance, search: Search, **options: Any) -> None:
    """Solve the LP with (P), find a good solution, and branch on the columns that fixing leaves."""
    search.raise_bound(instance.fixed_total())
    _offer_greedy(instance, search, score=instance.cost)
    if search.done or search.best is None:
        return

    model = _model(instance, options)
    degree = cut_component_counts(instance.tree).max()
    if options["bottleneck_test"] and is_connected(instance.tree) and degree >= HIGH_DEGREE:
        model = model.fixing(replaceable_links(instance), 0)
    first_columns = np.r_[nearest_links(instance, NEIGHBOURS), search.best]
    first_columns = first_columns[model.upper[first_columns] > 0]
    pricing = (
        Pricing(first_columns, batch=len(instance.tree.parent)) if options["pricing"] else None
    )
    root = RootLP(model, search, pricing).solve()
    if root.point is None or search.done:
        return

    if options["rounding"]:
        # The LP's support comes first, by decreasing x, and the rest by increasing reduced cost.
        _offer_greedy(instance, search, score=root.proof.reduced_cost.clip(0) - root.point)

    is_large = len(instance.tree.parent) > LARGE_TREE
    if options["completion"] and is_large and not search.done:
        _complete_integral_links(instance, search, root.point, options)
    if options["core_problem"] and not search.done:
        _solve_core(instance, search, root, options)
    if not search.done:
        # On a large tree the engine's heuristics, which copy the model, take gigabytes.
        branch_and_cut(replace(root.remainder(search), engine_heuristics=not is_large), search)


def _model(instance: AugmentInstance, options: Options) -> Model:
    """UCUT with (P) in place of the paper's cuts (3) and (5)."""
    model = replace(ucut_model(instance), reduced_cost_fixing=options["reduced_cost_fixing"])
    if not options["partition_cuts"]:
        return model
    separator = partial(partition_cuts, instance)
    return replace(model, lazy=separator, cuts=separator)


def _offer_greedy(instance: AugmentInstance, search: Search, score: Floats) -> None:
    """Add links by increasing score, and drop those that later ones made redundant."""
    tree = instance.tree
    ends = instance.ends
    chosen = cover(tree, ends, no_links(), np.argsort(score, kind="stable"))
    chosen = improve(tree, ends, instance.cost, chosen, keep=no_links())
    search.offer(chosen, instance.total(chosen))


def _residual_instance(instance: AugmentInstance, built: Ints) -> tuple[AugmentInstance, Ints]:
    """The instance with these links fixed, and the positions of its candidates in `instance`."""
    rest = instance.choosing(built)
    useful = undominated_links(rest)
    return rest.keeping(useful), np.delete(np.arange(len(instance.cost)), built)[useful]


def _complete_integral_links(
    instance: AugmentInstance, search: Search, point: Floats, options: Options
) -> None:
    """Fix the links with x = 1, which shrinks the tree greatly, and solve the rest as a sub-MIP."""
    at_one = np.flatnonzero(point > 1 - SUPPORT)
    rest, places = _residual_instance(instance, at_one)

    def decode(x: Floats) -> tuple[Ints, float]:
        chosen = np.r_[at_one, places[x > 0.5]]
        chosen = improve(instance.tree, instance.ends, instance.cost, chosen, keep=no_links())
        return chosen, instance.total(chosen)

    model = replace(_model(rest, options), decode=decode)
    with search.limited_to(COMPLETION_SHARE * search.remaining):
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
    branch_and_cut(remainder.fixing(outside, 0), search, other_branches_bound=bound_outside)


OPTIONS = {
    "partition_cuts": Option(True, "Use the node-partition inequalities (P), not (3) and (5)."),
    "bottleneck_test": Option(True, "Remove the candidates that cheaper ones can replace."),
    "pricing": Option(True, "Start the root LP with few columns, and price in the others."),
    "reduced_cost_fixing": Option(True, "Fix columns by the root LP's reduced costs."),
    "rounding": Option(True, "Round the root LP's solution by the greedy heuristic."),
    "completion": Option(True, "On a large tree, fix the links with x = 1 and solve the rest."),
    "core_problem": Option(True, "Branch first on the columns of least reduced cost alone."),
    "core_size": Option(3, "The core problem's columns for each node of the tree.", minimum=1),
}

METHODS = {"best": Method(solve_best, options=OPTIONS)}
