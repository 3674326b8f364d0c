import polars as pl
import pytest

from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import field, flatten, pair, winners
from survnet.lab.report.statistics.measures import performance_profile, shifted_mean
from tests.support.made_up_runs import frame, run, stored


def test_profile_keeps_failures_in_the_denominator():
    runs = frame(
        "snd",
        run("x", 1, seconds=1.0),
        run("y", 1, seconds=4.0),
        run("x", 2, bound=1, instance="b", seconds=0.5),
        run("y", None, instance="b", status="infeasible", seconds=2.0),
        run("x", None, instance="c"),
        run("z", None, instance="d", status="unknown", seconds=9.0),
    )
    assert performance_profile(runs).rows() == [("x", 1, 0.25), ("y", 1, 0.25), ("y", 4, 0.5)]


def test_mean_time_charges_a_failure_its_limit():
    runs = frame("snd", run("x", 1, seconds=3.0), run("x", None, instance="b", time_limit=15.0))
    assert runs.select(shifted_mean("charged")).item() == pytest.approx(7)


def test_a_missing_key_or_column_is_null():
    older = stored("snd", run("x", 1, counts={"lps": 2}), run("y", 1)).drop("answer_seconds")
    values = flatten(older).select(field("counts.lps"), field("counts.absent"), "answer_seconds")
    assert values.rows() == [(2, None, None), (None, None, None)]


def test_the_winner_has_a_proof_or_else_the_cheapest_solution():
    proof = run("x", 5, bound=1), run("y", 5)
    none = [run(label, cost, 1, instance="b") for label, cost in (("x", None), ("y", 9), ("z", 8))]
    assert winners(frame("snd", *none, *proof))["label"].to_list() == ["z", "y"]


def test_only_runs_of_the_same_task_are_paired():
    runs = frame("star", run("x", 1), run("y", 2), run("y", 3, parameters={"alpha": 3}))
    assert pair(runs, "x", "y").select("objective", pl.col("other.objective")).rows() == [(1, 2)]


def test_table_1_has_the_papers_totals():
    table = read_published("star")
    gain = table["previous_best"] - table["objective"]
    assert (len(table), table["proven"].sum()) == (48, 20)
    assert ((gain > 0).sum(), (gain == 0).sum(), (gain < 0).sum()) == (17, 14, 17)
    assert ((gain == 0) & table["proven"]).sum() == 11
    assert (100 * gain / table["previous_best"] - table["improvement_percent"]).abs().max() < 0.01


def test_ring_star_optima_cover_table_1():
    keys = ["instance", "alpha"]
    assert read_published("ring-star")[keys].equals(read_published("star")[keys])
