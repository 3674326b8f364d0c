"""The safe bound and reduced-cost fixing, against exact fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from survnet.mip.lp.reduced_cost_fixing import fixed_bounds
from survnet.mip.lp.safe_bound import safe_bound, sparse_transposed_product
from survnet.mip.search import Search, Settings

exact = np.vectorize(Fraction, otypes=[object])


def bound_of(cost, offset, bounds, matrix, sides, y):
    product = sparse_transposed_product(sparse.csr_array(matrix), y)
    return safe_bound(cost, offset, bounds, sides, y, product)


@pytest.mark.parametrize("spread", [0, 3, 14])
@pytest.mark.parametrize("scale", [1.0, 1e-200, 1e150])
def test_the_bound_and_its_reduced_costs_hold_in_exact_arithmetic(spread, scale):
    """Half of the reduced costs cancel to rounding errors, as those of a basis do."""
    for seed in range(12):
        rng = np.random.default_rng(seed)
        matrix = rng.choice([0, 0, 1, -1, 2, 0.1, 1 / 3], (25, 12))
        y = scale * rng.normal(size=25) * 10.0 ** rng.integers(0, spread + 1, 25)
        cost = y @ matrix + scale * rng.normal(size=12) * (rng.random(12) < 0.5)
        lower = rng.choice([0.0, 0, 1, -3], 12)
        upper = lower + rng.choice([0, 1, 1, 1000], 12)
        row_lower = rng.normal(size=25) * (seed % 3 > 0)
        sides = row_lower, row_lower + rng.random(25) * (seed % 3 > 1)
        offset = scale * float(rng.normal())
        bound, reduced_cost = bound_of(cost, offset, (lower, upper), matrix, sides, y)

        d = exact(cost) - exact(y) @ exact(matrix)
        terms = [
            Fraction(offset),
            *exact(y) * exact(np.where(y > 0, *sides)),
            *d * exact(np.where(d > 0, lower, upper)),
        ]
        assert Fraction(bound) <= sum(terms)
        assert all(
            abs(r) <= abs(dj) and r * dj >= 0 for r, dj in zip(exact(reduced_cost), d, strict=True)
        )
        size = sum(map(abs, terms)) + Fraction(np.abs(y) @ np.abs(matrix) @ (abs(upper) + 3))
        assert sum(terms) - Fraction(bound) <= size / 10**14


def test_the_error_does_not_grow_with_the_number_of_terms():
    cost = np.random.default_rng(0).random(50_000)
    ones, none = np.ones(len(cost)), np.empty(0)
    bound, _ = bound_of(cost, 0.0, (ones, ones), np.empty((0, len(cost))), (none, none), none)
    assert 0 <= sum(exact(cost)) - Fraction(bound) < Fraction(bound) / 10**14


@pytest.mark.parametrize("multiplier", [-1.0, math.inf, math.nan])
def test_a_multiplier_that_cannot_be_used_proves_nothing(multiplier):
    bounds, sides = (np.zeros(1), np.ones(1)), (np.ones(1), np.full(1, np.inf))
    bound, _ = bound_of(np.ones(1), 0.0, bounds, [[1.0]], sides, np.array([multiplier]))
    assert bound == -math.inf


def test_a_column_is_fixed_just_if_its_other_value_would_be_pruned():
    search = Search(Settings(), step=1.0)
    search.offer(np.zeros(1), 10)
    reduced_cost = np.array([2.0, 2.1, -2.0, -2.1, 0.0])
    lower, upper = fixed_bounds(7.0, reduced_cost, np.zeros(5), np.ones(5), search)
    assert (lower.tolist(), upper.tolist()) == ([0, 0, 0, 1, 0], [1, 0, 1, 1, 1])
