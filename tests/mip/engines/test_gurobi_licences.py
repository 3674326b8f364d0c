"""Gurobi as its licensed users have it: seats, gurobi.env and Compute Server, by stand-ins."""

import math
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import survnet
from survnet.errors import EngineError
from survnet.lab.studies.star.generators import scaling
from survnet.mip.engines import choose_engine, environment, licence
from survnet.mip.rows import Rows
from tests.mip.engines.cases import KNAPSACK, OPTIMUM, assert_proves, solve
from tests.support.licences import SINGLE_USE, Seats
from tests.support.models import PLAIN, Tour, separator_of

gp = pytest.importorskip("gurobipy")
gurobi = pytest.importorskip("survnet.mip.engines.gurobi")


@pytest.fixture
def seats(monkeypatch):
    yield Seats(monkeypatch, gp)
    Seats.forget()


def test_one_environment_serves_the_probe_and_every_solve(seats):
    assert choose_engine("auto") == "gurobi"
    for _ in range(3):
        with ThreadPoolExecutor(1) as thread:
            assert_proves(thread.submit(solve, KNAPSACK, "gurobi").result(), OPTIMUM)
    assert seats.opened == 1
    environment.release_environment()
    assert seats.free == 1


@pytest.mark.parametrize("count", [1, 3])
def test_threads_share_the_seats_and_keep_one(seats, count):
    seats.free = count
    with ThreadPoolExecutor(3) as threads:
        for search in threads.map(solve, [KNAPSACK] * 6, ["gurobi"] * 6):
            assert_proves(search, OPTIMUM)
    assert seats.free == count - 1


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_opens_its_own_environment(seats):
    solve(KNAPSACK, "gurobi")
    if (child := os.fork()) == 0:
        code = 1
        try:
            code = int((solve(KNAPSACK, "gurobi").objective, seats.opened) != (OPTIMUM, 2))
        finally:
            os._exit(code)
    assert os.waitpid(child, 0)[1] == 0
    assert_proves(solve(KNAPSACK, "gurobi"), OPTIMUM)


@pytest.mark.parametrize(
    "refusal",
    [
        (10009, SINGLE_USE),
        (10009, "Request denied: use limit (2) exceeded"),
        (10030, "Too many sessions, 5 active sessions for a baseline of 2"),
        (10030, "Overage for too long"),
        (10023, "Job rejected"),
    ],
)
def test_auto_takes_scip_while_the_licence_is_in_use(seats, refusal):
    graph = scaling(8, 1)
    seats.free, seats.refusal = 0, refusal
    refused = survnet.solve("star", graph, alpha=3, method="paper")
    seats.free = 1
    granted = survnet.solve("star", graph, alpha=3, method="paper")
    assert (refused.engine, granted.engine) == ("scip", "gurobi")
    assert refused.objective == granted.objective


def test_gurobi_by_name_waits_for_a_seat(seats):
    seats.refusals = 4
    assert_proves(solve(KNAPSACK, choose_engine("gurobi")), OPTIMUM)


def test_gurobi_by_name_gives_up_and_says_why(seats, monkeypatch):
    seats.free = 0
    monkeypatch.setattr(gurobi, "LICENCE_TIMEOUT", 0.01)
    with pytest.raises(EngineError, match=r"still in use.*Single-use.*scip"):
        solve(KNAPSACK, "gurobi")


def test_the_wait_for_a_seat_ends_at_the_time_limit(seats):
    seats.free = 0
    assert not solve(KNAPSACK, "gurobi", time_limit=0.2).closed


def test_an_expired_licence_is_not_waited_for(seats):
    seats.free, seats.refusal = 0, (10009, "License expired 2020-01-01")
    assert choose_engine("auto") == "scip"
    with pytest.raises(EngineError, match="expired"):
        choose_engine("gurobi")


