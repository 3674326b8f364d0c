"""The root LP against scipy's LP solver and against enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

from survnet.errors import EngineError
from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.lp.reduced_cost_fixing import fix_by_reduced_cost
from survnet.mip.lp.result import LPResult
from survnet.mip.root.first_order_cuts import FirstOrderRootLP
from survnet.mip.root.price_and_cut import Pricing, RootLP
from survnet.mip.rows import Rows
from tests.support.models import (
    COSTS,
    Tour,
    feasible_points,
    knapsack,
    model_of,
    optimum,
    random_model,
    search_for,
    separator_of,
)

NOTHING = np.empty(0, np.int64)
PRICINGS = {
    "all": Pricing(),
    "none": Pricing(NOTHING),
    "few": Pricing(np.arange(3), batch=2),
    "reserve": Pricing(np.arange(2), reserve=np.arange(2, 6)),
    "cuts first": Pricing(np.arange(3), batch=3, eager=False),
}


def lp_value(model, hidden=()):
    rows = Rows.stack("all", [*model.rows, *hidden], model.width)
    matrix, side = sparse.vstack([rows.matrix, -rows.matrix]), np.r_[rows.upper, -rows.lower]
    finite, bounds = np.isfinite(side), np.c_[model.lower, model.upper]
    result = linprog(model.cost, matrix.toarray()[finite], side[finite], bounds=bounds)
    return result.fun + model.offset if result.success else math.inf


def assert_near_below(bound, value):
    assert value - 1e-7 * max(1, abs(value)) <= bound <= value + 1e-9


def solve_root(model, pricing=None, **settings):
    search = search_for(model, **settings)
    return RootLP(model, search, pricing).solve(), search


@pytest.mark.parametrize("pricing", PRICINGS)
def test_bound_is_the_full_lps(pricing):
    """However the columns come in, even from a start that is infeasible."""
    for seed in range(10):
        model, hidden = random_model(seed, "real")
        model = replace(model, cuts=model.lazy)
        value = lp_value(model, hidden)
        root, search = solve_root(model, PRICINGS[pricing])
        assert search.bound <= optimum(model, hidden)
        if value < math.inf:
            assert_near_below(root.bound, value)
        else:
            assert root.bound == search.bound == math.inf


@pytest.mark.parametrize("pricing", PRICINGS)
def test_subtour_bound(pricing):
    """Cuts and columns come and go, and the statistics say so."""
    tour = Tour(2, n=8)
    model = replace(tour.model, cuts=separator_of(tour.all_subtours()))
    root, search = solve_root(model, PRICINGS[pricing])
    value, statistics = lp_value(model, [tour.all_subtours()]), search.statistics
    assert_near_below(root.bound, value)
    assert statistics.root_bound == root.bound
    assert statistics.cuts["subtour"] > 0
    assert pricing == "all" or statistics.counts["columns_priced"] > 0


def solved_by_simplex(model, search):
    return RootLP(model, search, PRICINGS["few"]).solve(tailing_off=0.01)


def solved_by_first_order(model, search):
    """A few rounds at a time, with fixing in between."""
    lp = FirstOrderRootLP(model, search)
    for _ in range(3):
        root = lp.solve(tailing_off=0.01, rounds=2)
        lp.restrict(fix_by_reduced_cost(lp.model, root.proof, search))
    return root


def test_first_order_bound_approaches_the_subtour_bound():
    tour = Tour(2, n=8)
    model = replace(tour.model, cuts=separator_of(tour.all_subtours()))
    value = lp_value(model, [tour.all_subtours()])
    root = FirstOrderRootLP(model, search_for(model)).solve(tailing_off=1e-4, rounds=250)
    assert lp_value(model) < 0.999 * value <= root.bound <= value + 1e-9


@pytest.mark.parametrize("solved", [solved_by_simplex, solved_by_first_order])
@pytest.mark.parametrize("costs", COSTS)
def test_fixing_keeps_every_better_solution(costs, solved):
    """The remainder holds them all, within its bounds and its cuts, and the bound is valid."""
    for seed in range(10):
        model, hidden = random_model(seed, costs)
        points, values = feasible_points(model, hidden)
        if len(points) == 0:
            continue
        search = search_for(model)
        incumbent = values.argsort()[min(3, len(values) - 1)]
        search.offer(points[incumbent], values[incumbent])
        remainder = solved(replace(model, cuts=model.lazy), search).remainder(search)
        slack = 1e-13 * abs(values.min())
        assert search.bound <= values.min() + slack
        for point in points[values < search.objective - slack]:
            assert ((remainder.lower <= point) & (point <= remainder.upper)).all()
            assert not remainder.known_cuts or remainder.known_cuts.violation(point).max() <= 0


def test_root_then_branch_and_cut():
    """Fixing removes columns, and what is left still gives the optimum."""
    model = knapsack(1)
    model = model_of(model.cost + 150 * (np.arange(model.width) == 4), model.rows)
    points, values = feasible_points(model)
    search, second = search_for(model), np.unique(values, return_index=True)[1][1]
    search.offer(points[second], values[second])
    remainder = RootLP(model, search).solve(tailing_off=0.01).remainder(search)
    assert (remainder.lower == remainder.upper).any()
    branch_and_cut(remainder, search)
    assert search.closed
    assert search.objective == values.min()


def test_fixing_spares_columns_that_can_move_by_less_than_one():
    """Those are continuous, or integer with a fractional bound."""
    model = model_of([5, 5, 5], integer=np.array([True, False, True]), lower=np.array([0, 0, 0.9]))
    search = search_for(model)
    search.offer(NOTHING, 6)
    fixed = fix_by_reduced_cost(model, LPResult(None, 4.5, 4.5, model.cost), search)
    assert fixed.upper.tolist() == [0, 1, 1]


def test_reserve_comes_first():
    """The cheapest column enters only once the reserve has nothing to offer."""
    model = model_of([9, 5, 1], [Rows.of("half", [[2, 2, 2]], lower=1)])
    lp = RootLP(model, search_for(model), Pricing(np.array([0]), reserve=np.array([1])))
    seen = []
    lp.solve(replace(model, cuts=lambda x, live: seen.append(x.argmax()) or []))
    assert seen == [0, 1, 2]


def test_start_columns_that_are_in_no_row():
    """The first LP is infeasible without a single entry."""
    model = model_of([1, 2, 3], [Rows.of("half", [[0, 2, 2]], lower=1)])
    root, _ = solve_root(model, Pricing(np.array([0])))
    assert_near_below(root.bound, 1)


def test_infeasible_model_has_a_bound_and_no_point():
    """The proof covers columns that never entered, and the remainder leaves it standing."""
    model = model_of([1, 2, 3], [Rows.of("much", [[1, 1, 1]], lower=4)])
    root, search = solve_root(model, Pricing(NOTHING))
    assert (root.point, root.bound, search.closed) == (None, math.inf, True)
    branch_and_cut(root.remainder(search), search)
    assert (search.best, search.bound) == (None, math.inf)


@pytest.mark.parametrize(("need", "value"), [(0, 4), (1, math.inf)])
def test_no_live_columns(need, value):
    """The offset is the only solution, if the rows allow it."""
    model = model_of([1, 2], [Rows.of("dead", [[1, 1]], lower=need)], 4).fixing([0, 1], 0)
    _, search = solve_root(model)
    assert search.objective == value
    assert search.closed


def test_lazy_separator_without_cuts():
    """It sees integer points only, and no point that it rejects becomes a solution."""
    for seed in range(3):
        tour = Tour(seed)

        def lazy(point, live, tour=tour):
            assert (point == np.rint(point)).all()
            return tour.subtours(point, live)

        root, search = solve_root(replace(tour.model, lazy=lazy))
        assert lp_value(tour.model) * 0.99 <= root.bound <= tour.optimum()
        assert search.best is None or not tour.subtours(search.best, None)


def test_repeated_cuts_do_not_hold_up_pricing(clock):
    """A loop that cuts first must price when the separator has nothing new."""
    model = model_of([9, 1], [Rows.of("half", [[2, 2]], lower=1)])

    def repeat(point, live):
        clock.now += 1
        return model.rows

    pricing = Pricing(np.array([0]), eager=False)
    root, search = solve_root(replace(model, cuts=repeat), pricing, time_limit=50)
    assert root.bound == pytest.approx(0.5)
    assert search.remaining > 0


def test_branches():
    """Each has its own LP's bound, under the others', and leaves the root's figures alone."""
    model = knapsack(2)
    search = search_for(model)
    lp = RootLP(model, search, PRICINGS["few"])
    root = lp.solve(tailing_off=1e-4)
    bound = search.bound
    restricted = model.fixing(0, 0)
    for whole in (model, restricted):
        lp.restrict(whole)
        for column, value in [(3, 0), (3, 1), (13, 1), (5, 0)]:
            branch = whole.fixing(column, value)
            solved = lp.solve(branch, root.bound, tailing_off=1e-4)
            assert_near_below(solved.bound, lp_value(branch))
    assert lp.solve(restricted.fixing(0, 1), root.bound).bound == math.inf
    assert (search.bound, search.statistics.root_bound) == (bound, root.bound)


def test_time_limits(clock):
    """With no time nothing is claimed; with a little, the bound so far stands."""
    tour = Tour(0)
    root, search = solve_root(tour.model, time_limit=0)
    assert (root.point, root.bound, search.closed) == (None, -math.inf, False)
    assert root.remainder(search).upper.all()

    def slow(point, live):
        clock.now += 100
        return tour.subtours(point, live)

    root, search = solve_root(replace(tour.model, cuts=slow), time_limit=100)
    assert search.statistics.counts["lps"] == 1
    assert -math.inf < root.bound < tour.optimum()


def test_repeated_entries_add_up():
    """HiGHS refuses a row that names a column twice."""
    twice = sparse.csr_array(([1.0, 1.0], [0, 0], [0, 2]), shape=(1, 2))
    root, _ = solve_root(model_of([3, 1], cuts=separator_of(Rows.of("twice", twice, lower=1))))
    assert root.bound == pytest.approx(1.5)


def test_numbers_that_highs_refuses():
    """Its LP must not go on without them."""
    with pytest.raises(EngineError, match="HiGHS"):
        solve_root(model_of([1, 1], [Rows.of("vast", [[1e18, 1]], lower=1)]))
