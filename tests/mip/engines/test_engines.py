"""The contract of branch-and-cut, which every engine must keep."""

import gc
import math
import signal
import weakref
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from survnet.mip.branch_and_cut import branch_and_cut
from survnet.mip.engines import ENGINES, choose_engine
from survnet.mip.engines.program import Program
from survnet.mip.rows import Rows
from tests.mip.engines.cases import BEST, KNAPSACK, OPTIMUM, POINTS, VALUES, assert_proves, solve
from tests.support.models import (
    COSTS,
    PLAIN,
    Tour,
    feasible_points,
    model_of,
    optimum,
    random_model,
    search_for,
    separator_of,
)

CALLBACKS = ["lazy", "cuts", "heuristic", "decode"]


@pytest.fixture(params=ENGINES)
def engine(request):
    if request.param == "gurobi":
        pytest.importorskip("gurobipy")
    return request.param


def watched(action, model=KNAPSACK):
    """The model with every kind of callback, each of which first calls action(kind, point)."""

    def callback(kind, answer):
        def call(point, *live):
            action(kind, point)
            return answer(point)

        return call

    answers = [lambda x: [], lambda x: [], lambda x: None, model.decode]
    return replace(model, **{k: callback(k, a) for k, a in zip(CALLBACKS, answers, strict=True)})


@pytest.mark.parametrize("costs", COSTS)
def test_random_models_match_enumeration(engine, costs):
    """General integers, offsets, lazy rows and every scale of cost; some are infeasible."""
    for seed in range(12):
        model, hidden = random_model(seed, costs)
        model = replace(model, tuning=PLAIN if seed % 2 else {})
        assert_proves(solve(model, engine), optimum(model, hidden))


@pytest.mark.parametrize("costs", COSTS)
def test_cutoff_keeps_the_next_better_solution(engine, costs):
    """From the second best solution the best is found, and from the best it is proven."""
    for seed in range(5):
        model, hidden = random_model(seed, costs)
        points, values = feasible_points(model, hidden)
        for k in np.unique(values, return_index=True)[1][:2]:
            assert_proves(solve(model, engine, points[k]), values.min())


@pytest.mark.parametrize("integer_share", [0, 0.5])
def test_continuous_columns(engine, integer_share):
    """Mixed models, and plain LPs with lazy rows, agree with HiGHS."""
    for seed in range(8):
        model, hidden = random_model(seed, "real")
        model = replace(model, integer=np.arange(model.width) < integer_share * model.width)
        reference = milp(
            model.cost,
            integrality=model.integer,
            bounds=Bounds(model.lower, model.upper),
            constraints=[LinearConstraint(r.matrix, r.lower, r.upper) for r in model.rows + hidden],
            options={"mip_rel_gap": 0},
        )
        search = solve(model, engine)
        value = reference.fun + model.offset if reference.success else math.inf
        assert search.objective == pytest.approx(value, abs=1e-5)
        assert search.closed


@pytest.mark.parametrize("expensive", [1e12, 1e15, 1e25])
def test_a_few_cheap_columns_among_prohibitive_ones(engine, expensive):
    """The scale must not follow the majority of the costs and flatten those that matter."""
    rows = Rows.of("cover", np.c_[KNAPSACK.rows[0].matrix.toarray(), np.ones((3, 200))], lower=400)
    model = model_of(np.r_[-KNAPSACK.cost, np.full(200, expensive)], [rows])
    cheap = model_of(-KNAPSACK.cost, [rows.on_columns(np.arange(KNAPSACK.width))])
    assert_proves(solve(model, engine), optimum(cheap))


@pytest.mark.parametrize("costs", ["close", "wide"])
def test_last_digit_of_a_long_objective(engine, costs):
    """Gurobi stops within a relative 1e-10 whatever its gap limit, which here is a whole step."""
    for seed in range(12, 40):
        model, hidden = random_model(seed, costs)
        assert_proves(solve(model, engine), optimum(model, hidden))


