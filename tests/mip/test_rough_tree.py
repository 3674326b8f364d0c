"""The tree on first-order LPs, and its {0, ½}-cuts, against enumeration."""

import math
import sys

import numpy as np
import pytest

from survnet.mip import rough_tree
from survnet.mip.lp.pdhg import PrimalDual
from survnet.mip.parallel import subtree_split as shared_tree
from survnet.mip.parallel import worker_pool as crew
from survnet.mip.rough_node import RoughNode
from survnet.mip.rough_tree import RoughTree
from survnet.mip.rows import Rows
from survnet.mip.separators.zero_half import zero_half_cuts
from tests.support.models import (
    COSTS,
    feasible_points,
    knapsack,
    model_of,
    search_for,
    separator_of,
)

WIDTH = 10


def random_rows(rng, count):
    """Rows with one side, two sides or an equation, which a random 0/1 point satisfies."""
    matrix = rng.integers(-1, 4, (count, WIDTH)) * (rng.random((count, WIDTH)) < 0.5)
    middle = matrix @ rng.integers(2, size=WIDTH)
    lower = middle - rng.choice([0, 1, 2, np.inf], count)
    upper = middle + rng.choice([0, 3, np.inf, np.inf], count)
    return Rows.of("random", matrix, lower, np.where(np.isinf(lower), middle + 1, upper))


def root_of(model):
    (rows,) = model.rows
    columns, idle_rounds = np.arange(model.width), np.zeros(len(rows), np.int64)
    start = np.zeros(model.width), np.zeros(len(rows))
    bounds = model.lower, model.upper
    return RoughNode(columns, model.cost, *bounds, rows, idle_rounds, *start, -math.inf)


def solve_from_the_worst(seed, costs, other_branches_bound=math.inf, **settings):
    """The search after the tree, and the optimum. Half of the rows are only separated."""
    rng = np.random.default_rng(seed)
    rows = random_rows(rng, 6)
    shown, hidden = rows.take([0, 1, 2]), rows.take([3, 4, 5])
    separator = separator_of(hidden)
    model = model_of(COSTS[costs](rng, WIDTH), [shown], lazy=separator, cuts=separator)
    points, values = feasible_points(model, [hidden])
    search = search_for(model, **settings)
    search.offer(points[values.argmax()], values.max())
    RoughTree(model, search, root_of(model), lambda _: None, other_branches_bound).solve()
    return search, values.min()


@pytest.mark.parametrize(
    ("costs", "queue_bytes"), [("whole", 10**9), ("real", -1), ("close", 10**9), ("wide", 3000)]
)
def test_the_tree_proves_the_optimum(costs, queue_bytes, monkeypatch):
    monkeypatch.setattr(rough_tree, "QUEUE_BYTES", queue_bytes)
    monkeypatch.setattr(rough_tree, "MAX_WINDOWS", 0)  # so that it must branch
    nodes = []
    for seed in range(6):
        search, optimum = solve_from_the_worst(seed, costs)
        assert (search.closed, search.objective) == (True, optimum), seed
        nodes.append(search.statistics.nodes)
    assert max(nodes) > 1 or costs == "close"


def test_a_branch_that_the_gap_limit_drops_still_bounds_the_search(monkeypatch):
    monkeypatch.setattr(rough_tree, "MAX_WINDOWS", 0)
    ends = [solve_from_the_worst(seed, "real", gap=2.0) for seed in range(10)]
    assert all(search.done and search.bound <= optimum for search, optimum in ends)
    assert any(search.objective > optimum for search, optimum in ends)


def test_other_branches_cap_the_bound():
    search, optimum = solve_from_the_worst(0, "whole", other_branches_bound=-500)
    assert (search.bound, search.objective) == (-500, optimum)


def test_an_odd_cycle_is_cut():
    pairs = Rows.of("pair", [[1, 1, 0], [0, 1, 1], [1, 0, 1]], upper=1)
    cuts = zero_half_cuts(pairs, 0, np.full(3, 0.5))
    assert (cuts.matrix.toarray().tolist(), cuts.lower.tolist()) == ([[-2, -2, -2]], [-2])


@pytest.mark.parametrize("even_rows", [0, 3])
def test_zero_half_cuts_are_violated_and_keep_every_point_with_its_parities(even_rows):
    found = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        rows = random_rows(rng, 6)
        model = model_of(rng.normal(size=WIDTH), [rows])
        points, _ = feasible_points(model)
        node = root_of(model).with_parities(even_rows, WIDTH)
        loose = rows.take(np.flatnonzero((rows.lower < rows.upper)[:even_rows]))
        side = np.where(np.isfinite(loose.lower), loose.lower, loose.upper)
        points = np.c_[points, (points @ loose.matrix.T - side) % 2]
        assert all((node.rows.violation(point) <= 0).all() for point in points)
        node = node.advanced(PrimalDual(), 500)
        cuts = zero_half_cuts(node.rows, even_rows, node.point)
        assert (cuts.violation(node.point) > 0).all()
        assert (points @ cuts.matrix.T >= cuts.lower).all()
        found += len(cuts)
    assert found >= 10


@pytest.mark.skipif(sys.platform != "linux", reason="helpers are forks")
@pytest.mark.parametrize("seed", range(2))
def test_a_shared_tree_proves_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(crew, "HEAD_START", 0)
    monkeypatch.setattr(shared_tree, "MIN_SECONDS", 0)
    monkeypatch.setattr(rough_tree, "MAX_WINDOWS", 0)
    monkeypatch.setattr(rough_tree, "TRIALS", 1)
    model = knapsack(seed, width=8)
    search = search_for(model, time_limit=60)
    search.offer(np.zeros(model.width), 0)
    tree = RoughTree(model, search, root_of(model), lambda _: None)
    team = crew.Crew(search, 2, lambda _: tree.solve(), lambda design, cost: None)
    team.wants_improvers = False
    try:
        team.lead()
    finally:
        answer = team.dismiss()
    assert (answer.closed, answer.objective) == (True, feasible_points(model)[1].min())
    assert answer.statistics.counts["tree_splits"] > 0
