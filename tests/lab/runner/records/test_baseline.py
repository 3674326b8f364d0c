"""The config key `baseline`."""

from pathlib import Path

import polars as pl
import pytest

from survnet.errors import InputError
from survnet.lab.report.changes import baseline_html
from survnet.lab.runner.records.baseline import keep_replaced_runs
from tests.support.miniature import ROOT, digests, plan, workflow

RELEASED = ROOT / "tests/compatibility/stored/runs.parquet"
RUNS = pl.read_parquet(RELEASED)


def report(folder, runs=RUNS):
    Path(folder).mkdir(parents=True, exist_ok=True)
    runs.write_parquet(Path(folder, "runs.parquet"))


@pytest.mark.parametrize("nothing", [None, "", "null"])
def test_no_baseline_leaves_the_page_alone(nothing):
    assert baseline_html(plan(baseline=nothing), RUNS) == ""


def test_another_baseline_makes_another_page_and_causes_no_run():
    report("secret")
    target = plan(baseline="secret")
    assert digests(target) == digests(plan())
    section, state = baseline_html(target, RUNS), workflow(target).state("star")
    report("secret", RUNS.head(1))
    assert workflow(target).state("star") != state
    assert "17 pairs" in section
    assert "secret" not in section


def test_a_wrong_baseline_is_refused_before_any_run():
    with pytest.raises(InputError, match="config: baseline: nowhere: cannot read it"):
        workflow(plan(baseline="nowhere")).state("star")


def test_a_targets_own_report_stands_for_the_runs_that_it_replaced():
    target = plan(baseline="reports/star")
    assert "no earlier runs" in baseline_html(target, RUNS)
    report("reports/star")
    keep_replaced_runs("star", RUNS.with_columns(wall_seconds=1.0))
    report("reports/star", RUNS.head(1))
    keep_replaced_runs("star", RUNS.head(1))
    assert plan(baseline="./reports/star/runs.parquet").baseline == target.baseline
    assert "A is the baseline: 17 runs" in baseline_html(target, RUNS)
