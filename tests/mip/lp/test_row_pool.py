"""The pool of wide rows, against dense arrays."""

import numpy as np
import pytest
from scipy import sparse

from survnet.mip.lp.row_pool import RowPool
from survnet.mip.rows import Rows


def test_pool_follows_a_dense_copy():
    """Through adding, dropping, repacking and forgetting columns."""
    rng = np.random.default_rng(0)
    pool, dense, lower = RowPool(9), np.empty((0, 9)), np.empty(0)
    for turn in range(30):
        new, sides = rng.normal(size=(4, 9)) * (rng.random((4, 9)) < 0.4), rng.normal(size=4)
        assert pool.add(Rows.of("new", new, sides)) == 4
        dense, lower = np.r_[dense, new], np.r_[lower, sides]
        dropped = rng.random(len(pool)) < 0.2
        pool.drop(dropped)
        dense, lower = dense[~dropped], lower[~dropped]
        columns, weights = rng.permutation(9)[:6], rng.normal(size=len(pool))
        mask = np.isin(np.arange(9), columns)
        if turn % 7 == 0:
            pool.keep_columns(columns)
            dense *= mask
        assert (pool.matrix(columns).toarray() == dense[:, columns]).all()
        assert pool.transposed_product(weights)[0] == pytest.approx(weights @ dense)
        rows = pool.rows("some", weights > 0, columns)
        assert (rows.matrix.toarray() == (dense * mask)[weights > 0]).all()
        assert (rows.lower == lower[weights > 0]).all()


def test_duplicates_are_skipped_until_dropped():
    """Within a batch and across batches, in any order of entries and with stored zeros."""
    pool = RowPool(4)
    rows = Rows.of("twice", [[0.1, 0.2, 0.3, 0]] * 2, lower=0.0)
    shuffled = sparse.csr_array(([0.3, 0.0, 0.2, 0.1], [2, 3, 1, 0], [0, 4]), shape=(1, 4))
    assert pool.add(rows) == 1
    assert pool.add(rows) == pool.add(Rows.of("shuffled", shuffled, lower=-0.0)) == 0
    pool.drop(np.array([True]))
    assert pool.add(rows) == 1


def test_similar_rows_are_not_duplicates():
    """They differ in a side, in a sign, or in a small entry beside a vast one."""
    sides = [(0, np.inf), (0, 0.7), (-np.inf, 1), (0.3, 1), (0, 1), (-1, 0)]
    entries = [[1e18, 1, 0], [1e18, 0, 1], [1, 2, 0], [2, 1, 0], [-1, -2, 0], [0, 0, 0]]
    pool = RowPool(3)
    assert all(pool.add(Rows.of("row", [row], *side)) for row in entries for side in sides)
    assert pool.add(Rows.stack("none", [], 3)) == 0
