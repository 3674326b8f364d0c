"""What we assume of SCIP, HiGHS, CP-SAT and PySAT, and of all engines on a worker thread."""

import ctypes
import itertools
import math
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import numpy as np
import pyscipopt
import pytest
from ortools.sat.python import cp_model
from pysat.solvers import Cadical195

from survnet.errors import EngineError
from survnet.mip.engines import cadical as sat
from survnet.mip.engines import highs, highs_calls, loading, scip
from survnet.mip.engines.cp_sat import solve_cp_sat
from survnet.mip.engines.program import Program
from survnet.mip.lp.highs import SimplexLP
from survnet.mip.model import Model
from survnet.mip.rows import Rows
from survnet.mip.search import Search, Settings
from survnet.runtime.supervisor import abandoned_work, supervise
from tests.mip.engines.cases import KNAPSACK, OPTIMUM, POINTS, assert_proves, solve
from tests.support.models import feasible_points, knapsack, model_of, search_for

MAX_ITEMS = Rows.of("items", np.ones((1, KNAPSACK.width)), upper=POINTS.sum(axis=1).max())


@pytest.fixture(params=["scip", "gurobi", "highs"])
def engine(request):
    if request.param == "gurobi":
        pytest.importorskip("gurobipy")
    return request.param


def sigint_handler():
    """The handler at the level of C, where `signal.getsignal` does not look."""
    return ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))(
        signal.SIGINT
    )


def on_a_thread(function, *arguments):
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(function, *arguments).result()


def solve_with_cp_sat(decoded=lambda: None, seed=0):
    model, search = cp_model.CpModel(), Search(Settings(seed=seed), step=1.0)
    x = [model.new_bool_var("") for _ in range(3)]
    model.add(sum(x) >= 2)
    model.minimize(sum(x))
    solve_cp_sat(model, search, lambda values: decoded() or (values, float(values.sum())))
    return search


def test_engines_leave_ctrl_c_alone_on_a_worker_thread(engine):
    ours, seen = sigint_handler(), set()

    def decode(point):
        seen.add(sigint_handler())
        return KNAPSACK.decode(point)

    assert_proves(on_a_thread(solve, replace(KNAPSACK, decode=decode), engine), OPTIMUM)
    assert seen == {ours} == {sigint_handler()}


def test_cp_sat_leaves_ctrl_c_alone():
    ours, seen = sigint_handler(), set()
    assert_proves(on_a_thread(solve_with_cp_sat, lambda: seen.add(sigint_handler())), 2)
    assert seen == {ours} == {sigint_handler()}


def test_a_model_is_loaded_completely_in_chunks(engine, monkeypatch):
    monkeypatch.setattr(loading, "CHUNK_SIZE", 30)
    if engine != "highs":
        monkeypatch.setattr(f"survnet.mip.engines.{engine}.BUILD_CHUNK", 4)
    assert_proves(solve(replace(KNAPSACK, known_cuts=MAX_ITEMS), engine, POINTS[9]), OPTIMUM)


@pytest.mark.parametrize("name", ["scip", "gurobi"])
def test_loading_ends_when_the_time_is_up(name, monkeypatch, clock):
    run = pytest.importorskip(f"survnet.mip.engines.{name}")._Run
    loaded = []

    def add(self, rows):
        loaded.append(len(rows))
        clock.now += 10

    monkeypatch.setattr(loading, "CHUNK_SIZE", 30)
    monkeypatch.setattr(run, "add_constraints" if name == "scip" else "_add_constraints", add)
    assert solve(KNAPSACK, name, time_limit=5).best is None
    assert loaded == [1]


def test_scip_gets_the_known_cuts_once_and_keeps_them_in_its_pool(monkeypatch):
    calls = []

    class Spy(pyscipopt.Model):
        def addCut(self, row, forcecut):
            calls.append("lp")
            return super().addCut(row, forcecut)

        def addPoolCut(self, row):
            calls.append("pool")
            super().addPoolCut(row)

        def optimize(self):
            pytest.fail("this call keeps the GIL")

    monkeypatch.setattr(scip.scip, "Model", Spy)
    tuning = {"scip": KNAPSACK.tuning["scip"] | {"presolving/maxrestarts": 0}}
    search = solve(replace(KNAPSACK, known_cuts=MAX_ITEMS, tuning=tuning), "scip")
    assert_proves(search, OPTIMUM)
    assert search.statistics.nodes > 1
    assert calls == ["lp", "pool"]


