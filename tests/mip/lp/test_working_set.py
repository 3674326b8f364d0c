"""The first-order method on a working set of columns."""

import numpy as np
import pytest
from scipy.optimize import linprog

from survnet.mip.lp.first_order import FirstOrderLP
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Statistics


@pytest.mark.parametrize("seed", range(3))
def test_columns_outside_the_set_return_when_a_branch_needs_them(seed):
    random = np.random.default_rng(seed)
    matrix, cost = random.random((15, 80)) < 0.2, random.integers(1, 100, 80).astype(float)
    lp = FirstOrderLP.with_known_cuts(Model.binary(cost, [Rows.of("cover", matrix, 1)], None))
    method = PrimalDual(Statistics(), uses_working_set=True)
    for _ in range(2):
        lp = lp.iterated(method, 3000)
        optimum = linprog(cost, -1.0 * matrix, -np.ones(15), bounds=np.c_[lp.lower, lp.upper]).fun
        assert optimum * (1 - 1e-3) <= lp.bound()[0] <= optimum + 1e-9
        assert lp.rows.violation(lp.point).max() < 1e-2
        lp = lp.with_bounds(lp.lower, np.where(lp.point > 0.1, 0.0, lp.upper))