@pytest.mark.parametrize("error", ["ImportError", "OSError"])
def test_a_gurobipy_that_fails_to_import(error, seats, tmp_path, monkeypatch):
    (tmp_path / "gurobipy.py").write_text(f"raise {error}('libgurobi is missing')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "gurobipy")
    assert choose_engine("auto") == "scip"
    assert not licence.gurobi_licence().unrestricted
    with pytest.raises(EngineError, match="libgurobi is missing"):
        choose_engine("gurobi")


@pytest.mark.parametrize(
    "line", ["TimeLimit 0", "NodeLimit 0", "SolutionLimit 1", "IntFeasTol 0.1"]
)
def test_limits_in_gurobi_env_do_not_end_the_search(line, seats, tmp_path, monkeypatch, capfd):
    (tmp_path / "gurobi.env").write_text(line + "\n")
    monkeypatch.chdir(tmp_path)
    assert_proves(solve(KNAPSACK, "gurobi"), OPTIMUM)
    assert capfd.readouterr().out == ""


def test_a_limit_that_gurobi_reaches_keeps_the_design(caplog):
    tuning = {"gurobi": PLAIN["gurobi"] | {"SolutionLimit": 1}}
    search = solve(replace(KNAPSACK, tuning=tuning), "gurobi")
    assert search.bound < OPTIMUM <= search.objective < math.inf
    assert "solution limit" in caplog.text


@pytest.mark.parametrize("failures", [1, 2])
def test_numerical_trouble_is_tried_again_and_keeps_the_design(failures, monkeypatch, caplog):
    focus = []

    class Troubled(gp.Model):
        def optimize(self, callback):
            focus.append(self.Params.NumericFocus)
            self.Params.SolutionLimit = 1 if len(focus) <= failures else 1000
            super().optimize(callback)

        @property
        def Status(self):
            return gp.GRB.NUMERIC if len(focus) <= failures else self.getAttr("Status")

    monkeypatch.setattr(gp, "Model", Troubled)
    search = solve(KNAPSACK, "gurobi")
    assert focus == [0, 3]
    assert search.bound <= OPTIMUM <= search.objective < math.inf
    assert search.closed == (failures == 1) != ("numerical trouble" in caplog.text)


def test_a_lost_server_keeps_the_design_but_not_the_environment(seats, monkeypatch, caplog):
    class CutOff(gp.Model):
        def optimize(self, callback):
            self.Params.SolutionLimit = 1
            super().optimize(callback)
            raise gp.GurobiError(10022, "connection lost")

    monkeypatch.setattr(gp, "Model", CutOff)
    search = solve(KNAPSACK, "gurobi")
    assert search.bound < OPTIMUM <= search.objective < math.inf
    assert "connection lost" in caplog.text
    assert seats.free == 1


def test_a_lack_of_memory_leaves_the_first_answer(seats, monkeypatch):
    class Hungry(gp.Model):
        def optimize(self, callback=None):
            if callback:
                raise gp.GurobiError(gp.GRB.Error.OUT_OF_MEMORY, "Out of memory")

    monkeypatch.setattr(gp, "Model", Hungry)
    result = survnet.solve("star", scaling(8, 1), alpha=3, method="textbook-cuts", engine="gurobi")
    assert result.status == "feasible"
    assert "memory" in result.reason


def test_compute_server_gets_lazy_rows_and_the_roots_cuts(monkeypatch):
    class Remote(gp.Model):
        def optimize(self, callback):
            def relay(model, where):
                if where != gp.GRB.Callback.MIPNODE:
                    callback(model, where)

            super().optimize(relay)

    monkeypatch.setattr(gp, "Model", Remote)
    tour = Tour(0)
    assert_proves(solve(tour.model, "gurobi"), tour.optimum())
    cut = Rows.of("objective", [KNAPSACK.cost], lower=OPTIMUM)
    search = solve(replace(KNAPSACK, cuts=separator_of(cut)), "gurobi")
    assert_proves(search, OPTIMUM)
    assert search.statistics.cuts["objective"] == 1
