"""The branch-and-cut of section 7.7 of the paper."""

from dataclasses import replace
from functools import partial

import numpy as np

from survnet.core.definition import Method
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.root_lp import RootLP
from survnet.mip.search import Search
from survnet.mip.tuning import NO_ENGINE_CUTS
from survnet.problems.rings.cuts.separation import Separation
from survnet.problems.rings.heuristics.upper_bounds import Heuristics
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.model import degree_model
from survnet.tolerances import SUPPORT

# The order of separation in section 7.7, and the classes that Table 4 was made with.
CLASSES = (
    "weighted_partition",
    "subset",
    "cut",
    "ring_cut",
    "node_partition",
    "metric_subset",  # section 7.4: subset inequalities that the metric ones point to
    "metric",
)
BASIC_CLASSES = ("weighted_partition", "cut", "node_partition", "metric")
ENOUGH_CUTS = 50  # section 7.7: with this many, the later classes wait for the next round
LEAST_DEGREE = 3.0  # section 7.5: G - z is searched for a partition only if x(δ(z)) > 3

# The paper gives no such rule. It is our choice.
ROOT_STALL = 1e-3  # the root stops cutting when its bound rises too slowly; see `RootLP.solve`


def solve_paper(
    instance: RingsInstance, search: Search, classes: tuple[str, ...] = CLASSES
) -> None:
    """Tabu search, then branch-and-cut with these `classes` of inequalities on fractional points.

    Subset inequalities (1) always judge the integer points, since they define the model.
    """
    search.raise_bound(0)  # no cost is negative
    heuristics = Heuristics(instance, search)
    separation = Separation(instance, LEAST_DEGREE)
    heuristics.construct()
    heuristics.tabu_search()

    def round_up(point: Floats) -> None:
        heuristics.prune_and_offer(np.flatnonzero(point > SUPPORT), drop_priority=instance.cost)

    model = replace(
        degree_model(instance),
        lazy=separation.separator(["subset"]),
        cuts=separation.separator(classes, ENOUGH_CUTS),
        heuristic=round_up,
        # The paper's tree has no cuts or heuristics but its own.
        tuning=NO_ENGINE_CUTS,
        engine_heuristics=False,
    )
    root = RootLP(model, search).solve(stall=ROOT_STALL)
    if np.isfinite(root.bound):
        search.statistics.add("cut_bound", min(root.bound, search.objective))
    if search.remaining == 0 and not search.settles(root.bound):
        search.statistics.add("root_cut_short", 1)  # so more cuts might have raised `cut_bound`
    if not search.done:
        branch_and_cut(root.remainder(search), search)


METHODS = {
    "paper": Method(solve_paper),
    "paper-basic": Method(partial(solve_paper, classes=BASIC_CLASSES)),
}