def test_highs_does_not_solve_without_the_rows_that_it_refuses():
    rows = Rows.of("rows", [[1, 1, 0], [0, 1e15, 1]], lower=1)
    with pytest.raises(EngineError, match="1e15"):
        solve(model_of([1, 2, 3], [rows]), "highs")


def test_an_option_that_highs_refuses_is_an_error():
    with pytest.raises(EngineError, match="no_such_option"):
        highs_calls.new_highs({"no_such_option": 1}, seed=0)


@pytest.mark.parametrize("seed", [-1, 2**31, 2**40])
def test_highs_and_cp_sat_take_any_seed(seed):
    assert_proves(solve(KNAPSACK, "highs", seed=seed), OPTIMUM)
    assert_proves(solve_with_cp_sat(seed=seed), 2)


@pytest.mark.parametrize(("count", "limit"), [(1, 1), (5, 2), (6, 6), (7, 3)])
def test_the_counter_allows_just_so_many_true_literals(count, limit):
    with Cadical195() as solver:
        literals = list(range(1, count + 1))
        more_than = sat._add_counter(solver, literals, limit, count, Search(Settings()))
        assert len(more_than) == min(count, limit + 1)
        for signs in itertools.product([1, -1], repeat=count):
            given = [sign * literal for sign, literal in zip(signs, literals, strict=True)]
            for k, variable in enumerate(more_than):
                assert solver.solve([*given, -variable]) == (signs.count(1) <= k)


@pytest.mark.parametrize("integer", [False, True])
def test_highs_at_its_time_limit_gives_no_bound_above_the_optimum(integer, monkeypatch):
    """On an LP, HiGHS reports 0 as the bound of a tree that it never started."""
    rng = np.random.default_rng(0)
    rows = Rows.of("rows", rng.random((30, 30)), upper=5)
    model = Model.binary(-np.ones(30), [rows], lambda x: (np.flatnonzero(x), -x.sum()))
    model = replace(model, integer=np.full(30, integer))
    search = Search(Settings(engine="highs"))
    monkeypatch.setattr(
        highs, "set_option", lambda solver, name, _: solver.setOptionValue(name, 0.0)
    )

    highs.solve(Program(model, search, None, np.inf))

    assert not search.closed
    assert search.bound <= -5  # any five columns fit


@pytest.mark.parametrize("seed", range(4))
def test_highs_reports_its_solutions_and_bounds_before_it_returns(seed, monkeypatch):
    model = knapsack(seed, width=14)
    optimum = feasible_points(model)[1].min()
    search = search_for(model, "highs")

    def run_and_never_report(solver):
        solver.run()
        raise TimeoutError

    monkeypatch.setattr(highs, "run", run_and_never_report)
    with pytest.raises(TimeoutError):
        highs.solve(Program(model, search, None, math.inf))
    assert -math.inf < search.bound <= optimum == search.objective


def test_an_abandoned_engine_ends_in_silence(engine, caplog, capfd):
    is_inside, release = threading.Event(), threading.Event()

    def decode(point):
        is_inside.set()
        release.wait()
        return KNAPSACK.decode(point)

    model = replace(KNAPSACK, decode=decode)
    outcome = supervise(lambda: solve(model, engine), interrupted=is_inside.is_set)
    release.set()
    for thread in abandoned_work():
        thread.join()
    assert outcome.value is None
    assert not caplog.messages
    assert capfd.readouterr() == ("", "")


def test_highs_keeps_to_one_thread_beside_the_users_own_pool():
    def users_program():
        own = highs_calls.new_highs({"threads": 3}, seed=0)
        own.addVar(0, 1)
        assert own.run() == highspy.HighsStatus.kOk
        return supervise(lambda: solve(KNAPSACK, "highs")).value

    assert highs_calls.new_highs({}, seed=0).getOptionValue("threads")[1] == 1
    assert_proves(on_a_thread(users_program), OPTIMUM)


def test_highs_without_memory_proves_nothing(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    monkeypatch.setattr(
        highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kMemoryLimit
    )
    with pytest.raises(MemoryError):
        solve(KNAPSACK, "highs")
    lp = SimplexLP(KNAPSACK, search_for(KNAPSACK))
    lp.add_columns(np.arange(KNAPSACK.width))
    with pytest.raises(MemoryError):
        lp.solve()
