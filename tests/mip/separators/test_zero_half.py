"""{0, ½}-cuts against enumeration, at vertices and at the points of the first-order method."""

import numpy as np
import pytest

from survnet.mip.lp.first_order import FirstOrderLP
from survnet.mip.lp.highs import SimplexLP
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.rows import Rows
from survnet.mip.separators.zero_half import zero_half_cuts
from survnet.mip.tree.first_order_relaxation import FirstOrderRelaxation
from tests.support.models import feasible_points, model_of, search_for

WIDTH = 10


def random_rows(rng, count):
    """Rows with one side, two sides or an equation, which a random 0/1 point satisfies."""
    matrix = rng.integers(-1, 4, (count, WIDTH)) * (rng.random((count, WIDTH)) < 0.5)
    middle = matrix @ rng.integers(2, size=WIDTH)
    lower = middle - rng.choice([0, 1, 2, np.inf], count)
    upper = middle + rng.choice([0, 3, np.inf, np.inf], count)
    return Rows.of("random", matrix, lower, np.where(np.isinf(lower), middle + 1, upper))


def test_an_odd_cycle_is_cut():
    pairs = Rows.of("pair", [[1, 1, 0], [0, 1, 1], [1, 0, 1]], upper=1)
    bounds = np.zeros(3), np.ones(3)
    cuts = zero_half_cuts(pairs, np.full(3, 0.5), bounds, np.random.default_rng(0))
    assert (cuts.matrix.toarray().tolist(), cuts.lower.tolist()) == ([[-1, -1, -1]], [-1])


def test_cuts_remove_the_vertex_and_no_integer_point():
    """One row is fractional, one column is fixed, and one is a general integer."""
    found = 0
    for seed in range(80):
        rng = np.random.default_rng(seed)
        rows = random_rows(rng, 7)
        rows.matrix.data[: rows.matrix.indptr[1]] /= 2
        rows.lower[0], rows.upper[0] = rows.lower[0] / 2, rows.upper[0] / 2
        upper = np.r_[np.ones(WIDTH - 1), 2]
        model = model_of(rng.normal(size=WIDTH), [rows], upper=upper).fixing(0, seed % 2)
        lp = SimplexLP(model, search_for(model))
        lp.add_columns(np.arange(WIDTH))
        if (vertex := lp.solve().point) is not None:
            cuts = zero_half_cuts(rows, vertex, (model.lower, model.upper), rng)
            assert (cuts.violation(vertex) > 0).all()
            assert (feasible_points(model)[0] @ cuts.matrix.T >= cuts.lower).all()
            found += len(cuts)
    assert found > 10


@pytest.mark.parametrize("even_rows", [1, 3])
def test_cuts_keep_every_integer_point_with_its_parities(even_rows):
    found = 0
    for seed in range(40):
        rng = np.random.default_rng(seed)
        rows = random_rows(rng, 6)
        even = rows.take(np.arange(even_rows))
        model = model_of(rng.normal(size=WIDTH), [even])
        points, _ = feasible_points(model, [rows])
        search = search_for(model)
        relaxation = FirstOrderRelaxation(model, search, lambda _: None)
        lp = relaxation.root(FirstOrderLP.of(model, np.arange(WIDTH), rows), -np.inf).lp
        loose = even.take(even.lower < even.upper)
        side = np.where(np.isfinite(loose.lower), loose.lower, loose.upper)
        points = np.c_[points, (points @ loose.matrix.T - side) % 2]
        assert all((lp.rows.violation(point) <= 0).all() for point in points)
        lp = lp.iterated(PrimalDual(search.statistics), 500)
        cuts = zero_half_cuts(lp.rows, lp.point, (lp.lower, lp.upper), rng, True, even_rows)
        assert (cuts.violation(lp.point) > 0).all()
        assert (points @ cuts.matrix.T >= cuts.lower).all()
        found += len(cuts)
    assert found >= 10