@pytest.mark.parametrize(("costs", "seed"), [("close", 100), ("mixed", 69), ("mixed", 145)])
def test_last_digit_survives_pruning(engine, costs, seed):
    """SCIP misses these by one if it prunes by integer values or by a row like the objective."""
    model, hidden = random_model(seed, costs)
    model = replace(model, tuning=PLAIN if seed % 2 else {})
    points, values = feasible_points(model, hidden)
    for start in (None, points[np.unique(values, return_index=True)[1][1]]):
        assert_proves(solve(model, engine, start), values.min())


def test_small_costs_count_beside_a_huge_offset(engine):
    """A gap that is small only in proportion is not closed."""
    model = model_of(KNAPSACK.cost, KNAPSACK.rows, 1e12)
    assert_proves(solve(model, engine, POINTS[VALUES.argsort()[5]]), 1e12 + OPTIMUM)


def test_optimum_of_zero_without_a_step(engine):
    """No relative tolerance can close this gap, so the engine's proof must."""
    cost = KNAPSACK.cost / 7
    model = model_of(cost, KNAPSACK.rows, -math.fsum(cost * BEST))
    search = solve(model, engine)
    assert search.closed
    assert search.objective == pytest.approx(0, abs=1e-12)


def test_decode_may_improve_on_the_point(engine):
    """The search keeps the cheaper solution, and the proof still comes."""
    model = replace(KNAPSACK, decode=lambda x: (BEST, OPTIMUM), heuristic=lambda x: None)
    assert_proves(solve(model, engine), OPTIMUM)


@pytest.mark.parametrize("place", ["rows", "lazy"])
@pytest.mark.parametrize(("need", "value"), [(0, 2), (1, math.inf)])
def test_row_without_a_live_column(engine, place, need, value):
    """Such a row is either idle or a proof of infeasibility."""
    choice, empty = Rows.of("one", [[1, 1, 0]], lower=1), Rows.of("dead", [[0, 0, 1]], lower=need)
    model = model_of([2, 3, 1], [choice]).fixing(2, 0)
    extra = {"rows": [choice, empty]} if place == "rows" else {"lazy": separator_of(empty)}
    assert_proves(solve(replace(model, **extra), engine), value)


def test_degenerate_models(engine):
    """No columns, no live columns, and bounds or sides that cross."""
    one = Rows.of("one", [[1, 1]], lower=1)
    assert_proves(solve(model_of([], offset=4), engine), 4)
    assert_proves(solve(model_of([1, 2], offset=4).fixing([0, 1], 0), engine), 4)
    for model in (
        model_of([1, 2], [one]).fixing([0, 1], 0),
        model_of([1, 2], lazy=separator_of(one)).fixing([0, 1], 0),
        model_of([1, 2]).fixing(0, 0).fixing(0, 1),
        model_of([1, 2], [Rows.of("crossed", [[1, 1]], 2, 1)]),
    ):
        assert_proves(solve(model, engine), math.inf)


@pytest.mark.parametrize("place", ["rows", "lazy"])
def test_violation_within_the_engines_tolerance(engine, place):
    """A row of large numbers that is missed by one must neither pass nor loop for ever."""
    row = Rows.of("length", [[1e9, 1e9 + 1, 1e9 + 2, 1e9 + 3]], upper=2e9 + 2)
    extra = {"rows": [row]} if place == "rows" else {"lazy": separator_of(row)}
    model = replace(model_of([-10, -11, -13, -17]), **extra)
    assert_proves(solve(model, engine), -23)


def test_lazy_rows_that_cut_nothing_off_are_an_error(engine):
    """The engine would otherwise be handed the same row for ever."""
    idle = Rows.of("idle", np.ones((1, KNAPSACK.width)), lower=0)
    with pytest.raises(RuntimeError, match="lazy separator"):
        solve(replace(KNAPSACK, lazy=lambda x, live: [idle]), engine)


