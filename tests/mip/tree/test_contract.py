"""What every node relaxation must keep to, alone and in the tree, against enumeration."""

import math
import sys
from dataclasses import replace

import numpy as np
import pytest

from survnet.mip.lp.first_order import FirstOrderLP
from survnet.mip.parallel import subtree_split, worker_pool
from survnet.mip.rows import Rows
from survnet.mip.tree import (
    dense_relaxation,
    first_order_relaxation,
    highs_relaxation,
    node_queue,
)
from survnet.mip.tree.branch_and_bound import BranchAndBound
from tests.support.models import COSTS, feasible_points, model_of, search_for, separator_of

WIDTH = 11


class DenseCallbacks:
    """The model's own separators, in the form that the dense relaxation takes."""

    def __init__(self, model, search):
        self.model, self.search = model, search

    def enter(self, columns):
        self.columns = columns

    def widened(self, point):
        wide = np.zeros(self.model.width)
        wide[self.columns] = point
        return wide

    def separate(self, point):
        found = self.model.cuts(self.widened(point), self.columns) if self.model.cuts else []
        rows = Rows.stack("cuts", found, self.model.width).on_columns(self.columns)
        return rows.matrix.toarray(), rows.lower

    def round(self, point):
        self.search.offer_if_feasible(self.model, self.widened(point).round(), self.columns)


class Highs:
    def __init__(self, model, search):
        self.relaxation = highs_relaxation.HighsRelaxation(model, search)
        self.root = self.relaxation.root()

    def holds(self, node, points):
        model = self.relaxation.model.fixing(node.zeros, 0).fixing(node.ones, 1)
        return ((model.lower <= points) & (points <= model.upper)).all(axis=1)


class Dense:
    def __init__(self, model, search):
        callbacks = DenseCallbacks(model, search)
        self.relaxation = dense_relaxation.DenseRelaxation(model, search, callbacks)
        self.root = self.relaxation.root()

    def holds(self, node, points):
        inside = points[:, node.columns]
        values = np.c_[inside, inside @ node.rows.unpack().T]
        is_within = ((node.lower <= values) & (values <= node.upper)).all(axis=1)
        return is_within & (inside.sum(axis=1) == points.sum(axis=1))


class FirstOrder:
    def __init__(self, model, search):
        self.relaxation = first_order_relaxation.FirstOrderRelaxation(model, search, lambda _: None)
        self.root = self.relaxation.root(FirstOrderLP.of(model, model.live_columns()), -math.inf)
        self.rows = Rows.stack("rows", model.rows, model.width)

    def holds(self, node, points):
        lp = node.lp
        points = np.c_[points, (points @ self.rows.matrix.T - self.rows.lower) % 2]
        inside = points[:, lp.columns]
        values = np.c_[inside, inside @ lp.rows.matrix.T]
        lower, upper = np.r_[lp.lower, lp.rows.lower], np.r_[lp.upper, lp.rows.upper]
        is_within = ((lower <= values) & (values <= upper)).all(axis=1)
        return is_within & (inside.sum(axis=1) == points.sum(axis=1))


@pytest.fixture(params=[Highs, Dense, FirstOrder])
def kind(request, monkeypatch):
    """HiGHS's cutting is cut short, so that these small models need a tree."""
    monkeypatch.setattr(highs_relaxation, "ROOT_TAILING_OFF", (1, 1))
    monkeypatch.setattr(highs_relaxation, "NODE_TAILING_OFF", (2, 1))
    return request.param


def covering(rng, count):
    matrix = rng.choice([0, 0, 0, 1, 1, 2, 3, -1], (count, WIDTH)).astype(float)
    return Rows.of("cover", matrix, np.floor(0.45 * matrix.sum(axis=1)))


def instance(seed, costs="whole", separates=True, **settings):
    """A model with lazy rows, a search that has its worst solution, and all solutions' costs."""
    rng = np.random.default_rng(seed)
    hidden = covering(rng, 5)
    cost = COSTS[costs](rng, WIDTH)
    cost = cost if seed % 3 == 2 else np.abs(cost)
    model = model_of(cost, [covering(rng, 12)], offset=cost[0] * (seed % 2))
    separator = separator_of(hidden)
    model = replace(model, lazy=separator, cuts=separator if separates else None)
    points, values = feasible_points(model, [hidden])
    search = search_for(model, **settings)
    search.offer(points[values.argmax()], values.max())
    return model, search, points, values


def tree_of(kind, model, search):
    made = kind(model, search)
    return BranchAndBound(made.relaxation, made.root, search)


