"""Retrying errors, Gurobi's licence, contradictions, and the user's own files."""

from pathlib import Path

import polars as pl
import pytest

from survnet.lab.report.audit import contradictions
from survnet.lab.report.pages.render import write_report
from survnet.lab.runner.jobs import measure
from survnet.lab.runner.records.gather import read_runs, write_runs
from survnet.lab.runner.records.store import Store
from survnet.mip.engines.licence import Licence, gurobi_licence
from tests.support.miniature import ROOT, plan, run


def page_of(target):
    write_runs(run(target), Path("runs.parquet"))
    runs, too_large = read_runs(Path("runs.parquet"))
    write_report(target, runs, Path(), too_large)
    return runs, Path("studies/star.html").read_text()


def test_forgotten_errors_are_run_again_and_nothing_else(monkeypatch):
    first = run(plan())
    target = plan({"point_counts": [6, 7]})
    with monkeypatch.context() as patch:
        patch.setattr(measure, "solve_prepared", lambda *_: 1 / 0)
        assert run(target)["status"].to_list() == ["optimal", "error"]
    assert Store.of("full", "star").forget_errors() == 1
    runs = run(target)
    assert runs["status"].to_list() == ["optimal", "optimal"]
    assert runs.head(1).equals(first)


def test_runs_that_gurobi_cannot_start_are_left_out(monkeypatch):
    expired = Licence(False, "expired")
    monkeypatch.setattr("survnet.lab.runner.plan.licence.gurobi_licence", lambda: expired)
    runs, page = page_of(plan({"methods": {"star": ["best", "best@gurobi"]}}))
    assert runs["label"].to_list() == ["best"]
    assert "1 runs are left out, because Gurobi cannot run: expired" in page


def test_runs_too_large_for_the_licence_are_left_out():
    if gurobi_licence().unrestricted:
        pytest.skip("this licence has no size limit")
    runs, page = page_of(
        plan({"methods": {"star": ["textbook-cuts@gurobi"]}, "point_counts": [5, 45]})
    )
    assert runs["instance"].to_list() == ["points5-1"]
    assert "licence is too small" in page
    assert "have not finished" not in page


@pytest.mark.parametrize(
    ("other", "named"),
    [
        (("optimal", 11.0, 11.0), "b proves the optimum 11, but a has a solution of 10"),
        (("feasible", 12.0, 10.5), "b proves the bound 10.5"),
        (("infeasible", None, None), "b says infeasible"),
        (("feasible", 12.0, 10.0), None),
        (("error", None, None), None),
    ],
)
def test_contradictions(other, named):
    rows = [("a", "optimal", 10.0, 10.0), ("b", *other)]
    runs = pl.DataFrame(rows, ["label", "status", "objective", "bound"], orient="row")
    same = {key: pl.lit("x") for key in ("study", "instance", "problem", "parameters")}
    assert [named in line for line in contradictions(runs.with_columns(**same))] == [True] * bool(
        named
    )


def test_own_files_are_in_the_tables_and_profiles():
    sites = str(ROOT / "instances/sites.csv")
    files = [
        sites,
        {"path": str(ROOT / "instances/valley.json"), "name": "a_<b>", "parameters": {}},
    ]
    runs, page = page_of(plan({"files": files, "point_counts": []}))
    assert runs.select("instance", "parameters", "status").rows() == [
        ("sites.csv", '{"alpha": 7}', "optimal"),
        ("a_<b>", "{}", "optimal"),
    ]
    assert "a_&lt;b&gt;, star" in page
    assert r"a\_$<$b$>$" in Path("tables/star-own.tex").read_text()
    assert "star: 2 instances" in Path("figures/star-profile.svg").read_text()
