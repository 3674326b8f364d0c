"""The search on an LP point's support."""

import math

import numpy as np
import pytest

from survnet.mip.search import Search, Settings
from survnet.problems.snd.best import BEST, _restricted_solver
from survnet.problems.snd.heuristics.builder import Builder
from survnet.problems.snd.heuristics.support_search import search_support
from survnet.problems.snd.instance import KINDS
from survnet.problems.snd.preprocessing.reductions import reduce
from tests.problems.snd.cases import exact_optimum, small_graph
from tests.support.designs import read


@pytest.mark.parametrize("kind", KINDS)
def test_on_all_links_it_finds_the_optimum_and_proves_nothing(kind):
    for seed, needs in enumerate(["mixed", "few", "double", "all"]):
        graph = small_graph(needs, seed, n=6, m=9)
        optimum, _ = exact_optimum(kind, graph)
        if optimum == math.inf:
            continue
        instance = reduce(read(kind, graph))
        search = Search(Settings(), instance.cost_step())
        search.offer(*instance.evaluate(np.arange(instance.m)))
        solve = _restricted_solver(BEST.defaults)
        search_support(Builder(instance, search), np.ones(instance.m), solve)
        assert (search.objective, search.bound) == (pytest.approx(float(optimum)), -math.inf)
