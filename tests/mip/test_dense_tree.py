"""The tableau against HiGHS, and the tree against enumeration."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from survnet.mip.dense_tree import dense_tree
from survnet.mip.lp.dense_simplex import exchange_cuts, load, optimise
from survnet.mip.model import Model
from survnet.mip.numerics.objective_step import cost_step
from survnet.mip.rows import PackedRows, Rows
from survnet.mip.search import Search, Settings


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
    bound, *_ = optimise(lp, 1e6, 1000)
    while exchange_cuts(lp, 3, matrix, sides, 5):
        bound, *_ = optimise(lp, 1e6, 1000)
    assert bound == pytest.approx(linprog(cost, -matrix, -sides, bounds=(0, 1)).fun, rel=1e-7)


def test_an_infeasible_lp_proves_any_cutoff():
    bounds = np.array([0.0, 0, 3]), np.array([1, 1, np.inf])
    lp = load(np.empty((2, 4, 2)), np.ones(2), np.ones((1, 2)), *bounds, np.arange(3) == 2)
    assert optimise(lp, 1000.0, 100)[0] > 1000


class Covering:
    def __init__(self, cost, matrix, sides, search, silent):
        self.cost, self.matrix, self.sides = cost, matrix, sides
        self.search, self.silent = search, silent

    def enter(self, columns, allowed):
        self.columns = columns
        return allowed

    def cuts(self, point):
        count = 0 if self.silent else len(self.sides)
        return np.ascontiguousarray(self.matrix[:count, self.columns]), self.sides[:count]

    def offer(self, point):
        chosen = self.columns[point > 0.5]
        if (self.matrix[:, chosen].sum(axis=1) >= self.sides).all():
            self.search.offer(chosen, self.cost[chosen].sum())


@pytest.mark.parametrize("silent", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_the_tree_equals_enumeration_even_if_no_cut_is_found(seed, silent):
    cost, matrix, sides = covering(seed, 12, 8 if silent else 14)
    sides = np.minimum(sides, matrix.sum(axis=1))
    search = Search(Settings(), cost_step(cost))
    search.offer(np.arange(len(cost)), cost.sum())
    model = Model.binary(cost, [Rows.of("count", np.ones((1, len(cost))), 0)], None)
    dense_tree(model, search, Covering(cost, matrix, sides, search, silent)).finish()
    points = np.array(list(product((0, 1), repeat=len(cost))))
    assert search.closed
    assert search.objective == pytest.approx(
        min(points[(points @ matrix.T >= sides).all(1)] @ cost)
    )


def test_packed_rows_come_back_unchanged():
    matrix = covering(0, 7, 13)[1]
    assert (PackedRows.of(matrix).unpack() == matrix).all()
