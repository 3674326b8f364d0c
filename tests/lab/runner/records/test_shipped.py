"""Records on their way to another machine: shipped, carried over, checked and rendered again."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from click.testing import CliRunner

from survnet.errors import InputError
from survnet.lab.__main__ import main
from survnet.lab.report.pages.coverage import Coverage, rounds_covered
from survnet.lab.report.pages.machines import provenance
from survnet.lab.report.pages.render import write_report
from survnet.lab.runner.plan.forecast import RUN_SECONDS, forecast
from survnet.lab.runner.records.gather import write_runs
from survnet.lab.runner.records.recheck import faults
from survnet.lab.runner.records.shipped import prune, read_shipped, ship
from tests.support.miniature import ROOT, jobs, notices, plan, run, workflow

TWO_ROUNDS = {"point_replicates": 2}


@pytest.fixture
def runs():
    """Two runs, in `report/`, with no other trace of them."""
    target = plan(TWO_ROUNDS)
    found = run(target)
    write_runs(found, Path("report/runs.parquet"))
    shutil.rmtree("results")
    shutil.rmtree("instances")
    return found


def test_a_clone_runs_only_what_is_new_and_marks_the_rest(runs):
    first, count = ship(Path("report"), Path("kept"))
    content = first.read_bytes()
    assert count == 2
    assert ship(Path("report"), Path("kept")) == (None, 0)

    clone = plan({"point_replicates": 3}, start_from="kept")
    assert [each.instance.name for job in jobs(clone) for each in job.runs] == ["points6-3"]
    assert "2 runs are carried over" in notices(clone, forced=["instance"])
    whole = run(clone)
    assert whole["carried"].to_list() == [True, True, False]
    assert whole.head(2).drop("carried").equals(runs.drop("carried"))
    assert "2 of the study's 3 runs (best) are from another machine" in provenance(whole)
    assert provenance(runs) == ""

    write_runs(whole, Path("report/runs.parquet"))
    assert ship(Path("report"), Path("kept"))[1] == 1
    assert first.read_bytes() == content
    assert len(read_shipped("kept")) == 3

    assert workflow(plan(TWO_ROUNDS, start_from="kept", time_limit=9)).pending_run_count == 2


def test_a_part_is_pruned_only_when_the_reports_hold_all_its_runs(runs):
    kept = Path("kept")
    part, _ = ship(Path("report"), kept)
    (kept / "benchmark").mkdir()
    runs.head(1).write_parquet(kept / "runs.parquet")
    for change in (
        {"seed": 1},
        {"time_limit": 1.0},
        {"finished": pl.lit("2000")},
        {"status": pl.lit("error")},
    ):
        runs.tail(1).with_columns(**change).write_parquet(kept / "benchmark/runs.parquet")
        assert prune(kept) == []

    runs.tail(1).write_parquet(kept / "benchmark/runs.parquet")
    assert prune(kept) == [part]
    assert read_shipped(kept).equals(runs)
    assert ship(Path("report"), kept) == (None, 0)


@pytest.mark.parametrize(
    ("place", "cause"), [("nowhere", "nowhere: cannot read it"), ("reports/star", "use a copy")]
)
def test_a_wrong_start_is_refused(place, cause):
    with pytest.raises(InputError, match=f"config: start_from: .*{cause}"):
        workflow(plan(start_from=place)).state("star")


def test_rounds_count_from_the_first_and_times_are_capped_by_the_limit(runs):
    studies = plan(TWO_ROUNDS, time_limit=10).studies
    covered = [rounds_covered(studies, part) for part in (runs, runs.head(1), runs.tail(1))]
    assert covered == [Coverage(2, 2), Coverage(1, 2), Coverage(0, 2)]

    def solving_seconds(earlier):
        hours, known = forecast(studies[0].runs, earlier)
        return round(3600 * hours - 2 * RUN_SECONDS), known

    timed = runs.with_columns(seconds=pl.Series([2.0, 30.0]))
    assert solving_seconds(timed) == (2 + 10, 1)
    assert solving_seconds(timed.with_columns(scenario=pl.lit("other"))) == (2 + 10, 0)
    assert solving_seconds(timed.with_columns(time_limit=2.0)) == (10 + 10, 1)
    assert solving_seconds(timed.clear()) == (10 + 10, 0)


def test_a_changed_solution_cost_or_graph_fails_the_recheck(runs):
    target = plan(TWO_ROUNDS)
    assert list(faults(target, runs)) == []
    solution = json.loads(runs["solution"][0])
    changes = {
        "it costs": {"objective": 1.0},
        "not the graph": {"graph_digest": pl.lit("other")},
        "not checked": {"instance": pl.lit("other")},
        "best: ": {"solution": pl.lit(json.dumps(solution | {"edges": solution["edges"][1:]}))},
    }
    for cause, change in changes.items():
        (fault,) = faults(target, runs.head(1).with_columns(**change))
        assert cause in fault


def test_a_report_is_kept_rendered_and_checked_by_the_commands(runs, monkeypatch):
    monkeypatch.setattr("survnet.lab.report.pages.chapter.comparison_figures", lambda _: {})  # slow
    monkeypatch.setattr("survnet.lab.report.saved_report.default_grids", lambda *_: {})
    monkeypatch.setattr("survnet.lab.__main__.ONE_THREAD", {})
    shutil.copy(ROOT / "config.yaml", ".")
    carried = runs.with_columns(carried=pl.Series([True, False]))
    write_report(plan({"point_replicates": 3}), carried, Path("report"))
    assert "They cover 2 of 3" in Path("report/index.html").read_text()
    for table in Path("report/tables").glob("star-*.tex"):
        assert "another machine" in table.read_text()

    def command(*arguments):
        return CliRunner().invoke(main, [*arguments, "--data-dir", "."]).output

    assert "wrote kept" in command("render", "kept", "--from", "report")
    assert not Path("kept/runs").exists()
    assert "../runs/" not in Path("kept/studies/star.html").read_text()
    assert Path("kept/verdicts.json").read_text() == Path("report/verdicts.json").read_text()
    assert "All 2 solutions are valid" in command("recheck", "kept")
    assert "All 1 methods that were replayed are unchanged" in command(
        "replay", "kept", "--seconds=9"
    )
    assert "Error: absent/runs.parquet: cannot read it" in command("recheck", "absent")
