"""A small knapsack problem with all its feasible points, and how to solve a model on an engine."""

import pytest

from survnet.mip.branch_and_cut import branch_and_cut
from tests.support.models import feasible_points, knapsack, search_for

KNAPSACK = knapsack()
POINTS, VALUES = feasible_points(KNAPSACK)
BEST, OPTIMUM = POINTS[VALUES.argmin()], VALUES.min()


def solve(model, engine, start=None, **settings):
    search = search_for(model, engine, **settings)
    branch_and_cut(model, search, start)
    return search


def assert_proves(search, value):
    assert search.objective == pytest.approx(value, rel=1e-13, abs=0)
    assert search.closed
    assert search.bound == search.objective
