"""Algorithm 2 of the thesis: branch-and-cut with (4.4), (4.10) and (4.13)."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from survnet.core.definition import Method
from survnet.core.options import Option
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines.tuning import NO_ENGINE_CUTS
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.gmbv.cuts import node_to_cluster_cuts, subtour_cuts, switch_cuts
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.ilp import (
    branch_rows,
    cluster_rows,
    gmbv_model,
    linking_rows,
    size_row,
)


def solve_paper(instance: GmbvInstance, search: Search, **options: Any) -> None:
    def separate(point: Floats, unfixed_columns: Ints, with_subtours: bool) -> list[Rows]:
        cuts = []
        if options["node_to_cluster_cuts"]:
            cuts.append(node_to_cluster_cuts(instance, point))  # line 16
        if with_subtours and not any(cuts):
            cuts.append(subtour_cuts(instance, point))  # line 21
        if options["switch_cuts"]:
            cuts.append(switch_cuts(instance, point))  # line 25
        return cuts

    search.raise_bound(0)
    if instance.k == 1:  # one node is a tree, but (4.9) would cut it off
        search.offer(np.empty(0, np.int64), 0)
        return
    rows = [
        size_row(instance),  # (4.2)
        cluster_rows(instance),  # (4.3)
        linking_rows(instance),  # (4.5)
    ]
    if options["branch_rows"]:
        rows.append(branch_rows(instance))  # (4.9)
    model = replace(
        gmbv_model(instance, rows),
        lazy=partial(separate, with_subtours=True),
        cuts=partial(separate, with_subtours=options["subtour_cuts"]),
        tuning={} if options["engine_cuts"] else NO_ENGINE_CUTS,
    )
    branch_and_cut(model, search)


OPTIONS = {
    "branch_rows": Option(True, "Put (4.9) into the model."),
    "node_to_cluster_cuts": Option(True, "Separate (4.10)."),
    "subtour_cuts": Option(True, "Separate (4.4) at fractional points."),
    "switch_cuts": Option(True, "Separate (4.13)."),
    "engine_cuts": Option(False, "Let the engine add cuts of its own. Section 4.7 does not."),
}
PAPER = Method(solve_paper, preprocessing="v-connection", options=OPTIONS)

METHODS = {"paper": PAPER, "paper-no-preprocessing": PAPER.with_options(preprocessing="default")}
