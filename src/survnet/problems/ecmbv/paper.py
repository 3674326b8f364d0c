"""Algorithm 3 of the thesis."""

from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.rows import Rows
from survnet.mip.search import Search
from survnet.problems.ecmbv.instance import EcmbvInstance
from survnet.problems.ecmbv.model import connectivity_cuts, dense_set_cut, ecmbv_model, switch_cuts


def solve_paper(instance: EcmbvInstance, search: Search, dense_sets: bool = True) -> None:
    def separate(point: Floats, live: Ints) -> list[Rows]:
        cuts = connectivity_cuts(instance, point, live)
        if dense_sets and not any(cuts):
            cuts.append(dense_set_cut(instance, point))
        return [*cuts, switch_cuts(instance, point, every_size=True)]

    search.raise_bound(0)
    search.offer(*instance.priced(np.arange(instance.m)))
    if not search.done:
        branch_and_cut(replace(ecmbv_model(instance, exact_switches=True), cuts=separate), search)