@pytest.mark.parametrize("costs", ["whole", "real"])
def test_no_step_loses_a_better_solution_or_bounds_above_one(kind, costs):
    branchings = 0
    for seed in range(4):
        model, search, points, values = instance(seed, costs)
        made = kind(model, search)
        relaxation, stack = made.relaxation, [(made.root, 0)]

        def kept(node, among, made=made, search=search, points=points, values=values):
            """Which better solutions the node holds. None of them may lie under its bound."""
            is_better = among & (values < search.objective)
            return is_better & made.holds(node, points) & (node.bound <= values)

        while stack and branchings < 10 * (seed + 1):
            node, depth = stack.pop()
            inside = kept(node, True)
            node = relaxation.solve(node, depth, -math.inf)
            assert (kept(node, inside) == inside & (values < search.objective)).all()
            if search.prunes(node.bound):
                continue
            for variable, value in list(zip(*relaxation.candidates(node), strict=True))[:2]:
                assert 0 <= variable < relaxation.variable_count
                assert value != round(value)
                down, up, *gains, _ = relaxation.branch(node, int(variable), float(value))
                in_down, in_up = kept(down, inside), kept(up, inside)
                assert (in_down | in_up == inside & (values < search.objective)).all()
                assert not (in_down & in_up).any()
                assert not np.isnan(gains).any()
                assert min(down.bytes, up.bytes) > 0
                branchings += 1
                stack += [(child, depth + 1) for child in (down, up) if child.bound < search.cutoff]
    assert branchings > 5


@pytest.mark.parametrize(
    ("costs", "max_bytes"), [("whole", 10**9), ("real", -1), ("close", 10**9), ("wide", 3000)]
)
def test_the_tree_proves_the_optimum_within_any_memory(kind, costs, max_bytes, monkeypatch):
    monkeypatch.setattr(node_queue, "MAX_BYTES", max_bytes)
    nodes = []
    for seed in range(4):
        model, search, _, values = instance(seed, costs)
        tree_of(kind, model, search).run()
        assert (search.closed, search.objective, search.engine) == (True, values.min(), "survnet")
        assert search.statistics.root_bound <= values.min()
        nodes.append(search.statistics.nodes)
    assert max(nodes) > 1


def test_lazy_rows_hold_even_if_no_cut_is_separated(kind):
    for seed in range(2):
        model, search, _, values = instance(seed, separates=False)
        tree_of(kind, model, search).run()
        assert (search.closed, search.objective) == (True, values.min())


def test_the_bound_is_valid_at_every_pause(kind):
    model, search, _, values = instance(1, "real")
    tree = tree_of(kind, model, search)
    pauses = 0
    while not search.done:
        tree.run_until(iter([False, True]).__next__)
        assert search.bound <= values.min()
        pauses += 1
    assert search.objective == values.min()
    assert pauses > 1


def test_a_tree_that_the_gap_limit_ends_keeps_a_valid_bound(kind):
    for seed in range(4):
        model, search, _, values = instance(seed, "real", gap=0.7)
        tree_of(kind, model, search).run()
        assert search.done
        assert search.bound <= values.min()


def test_rows_with_fractional_coefficients_lose_no_solution(kind):
    for seed in range(12 if kind is Dense else 2):
        model, _, _, _ = instance(seed)
        (rows,) = model.rows
        quarters = Rows.of("quarters", rows.matrix / 4, rows.lower / 4)
        model = replace(model, rows=[quarters], lazy=None, cuts=None)
        points, values = feasible_points(model)
        search = search_for(model)
        search.offer(points[values.argmax()], values.max())
        tree_of(kind, model, search).run()
        assert (search.closed, search.objective) == (True, values.min())


def test_a_model_without_rows(kind):
    model = model_of([3, -2, 1])
    search = search_for(model)
    search.offer(np.ones(3), 2)
    tree_of(kind, model, search).run()
    assert (search.closed, search.objective) == (True, -2)


def test_costs_whose_steps_doubles_cannot_count(kind):
    model = model_of([1e15 + 1, 2e15], [Rows.of("one", [[1, 1]], lower=1)]).fixing(0, 1)
    search = search_for(model)
    search.offer(np.ones(2), 3e15 + 1)
    tree_of(kind, model, search).run()
    assert (search.closed, search.objective) == (True, 1e15 + 1)


def test_a_better_incumbent_from_a_worker_takes_no_candidate_away(kind):
    model, search, points, _ = instance(1, "real")
    made = kind(model, search)
    node = made.relaxation.solve(made.root, 0, math.inf)
    search.offer(points[0], node.bound + 1e-7)
    assert len(made.relaxation.candidates(node).variables) > 0


def test_the_point_of_a_models_heuristic_is_offered():
    model, search, points, values = instance(1, "real")
    made = Highs(replace(model, heuristic=lambda _: points[values.argmin()]), search)
    made.relaxation.solve(made.root, 0, math.inf)
    assert search.objective == values.min()


@pytest.mark.skipif(sys.platform != "linux", reason="workers are forks")
def test_a_tree_on_two_cores_proves_the_optimum(kind, monkeypatch):
    monkeypatch.setattr(worker_pool, "START_DELAY", 0)
    monkeypatch.setattr(subtree_split, "MIN_SECONDS", 0)
    splits = 0
    for seed in range(3):
        model, search, _, values = instance(seed, "real", time_limit=60)
        tree = tree_of(kind, model, search)
        pool = worker_pool.WorkerPool(search, 2, lambda _, tree=tree: tree.run(), lambda *_: None)
        pool.wants_heuristic_workers = False
        try:
            pool.run()
        finally:
            answer = pool.close()
        assert (answer.closed, answer.objective) == (True, values.min())
        splits += answer.statistics.counts.get("tree_splits", 0)
    assert splits > 0
