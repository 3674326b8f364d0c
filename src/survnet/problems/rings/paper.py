"""The branch-and-cut of section 7.7 of the paper."""

from dataclasses import replace
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option
from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import NO_ENGINE_CUTS
from survnet.mip.root.price_and_cut import RootLP
from survnet.mip.search import Search
from survnet.problems.rings.cuts.separation import Separation, switched_on
from survnet.problems.rings.heuristics.upper_bounds import Heuristics
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.model import degree_model
from survnet.tolerances import SUPPORT

# The order of separation in section 7.7.
CLASSES = (
    "weighted_partition",
    "subset",
    "cut",
    "ring_cut",
    "node_partition",
    "metric_subset",  # section 7.4: subset inequalities that the metric ones point to
    "metric",
)

# The root stops cutting when its bound tails off; see `RootLP.solve`. The paper gives no such rule.
ROOT_TAILING_OFF = 1e-3


def solve_paper(instance: RingsInstance, search: Search, **options: Any) -> None:
    """Tabu search, then branch-and-cut with the chosen inequalities on fractional points.

    Subset inequalities (1) are always separated at integer points, since they define the model.
    """
    search.raise_bound(0)  # no cost is negative
    heuristics = Heuristics(instance, search)
    separation = Separation(instance)
    heuristics.construct()
    if options["tabu_search"]:
        heuristics.tabu_search()

    def round_up(point: Floats) -> None:
        heuristics.prune_and_offer(np.flatnonzero(point > SUPPORT), drop_priority=instance.cost)

    model = replace(
        degree_model(instance),
        lazy=separation.separator(["subset"]),
        cuts=separation.separator(switched_on(CLASSES, options), options["enough_cuts"]),
        heuristic=round_up if options["rounding"] else None,
        reduced_cost_fixing=options["reduced_cost_fixing"],
        # The paper's tree has no cuts or heuristics but its own.
        tuning={} if options["engine_cuts"] else NO_ENGINE_CUTS,
        engine_heuristics=False,
    )
    root = RootLP(model, search).solve(tailing_off=ROOT_TAILING_OFF)
    if np.isfinite(root.bound):
        search.statistics.add("cut_bound", min(root.bound, search.objective))
    if search.remaining == 0 and not search.meets_gap_limit(root.bound):
        search.statistics.add("root_cut_short", 1)  # so more cuts might have raised `cut_bound`
    if not search.done:
        branch_and_cut(root.remainder(search), search)


OPTIONS = {
    "tabu_search": Option(True, "Improve the first network by the tabu search of section 7.7."),
    "rounding": Option(True, "Round the point of each node up, and prune it."),
    "weighted_partition_inequalities": Option(True, "Separate (8)."),
    "subset_inequalities": Option(True, "Separate (1) at fractional points, by Algorithm 2."),
    "cut_inequalities": Option(True, "Separate (3)."),
    "ring_cut_inequalities": Option(True, "Separate (4)."),
    "node_partition_inequalities": Option(True, "Separate (5) and the node partitions."),
    "metric_subset_inequalities": Option(True, "Separate (1) from metric ones, as in section 7.4."),
    "metric_inequalities": Option(True, "Separate (6) and (7)."),
    "enough_cuts": Option(
        50, "With so many cuts, later classes wait for the next round (section 7.7).", minimum=1
    ),
    "reduced_cost_fixing": Option(True, "Fix links by the root LP's reduced costs."),
    "engine_cuts": Option(False, "Let the engine add cuts of its own. The paper's tree has none."),
}
PAPER = Method(solve_paper, options=OPTIONS)

METHODS = {
    "paper": PAPER,
    # These are left out in the paper's Table 4.
    "paper-basic": PAPER.with_options(
        subset_inequalities=False, ring_cut_inequalities=False, metric_subset_inequalities=False
    ),
}
