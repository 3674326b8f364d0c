"""The flat frame of runs, on made-up runs."""

import polars as pl

from survnet.lab.report.frames.runs import best_runs, field, flatten, pair
from tests.support.made_up_runs import frame, run, stored


def test_a_missing_key_or_column_is_null():
    older = stored("snd", run("x", 1, counts={"lps": 2}), run("y", 1)).drop("answer_seconds")
    values = flatten(older).select(field("counts.lps"), field("counts.absent"), "answer_seconds")
    assert values.rows() == [(2, None, None), (None, None, None)]


def test_the_best_run_has_a_proof_or_else_the_cheapest_solution():
    proof = run("x", 5, bound=1), run("y", 5)
    none = [run(label, cost, 1, instance="b") for label, cost in (("x", None), ("y", 9), ("z", 8))]
    assert best_runs(frame("snd", *none, *proof))["label"].to_list() == ["z", "y"]


def test_only_runs_of_the_same_task_are_paired():
    runs = frame("star", run("x", 1), run("y", 2), run("y", 3, parameters={"alpha": 3}))
    assert pair(runs, "x", "y").select("objective", pl.col("other.objective")).rows() == [(1, 2)]