@pytest.mark.parametrize("seed", range(3))
def test_lazy_constraints(engine, seed):
    """Subtours are cut off, and counted under their kind."""
    tour = Tour(seed)
    search = solve(tour.model, engine)
    assert_proves(search, tour.optimum())
    assert not tour.subtours(search.best, None)
    assert search.statistics.cuts["subtour"] > 0


def test_only_lazy_constraints(engine):
    """With no row in sight, dual reductions would fix every column at its cheaper bound."""
    hidden = Rows.of("hidden", [[1, 1, 0, 0], [0, 0, -1, -1]], lower=[1, -1])
    assert_proves(solve(model_of([2, 3, -4, -5], lazy=separator_of(hidden)), engine), -3)


@pytest.mark.parametrize("allowed", [(0, 1), (2, 5), (4, 5)])
def test_symmetric_columns_with_asymmetric_lazy_constraints(engine, allowed):
    """Symmetry handling would keep one pair of columns, and not the one that is allowed."""
    others = Rows.of("others", np.delete(np.eye(6), allowed, axis=0), upper=0)
    model = model_of(np.ones(6), [Rows.of("two", np.full((1, 6), 2), lower=3)])
    search = solve(replace(model, lazy=separator_of(others)), engine)
    assert_proves(search, 2)
    assert tuple(np.flatnonzero(search.best)) == allowed


def test_scip_without_an_lp():
    """Lazy constraints also hold on pseudo solutions, which go through consenfops."""
    tuning = {"scip": {"lp/solvefreq": -1}}
    tour = Tour(0, n=6)
    search = solve(replace(tour.model, tuning=tuning, engine_heuristics=False), "scip")
    assert_proves(search, tour.optimum())
    assert search.statistics.cuts["subtour"] > 0
    for seed in range(8):
        model, hidden = random_model(seed)
        model = replace(model, tuning=tuning, engine_heuristics=False)
        assert_proves(solve(model, "scip"), optimum(model, hidden))


def test_lazy_row_violated_twice(engine):
    """A row that was handed over before must reject the next point too."""
    hidden = Rows.of("hidden", [BEST], upper=BEST.sum() - 2)
    model = replace(KNAPSACK, lazy=separator_of(hidden), heuristic=lambda x: BEST)
    program = Program(model, search_for(model), None, math.inf)
    assert all(program.lazy_rows(BEST) for _ in range(5))
    assert_proves(solve(model, engine), optimum(model, [hidden]))


@pytest.mark.parametrize("with_lazy", [False, True])
def test_user_cuts_lift_the_root_bound(engine, with_lazy):
    """Cuts reach the LP whether or not the model also has lazy constraints."""
    cut = Rows.of("objective", [KNAPSACK.cost], lower=OPTIMUM)
    lazy = (lambda x, live: []) if with_lazy else None
    # SCIP would drop this cut as too like its own.
    tuning = PLAIN | {"scip": PLAIN["scip"] | {"cutselection/hybrid/minorthoroot": 0.0}}
    model = replace(KNAPSACK, lazy=lazy, tuning=tuning)
    search = solve(replace(model, cuts=separator_of(cut)), engine)
    assert_proves(search, OPTIMUM)
    assert search.statistics.cuts["objective"] > 0
    assert solve(model, engine).statistics.root_bound < search.statistics.root_bound == OPTIMUM


def test_known_cuts_start_in_the_lp(engine):
    """The root bound has them without any separator."""
    cut = Rows.of("objective", [KNAPSACK.cost], lower=OPTIMUM)
    assert solve(replace(KNAPSACK, known_cuts=cut), engine).statistics.root_bound == OPTIMUM


def test_feasible_warm_start(engine):
    """It is the first solution, and stays if there is no time for more."""
    start = POINTS[100]
    assert solve(KNAPSACK, engine, start, time_limit=0).objective == VALUES[100]
    assert_proves(solve(KNAPSACK, engine, start), OPTIMUM)


