"""The method `best`: local search, a priced root LP, and branch-and-cut on what it leaves."""

import math
import os
from dataclasses import replace

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.root_lp import Pricing, RootLP
from survnet.mip.search import Search
from survnet.problems.star.columns import StarColumns
from survnet.problems.star.cuts import StarSeparator
from survnet.problems.star.instance import StarInstance, host_blocks
from survnet.problems.star.ring_search import RingSearch


def solve_best(instance: StarInstance, search: Search) -> None:
    n = instance.n
    rings = RingSearch(instance, search)
    for _ in range(4):
        rings.improve(np.arange(0), 10 * n, 0.2 * search.settings.time_limit)
    columns = StarColumns(instance)
    anchor = 0 if search.best is None else int(search.best[0, 0])
    separator = StarSeparator(columns, anchor)
    model = replace(columns.base_model(), lazy=separator, cuts=separator)
    branch_and_cut(model, search)
