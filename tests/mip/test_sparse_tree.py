"""Parity cuts and the sparse tree, against enumeration."""

from dataclasses import replace

import numpy as np
import pytest

from survnet.mip import sparse_tree
from survnet.mip.lp.highs import SimplexLP
from survnet.mip.parity_cuts import parity_cuts
from survnet.mip.rows import Rows
from tests.support.models import COSTS, feasible_points, model_of, search_for, separator_of


def covering(rng, count, width=11):
    matrix = rng.choice([0, 0, 0, 1, 1, 2, 3, -1], (count, width)).astype(float)
    matrix[0] /= 2  # a row that is not whole, which no parity cut may use
    return Rows.of("cover", matrix, np.floor(0.45 * matrix.sum(axis=1)))


def test_parity_cuts_cut_off_the_vertex_and_no_whole_point():
    cut_count = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        rows = covering(rng, 14)
        model = model_of(rng.integers(1, 9, 11), [rows]).fixing(0, seed % 2)
        lp = SimplexLP(model, search_for(model))
        lp.add_rows([rows])
        lp.add_columns(np.arange(11))
        vertex = lp.solve().point
        cuts = parity_cuts(rows, vertex, model.lower, model.upper, rng)
        assert (cuts.violation(vertex) > 0).all()
        assert (feasible_points(model)[0] @ cuts.matrix.T >= cuts.lower).all()
        cut_count += len(cuts)
    assert cut_count > 20


@pytest.mark.parametrize("costs", ["whole", "real", "close", "wide"])
def test_the_tree_finds_the_optimum(costs, monkeypatch):
    monkeypatch.setattr(sparse_tree, "ROOT_STALL", (1, np.inf))
    monkeypatch.setattr(sparse_tree, "NODE_STALL", (1, np.inf))
    nodes = 0
    for seed in range(2):
        rng = np.random.default_rng(seed)
        hidden = covering(rng, 20)
        model = model_of(np.abs(COSTS[costs](rng, 11)), [covering(rng, 3)])
        model = replace(model, cuts=separator_of(hidden), lazy=separator_of(hidden))
        points, values = feasible_points(model, [hidden])
        search = search_for(model)
        search.offer(points[values.argmax()], values.max())
        sparse_tree.sparse_branch_and_cut(model, search)
        assert (search.closed, search.objective) == (True, values.min())
        nodes += search.statistics.nodes
    assert nodes > 2