def test_infeasible_warm_starts_are_ignored(engine):
    """They break a row, a bound, integrality or a lazy constraint."""
    hidden = Rows.of("hidden", [BEST], upper=BEST.sum() - 1)
    model = replace(KNAPSACK, lazy=separator_of(hidden))
    for start in (np.ones(model.width), 2 * np.eye(model.width)[0], BEST / 2, BEST):
        assert solve(model, engine, start, time_limit=0).best is None
    assert_proves(solve(model, engine, BEST), optimum(model, [hidden]))


def test_good_proposal_is_taken(engine):
    """Under a gap limit that only the optimum meets at the root, it ends the run there."""
    gap = 1.0001 * (solve(KNAPSACK, engine).statistics.root_bound / OPTIMUM - 1)
    search = solve(replace(KNAPSACK, heuristic=lambda x: BEST), engine, gap=gap)
    assert search.objective == OPTIMUM
    assert search.statistics.nodes <= 1


@pytest.mark.parametrize("flaw", ["row", "bound", "fraction", "lazy", "dead column", "nan"])
def test_invalid_proposals_are_refused(engine, flaw):
    """The heuristic is not trusted."""
    hidden, dead = Rows.of("hidden", [BEST], upper=BEST.sum() - 1), BEST.argmin()
    unit = np.eye(KNAPSACK.width)
    proposal = {
        "row": 1 - unit[dead],
        "bound": 7 * unit[BEST.argmax()],
        "fraction": BEST * 0.9999,
        "lazy": BEST,
        "dead column": unit[dead],
        "nan": BEST * np.nan,
    }[flaw]
    calls = []
    model = replace(KNAPSACK.fixing(dead, 0), lazy=separator_of(hidden))
    search = solve(replace(model, heuristic=lambda x: calls.append(x) or proposal), engine)
    assert calls
    assert_proves(search, optimum(model, [hidden]))


def test_priorities_steer_the_branching(engine):
    """Opposite priorities give different trees and the same optimum."""

    def tree(priority):
        seen = []
        model = replace(KNAPSACK, priority=priority, heuristic=lambda x: seen.append(x.tolist()))
        assert_proves(solve(model, engine), OPTIMUM)
        return seen

    order = np.arange(KNAPSACK.width)
    assert tree(order) != tree(order[::-1].copy())


def test_time_limit_of_zero(engine):
    """Nothing is claimed, and the bound is valid."""
    search = solve(KNAPSACK, engine, time_limit=0)
    assert search.best is None
    assert not search.closed
    assert -math.inf < search.bound <= OPTIMUM


@pytest.mark.parametrize("kind", CALLBACKS)
def test_time_limit_during_the_run(engine, kind, clock):
    """The engine stops on the search's clock, with a valid bound and no proof."""

    def use_up_the_time(called, point):
        clock.now += 1000 * (called == kind)

    search = solve(watched(use_up_the_time), engine, time_limit=1000)
    assert not search.closed
    assert search.bound <= OPTIMUM <= search.objective


def test_only_the_searchs_clock_counts(engine, clock):
    """It is paused while kernels compile, and the engine's own clock does not."""
    assert_proves(solve(KNAPSACK, engine, time_limit=1e-3), OPTIMUM)


def test_gap_limit_is_not_a_proof(engine):
    """The run ends within the gap, and says that it is open."""
    search = solve(KNAPSACK, engine, POINTS[VALUES.argsort()[20]], gap=0.2)
    assert search.done
    assert not search.closed
    assert search.bound <= OPTIMUM
    assert search.objective - search.bound <= 0.2 * abs(search.objective)


def test_threads(engine):
    """Lazy constraints hold with more than one thread."""
    tour = Tour(1)
    assert_proves(solve(tour.model, engine, threads=2), tour.optimum())


def test_settings_reach_the_engine(engine, monkeypatch):
    """The seed is set on the native model, and so are Gurobi's threads."""
    module = pytest.importorskip(f"survnet.mip.engines.{engine}")
    optimize, seen = module._Run.optimize, []

    def spy(run):
        optimize(run)
        if engine == "scip":
            seen.append(run.model.getParam("randomization/randomseedshift"))
        else:
            seen.extend([run.model.Params.Threads, run.model.Params.Seed])

    monkeypatch.setattr(module._Run, "optimize", spy)
    solve(KNAPSACK, engine, threads=2, seed=7)
    assert seen == ([7] if engine == "scip" else [2, 7])


