"""Algorithm 2 of the thesis: branch-and-cut with (4.4), (4.10) and (4.13)."""

from dataclasses import replace

import numpy as np

from survnet.core.definition import Method
from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.mip.tuning import NO_ENGINE_CUTS
from survnet.problems.gmbv.cuts import node_to_cluster_cuts, subtour_cuts, switch_cuts
from survnet.problems.gmbv.instance import GmbvInstance
from survnet.problems.gmbv.model.ilp import (
    branch_rows,
    cluster_rows,
    gmbv_model,
    size_row,
    switch_rows,
)


def solve_paper(instance: GmbvInstance, search: Search) -> None:
    def separate(point: Floats, unfixed_columns: Ints) -> list[Rows]:
        subtours = node_to_cluster_cuts(instance, point)  # line 16
        if len(subtours) == 0:
            subtours = subtour_cuts(instance, point)  # line 21
        return [subtours, switch_cuts(instance, point)]  # line 25

    search.raise_bound(0)
    if instance.k == 1:  # one node is a tree, but (4.9) would cut it off
        search.offer(np.empty(0, np.int64), 0)
        return
    rows = [
        size_row(instance),  # (4.2)
        cluster_rows(instance),  # (4.3)
        switch_rows(instance),  # (4.5)
        branch_rows(instance),  # (4.9)
    ]
    model = gmbv_model(instance, rows)
    # The thesis switches the engine's own cuts off (section 4.7).
    branch_and_cut(replace(model, lazy=separate, cuts=separate, tuning=NO_ENGINE_CUTS), search)


METHODS = {
    "paper": Method(solve_paper, preprocessing="v-connection"),
    "paper-no-preprocessing": Method(solve_paper),
}
