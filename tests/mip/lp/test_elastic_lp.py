"""The elastic LP against HiGHS, as its rows and columns come and go."""

import numpy as np
import pytest
from scipy.optimize import linprog

from survnet.mip.lp.elastic_lp import ElasticLP


@pytest.mark.parametrize("seed", range(4))
def test_the_elastic_lp_stays_optimal(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.choice([0.0, 0, 0, 1, 1, 2, -1], (24, 40))
    cost, sides, high = rng.random(40), rng.choice([0.0, 1, 2], 24), rng.uniform(0.1, 2, 24)
    rows, columns = np.arange(0), np.arange(0)
    forbidden = []
    lp = ElasticLP()
    for new_rows, new_columns in zip(
        np.split(np.arange(24), 4), np.split(np.arange(40), 4), strict=True
    ):
        start = rng.random(6) * high[new_rows]
        lp.add_rows(matrix[new_rows][:, columns], sides[new_rows], high[new_rows], start)
        rows = np.r_[rows, new_rows]
        lp.add_columns(cost[new_columns], matrix[rows][:, new_columns])
        columns = np.r_[columns, new_columns]
        lp.solve()
        forbidden.append(columns[lp.point().argmax()])
        is_forbidden = np.isin(columns, forbidden)
        lp.forbid(is_forbidden)
        lp.solve()

        allowed = columns[~is_forbidden]
        ranges = np.column_stack((0 * high, high))[rows]
        dual = linprog(-sides[rows], matrix[rows][:, allowed].T, cost[allowed], bounds=ranges)
        assert lp.multipliers() @ sides[rows] == pytest.approx(-dual.fun)
        assert lp.surplus() == pytest.approx(matrix[rows][:, columns] @ lp.point() - sides[rows])
        kept_columns, kept_rows = lp.drop(lp.reduced_costs() > 0.3, lp.surplus() > 0.1)
        rows, columns = rows[kept_rows], columns[kept_columns]