@pytest.mark.parametrize("seed", [3, -1, 2**40])
def test_same_seed_same_run(engine, seed):
    """Every callback sees the same points in the same order."""

    def trace():
        calls = []
        search = solve(watched(lambda kind, x: calls.append((kind, x.tolist()))), engine, seed=seed)
        return calls, search.statistics.nodes

    assert trace() == trace()


def test_other_branches_bound_caps_the_bound(engine):
    """A branch proves nothing about the rest, until that is solved too."""
    column = BEST.argmax()
    without, with_it = KNAPSACK.fixing(column, 0), KNAPSACK.fixing(column, 1)
    search = search_for(KNAPSACK, engine)
    bound = branch_and_cut(without, search, other_branches_bound=-5000)
    assert search.objective == optimum(without) > OPTIMUM
    assert search.prunes(bound)
    assert search.bound == -5000
    assert search.statistics.root_bound is None
    branch_and_cut(with_it, search, other_branches_bound=bound)
    assert_proves(search, OPTIMUM)


def test_infeasible_restriction_proves_nothing(engine):
    """A model that serves as a heuristic leaves the bound alone."""
    search = search_for(KNAPSACK, engine)
    assert (
        branch_and_cut(KNAPSACK.fixing(np.arange(12), 1), search, other_branches_bound=-math.inf)
        > 0
    )
    assert search.bound == -math.inf


def test_statistics(engine, clock):
    """Root bound, nodes, time in callbacks, and a timeline that only closes in."""

    def tick(kind, point):
        clock.now += 1

    statistics = solve(watched(tick), engine).statistics
    assert KNAPSACK.cost.sum() < statistics.root_bound < OPTIMUM
    assert statistics.nodes > 1
    assert statistics.callback_seconds == clock.now > 0
    seconds, bounds, objectives = map(list, zip(*statistics.timeline, strict=True))
    assert seconds == sorted(seconds)
    assert bounds == sorted(bounds)
    assert objectives == sorted(objectives, reverse=True)
    assert bounds[-1] == objectives[-1] == OPTIMUM


@pytest.mark.parametrize("kind", CALLBACKS)
@pytest.mark.parametrize("turn", [1, 2])
def test_exception_in_a_callback(engine, kind, turn, capfd):
    """It is raised as itself, ends the callbacks, and leaves no false proof."""
    error, calls = ZeroDivisionError("planted"), []

    def fail(called, point):
        calls.append(called)
        if called == kind and calls.count(kind) == turn:
            raise error

    search = search_for(KNAPSACK, engine)
    with pytest.raises(ZeroDivisionError) as caught:
        branch_and_cut(watched(fail), search)
    assert caught.value is error
    assert (calls[-1], calls.count(kind)) == (kind, turn)
    assert not search.closed
    assert search.bound <= OPTIMUM
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", CALLBACKS)
def test_ctrl_c(engine, kind, capfd):
    """An interrupted run is not a finished one, and the handler is put back."""

    def interrupt(called, point):
        if called == kind:
            signal.raise_signal(signal.SIGINT)

    search = search_for(KNAPSACK, engine)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            branch_and_cut(watched(interrupt), search)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, previous)
    assert search.bound <= OPTIMUM
    assert capfd.readouterr().out == ""


def test_nothing_is_printed(engine, capfd):
    """Standard output belongs to --json."""
    choose_engine("auto")
    solve(Tour(0).model, engine)
    assert capfd.readouterr() == ("", "")


def test_run_is_released(engine):
    """The engine keeps no hold on the model once it has finished."""
    model = replace(KNAPSACK, heuristic=lambda x: None)
    solve(model, engine)
    reference = weakref.ref(model)
    del model
    gc.collect()
    assert reference() is None
