"""The runner under a Gurobi licence with fewer seats than jobs."""

import os

import pytest

from survnet.lab.runner.jobs.isolation import Worker
from survnet.lab.runner.jobs.limits import LICENCE_TIMEOUT, job_minutes
from survnet.lab.runner.jobs.seats import take_engine
from survnet.lab.runner.plan.licence import VARIABLE
from survnet.lab.runner.records.gather import gather_runs
from survnet.mip.engines.environment import LicenceInUseError
from tests.support.licences import Seats
from tests.support.miniature import digests, plan, run

PAPER = {"methods": {"star": ["paper"]}}


@pytest.fixture
def seats(monkeypatch):
    yield Seats(monkeypatch, pytest.importorskip("gurobipy"))
    Seats.forget()


def test_the_planner_keeps_no_seat_and_plans_the_same_without_one(seats):
    files = digests(plan(PAPER, engine="auto"))
    assert (seats.opened, seats.free) == (1, 1)
    seats.forget()
    del os.environ[VARIABLE]
    seats.free = 0
    assert digests(plan(PAPER, engine="auto")) == files
    assert not files & digests(plan(PAPER, engine="gurobi"))


@pytest.mark.parametrize(("free", "engine"), [(1, "gurobi"), (0, "scip")])
def test_auto_records_the_engine_that_ran(seats, free, engine):
    target = plan(PAPER, engine="auto")
    seats.free = free
    assert run(target).select("status", "engine").rows() == [("optimal", engine)]


def test_gurobi_by_name_waits_for_a_seat(seats):
    target = plan(PAPER, engine="gurobi")
    seats.refusals = 5
    assert run(target).select("status", "engine").rows() == [("optimal", "gurobi")]


def test_a_seat_that_never_comes_fails_the_job_and_leaves_no_record(seats, monkeypatch):
    target = plan(PAPER, engine="gurobi")
    seats.free = 0
    monkeypatch.setattr("survnet.lab.runner.jobs.seats.LICENCE_TIMEOUT", 0.01)
    with pytest.raises(LicenceInUseError, match="Single-use"):
        run(target)
    assert gather_runs(target).is_empty()


def test_a_clusters_node_plans_with_the_licence_of_the_machine_that_submitted(seats, monkeypatch):
    monkeypatch.setenv(VARIABLE, '{"unrestricted": false}')
    assert digests(plan(PAPER, engine="auto")) == digests(plan(PAPER, engine="scip"))


def test_a_jobs_run_time_allows_for_its_wait(seats):
    def minutes(engine):
        return job_minutes(plan(PAPER, engine=engine).studies[0].runs)

    assert minutes("gurobi") - LICENCE_TIMEOUT / 60 == minutes("auto") == minutes("scip")


def test_the_runs_of_a_job_share_one_wait(seats):
    worker = Worker(0.0, 1e6)
    outcomes = [worker.call(int) for _ in range(2)]
    assert worker.overtime == sum(outcome.wall_seconds for outcome in outcomes)
    seats.forget()
    seats.free = 0
    with pytest.raises(LicenceInUseError):
        take_engine("gurobi", overtime=LICENCE_TIMEOUT)
