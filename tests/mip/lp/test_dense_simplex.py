"""The dense dual simplex method against HiGHS."""

import numpy as np
import pytest
from scipy.optimize import linprog

from survnet.mip.lp.dense_simplex import exchange_cuts, load, optimise
from survnet.mip.rows import PackedRows


def covering(seed, rows, columns):
    rng = np.random.default_rng(seed)
    matrix = rng.choice([0, 0, 0, 1, 1, 2, 0.5, -0.25], (rows, columns))
    cost = rng.integers(0, 9, columns) * (1.0 if seed % 2 else np.pi)
    return cost, matrix, matrix.sum(axis=1) * rng.uniform(0.2, 0.6, rows)


@pytest.mark.parametrize("seed", range(10))
def test_the_tableau_finds_the_lp_optimum_as_cuts_come_and_go(seed):
    cost, matrix, sides = covering(seed, 40, 25)
    lower, upper = np.r_[np.zeros(25), sides[:3]], np.r_[np.ones(25), np.full(3, np.inf)]
    lp = load(np.empty((2, 50, 25)), cost, matrix[:3], lower, upper, np.arange(28) >= 25)
    bound, *_ = optimise(lp, 0.0, 1e6, 1000)
    while exchange_cuts(lp, 3, matrix, sides, 5):
        bound, *_ = optimise(lp, 0.0, 1e6, 1000)
    assert bound == pytest.approx(linprog(cost, -matrix, -sides, bounds=(0, 1)).fun, rel=1e-7)


def test_an_infeasible_lp_proves_any_cutoff():
    bounds = np.array([0.0, 0, 3]), np.array([1, 1, np.inf])
    lp = load(np.empty((2, 4, 2)), np.ones(2), np.ones((1, 2)), *bounds, np.arange(3) == 2)
    assert optimise(lp, 0.0, 1000.0, 100)[0] > 1000


def test_packed_rows_come_back_unchanged():
    matrix = covering(0, 7, 13)[1]
    assert (PackedRows.of(matrix).unpack() == matrix).all()
