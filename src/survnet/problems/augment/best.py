"""The method `best`: node-partition inequalities, LP-guided rounding, fixing, branch-and-cut."""

from dataclasses import replace
from functools import partial

import numpy as np

from survnet.graph.arrays import Floats
from survnet.graph.partitions import all_partitions
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.model import Model
from survnet.mip.root_lp import Pricing, RootLP
from survnet.mip.search import Search
from survnet.problems.augment.covering import cover, improve
from survnet.problems.augment.cuts import failure_rows, partition_cuts
from survnet.problems.augment.instance import AugmentInstance
from survnet.problems.augment.ucut import nearest_links, ucut_model

NEIGHBOURS = 4
ROUNDINGS = 10
CORE = 3  # columns per tree node in the first, restricted solve
LISTED = 4  # up to this many pieces, all of a node's partitions are rows of the engine's model


def solve_best(instance: AugmentInstance, search: Search) -> None:
    search.raise_bound(instance.total(np.empty(0, np.int64)))
    _round(instance, search, instance.cost)
    if search.done or search.best is None:
        return
    separator = partial(partition_cuts, instance, least=2)
    model = replace(ucut_model(instance), lazy=separator, cuts=separator)
    start = np.r_[nearest_links(instance, NEIGHBOURS), search.best]
    root = RootLP(model, search, Pricing(start, batch=len(instance.tree.parent))).solve()
    if root.point is None or search.done:
        return
    random = np.random.default_rng(search.settings.seed)
    for _ in range(ROUNDINGS):
        noise = random.uniform(0.7, 1, model.width)
        _round(instance, search, root.proof.reduced_cost.clip(0) - root.point * noise)

    # A good solution among the columns of least reduced cost lets fixing remove most others.
    core = CORE * len(instance.tree.parent)
    if not search.done and len(root.remainder(search).live_columns()) > 2 * core:
        outside = np.argsort(root.proof.reduced_cost, kind="stable")[core:]
        restricted = root.remainder(search).fixing(outside, 0)
        other_branches_bound = root.bound + max(0, root.proof.reduced_cost[outside[0]])
        branch_and_cut(
            _explicit(instance, restricted), search, other_branches_bound=other_branches_bound
        )
    if not search.done:
        branch_and_cut(_explicit(instance, root.remainder(search)), search)


def _round(instance: AugmentInstance, search: Search, score: Floats) -> None:
    """Add links from the lowest score on, and drop those that later ones made redundant."""
    tree, ends, nothing = instance.tree, instance.ends, np.empty(0, np.int64)
    chosen = cover(tree, ends, nothing, np.argsort(score, kind="stable"))
    chosen = improve(tree, ends, instance.cost, chosen, nothing)
    search.offer(chosen, instance.total(chosen))


def _explicit(instance: AugmentInstance, model: Model) -> Model:
    """The model with the rows of low-degree nodes spelt out, for the engine's presolve and cuts."""
    pieces = np.diff(instance.tree.first_slot)
    groupings = [
        (v, part)
        for v in np.flatnonzero((pieces > 0) & (pieces <= LISTED)).tolist()
        for part in all_partitions(int(pieces[v]))[1:]
    ]
    rows = failure_rows("partition", instance, groupings, model.live_columns())
    if len(rows) < len(groupings):
        return model  # too many to spell out
    if pieces.max() <= LISTED:
        return replace(model, rows=[rows], known_cuts=None, lazy=None, cuts=None)
    separator = partial(partition_cuts, instance, least=LISTED + 1)
    return replace(model, rows=[rows], lazy=separator, cuts=separator)
