"""The branch-and-cut of section 7.7 of the paper."""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.root_lp import RootLP
from survnet.mip.search import Search
from survnet.problems.rings.heuristics import Heuristics
from survnet.problems.rings.instance import RingsInstance
from survnet.problems.rings.separation import Separation, degree_model
from survnet.tolerances import SUPPORT

ORDER = ("weighted_partition", "subset", "cut", "ring_cut", "node_partition", "metric")
ENOUGH = 50
LEAST_DEGREE = 3.0
TABU_SHARE = 0.2  # of the time limit
STALL = 1e-3


def solve_paper(instance: RingsInstance, search: Search, complete: bool = True) -> None:
    """Unless `complete`, subset inequalities only reject integer points, and ring-cuts are off."""
    search.raise_bound(0)
    heuristics, separation = Heuristics(instance, search), Separation(instance, LEAST_DEGREE)
    heuristics.start()
    with search.limited_to(TABU_SHARE * search.remaining):
        heuristics.tabu_search()

    def rounding(point: Floats) -> None:
        heuristics.round_up(np.flatnonzero(point > SUPPORT), instance.cost)

    kinds = [kind for kind in ORDER if complete or kind not in ("subset", "ring_cut")]
    model = replace(
        degree_model(instance),
        lazy=separation.separator(["subset"]),
        cuts=separation.separator(kinds, ENOUGH),
        heuristic=rounding,
    )
    root = RootLP(model, search).solve(stall=STALL)
    if np.isfinite(root.bound):
        search.statistics.add("cut_bound", min(root.bound, search.objective))
    if not search.done:
        branch_and_cut(root.remainder(search), search)
