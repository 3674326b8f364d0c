"""Exact dimensions, against numpy's rank where that is reliable."""

import numpy as np

from survnet.lab.report.claims.polytopes import Polytope


def test_the_dimension_is_the_rank_of_the_directions():
    random = np.random.default_rng(0)
    for _ in range(200):
        points = random.random(random.integers(1, 14, 2)) < random.random()
        points = points.astype(np.int64)[:, random.integers(points.shape[1], size=12)]
        assert Polytope(points).dimension == np.linalg.matrix_rank(points - points[0])
