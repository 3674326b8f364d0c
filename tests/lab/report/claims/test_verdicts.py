"""The rules behind every verdict, on made-up runs whose answer is known."""

import math
from dataclasses import replace

import polars as pl
import pytest

from survnet.lab.report.claims.claim_tests import (
    by_enumeration,
    is_faster,
    is_smaller,
    is_smaller_by_factor,
    is_sometimes,
    is_usual,
    is_usual_despite_stops,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.statistics.intervals import time_ratio
from tests.support.made_up_runs import EARLIER, frame, run

SCOPE = Scope("all", "snakemake")
OUT = None  # a time-out, at 60 s


def timed(*pairs):
    runs = [
        run(label, 2, instance=str(k), **({"bound": 1} if time is OUT else {"seconds": time}))
        for k, times in enumerate(pairs)
        for label, time in zip("ab", times, strict=True)
    ]
    return frame("gmbv", *runs)


@pytest.mark.parametrize(
    ("pairs", "passed"),
    [
        ([(1, 3)] * 5, True),
        ([(3, 1)] * 5, False),
        ([(1, 3)] * 4, None),
        ([(1, 3), (3, 1)] * 5, None),
        ([(0.01, 0.3)] * 20, None),
        ([(OUT, OUT)] * 20, None),
        ([(1, OUT)] * 5, True),
        ([(OUT, 1)] * 5, False),
    ],
)
def test_a_time_decides_only_beyond_noise(pairs, passed):
    assert is_faster(SCOPE, timed(*pairs), "a", "b").passed is passed


@pytest.mark.parametrize(
    ("pairs", "is_stuck"),
    [
        ([(0.1, 0.2)] * 6, True),
        ([(1, 3), (3, 1)] * 3, True),
        ([(0.1, 0.2)] * 5, False),  # one instance has not run
        ([(0.1, 0.2)] * 5 + [(OUT, 1)], False),  # more time could add a case
        ([(1, 3)] * 6, False),  # decided
    ],
)
def test_a_run_is_asked_for_only_if_it_could_decide_an_open_test(pairs, is_stuck):
    test = is_faster(SCOPE, timed(*pairs), "a", "b")
    if is_stuck:
        test = replace(test, undecidable="Both methods end on all 6 graphs.")
    claim = Claim("key", "text", "§1", [test])
    assert claim.undecidable_reasons == ["Both methods end on all 6 graphs."] * is_stuck
    assert bool(claim.deciding_runs) == (claim.verdict == "undecided" and not is_stuck)


def test_a_time_out_is_a_lower_bound():
    runs = timed(*[(20, OUT)] * 6)
    ratio = time_ratio(pair(runs, "a", "b"))
    assert (ratio.lower, ratio.upper) == (3, math.inf)
    assert str(ratio) == "at least 3.0× (3.0× to ∞)"
    assert str(time_ratio(pair(runs, "b", "a"))) == "at most 0.33× (0 to 0.33×)"
    assert is_faster(SCOPE, runs, "a", "b", factor=10).passed is None


def test_a_proof_that_needed_the_first_design_is_not_the_methods_own():
    runs = frame("gmbv", run("paper", 2, counts={"first_design_kept": 1}), run("best", 2))
    assert runs["ended"].to_list() == [False, True]


@pytest.mark.parametrize(
    ("values", "passed"),
    [([1] * 5, True), ([3] * 5, False), ([2] * 9, None), ([0, 4] * 5, None), ([1, None] * 4, None)],
)
def test_a_mean_decides_only_beyond_its_interval(values, passed):
    assert is_smaller(SCOPE, "", pl.DataFrame({"x": values}), "x", pl.lit(2)).passed is passed


@pytest.mark.parametrize(
    ("true", "false", "share", "passed"),
    [
        (9, 1, 0.9, None),
        (35, 0, 0.9, None),
        (36, 0, 0.9, True),
        (2, 8, 0.9, False),
        (8, 2, 0.5, None),
        (2, 8, 0.5, None),
        (9, 1, 0.5, True),
        (1, 9, 0.5, False),
        (4, 0, 1, None),
        (5, 0, 1, True),
        (1, 1, 1, False),
    ],
)
def test_a_share_passes_and_fails_only_with_its_whole_interval(true, false, share, passed):
    cases = pl.DataFrame({"x": [True] * true + [False] * false + [None]})
    assert is_usual(SCOPE, "", cases, pl.col("x"), share).passed is passed


@pytest.mark.parametrize(
    ("true", "false", "stopped", "passed"),
    [(60, 0, 1, True), (60, 0, 3, None), (0, 0, 10, None), (0, 2, 8, None), (0, 8, 2, False)],
)
def test_stopped_runs_decide_no_share(true, false, stopped, passed):
    outcomes = pl.Series("x", [True] * true + [False] * false + [None] * stopped, pl.Boolean)
    assert is_usual_despite_stops(SCOPE, "", outcomes.to_frame(), pl.col("x"), 0.9).passed is passed


@pytest.mark.parametrize(
    ("values", "passed"), [([True], True), ([False] * 4 + [None], None), ([False] * 5, False)]
)
def test_one_witness_is_enough_and_none_needs_every_instance(values, passed):
    assert is_sometimes(SCOPE, "", pl.DataFrame({"x": values}), pl.col("x")).passed is passed


@pytest.mark.parametrize(
    ("outcomes", "verdict"),
    [
        ([True, True], "holds"),
        ([False], "not seen in our rebuild"),
        ([True, False, None], "holds in part"),
        ([True, None], "undecided"),
        ([False, None], "not seen in our rebuild"),
    ],
)
def test_the_verdict_follows_from_the_tests(outcomes, verdict):
    claim = Claim("key", "text", "§1", [ClaimTest(SCOPE, "", each, "") for each in outcomes])
    assert claim.verdict == verdict
    assert claim.deciding_runs == ({"snakemake": ""} if None in outcomes else {})


def test_only_a_failure_that_our_rebuild_cannot_cause_refutes_a_claim():
    def verdict(*counterexamples, count=3):
        return Claim("", "", "", [by_enumeration("graphs", "", count, counterexamples)]).verdict

    assert (verdict(), verdict("K4"), verdict(count=0)) == ("holds", "does not hold", "undecided")


@pytest.mark.parametrize(
    ("ratios", "factor", "passed"),
    [([3] * 5, 2, True), ([3] * 5, 4, False), ([100, 0.01] * 5, 1, None), ([3] * 4, 1, None)],
)
def test_a_factor_is_judged_by_its_geometric_mean(ratios, factor, passed):
    cases = pl.DataFrame({"x": ratios}, strict=False)
    assert is_smaller_by_factor(SCOPE, "", cases, pl.lit(1), "x", factor).passed is passed


def test_a_test_names_its_runs_and_its_worst_counterexample_first():
    runs = timed((1, 3), (2, 1), (1, 3), (9, 1), (1, 3))
    pairs = pair(runs, "a", "b")
    for test in (
        is_faster(SCOPE, runs, "a", "b"),
        is_smaller(SCOPE, "", pairs, "seconds", "other.seconds"),
        is_smaller_by_factor(SCOPE, "", pairs, "seconds", "other.seconds"),
    ):
        assert sorted(test.runs) == sorted(runs["run"])
        assert [case.name for case in test.counterexamples] == ["3, gmbv", "1, gmbv"]
        assert test.counterexamples[0].runs == ["gmbv.3.gmbv.a", "gmbv.3.gmbv.b"]


def test_a_group_of_runs_is_one_case_and_a_stopped_run_is_no_counterexample():
    groups = timed((1, 3), (9, 1)).group_by("instance", maintain_order=True)
    cases = groups.agg("run", pl.first("seconds"))
    (case,) = is_usual(SCOPE, "", cases, pl.col("seconds") < 5, 1).counterexamples
    assert (case.name, case.runs) == ("1", ["gmbv.1.gmbv.a", "gmbv.1.gmbv.b"])
    unknown = pl.when(pl.col("seconds") < 5).then(True)
    assert not is_usual_despite_stops(SCOPE, "", cases, unknown, 1).counterexamples


def test_a_new_test_is_judged_only_on_later_runs():
    def judged(runs):
        test = stated_on("2027-01-02", runs, lambda own: is_faster(SCOPE, own, "a", "b"))
        return Claim("key", "text", "§1", [test])

    later = timed(*[(3, 1)] * 5)
    early = judged(later.with_columns(finished=pl.lit(EARLIER)))
    assert (early.verdict, early.awaits_later_runs) == ("undecided", True)
    assert early.earlier_hint == "Earlier runs speak against it."
    for_it = timed(*[(1, 3)] * 5).with_columns(finished=pl.lit(EARLIER))
    assert judged(for_it).earlier_hint == "Earlier runs speak for it."
    assert judged(later).verdict == "not seen in our rebuild"
    same_day = later.with_columns(finished=pl.lit("2027-01-02T00:00:00+00:00"))
    assert not judged(same_day).awaits_later_runs


def test_names_that_differ_only_in_case_or_punctuation_give_runs_different_names():
    runs = frame("gmbv", *(run("best", 1, instance=name) for name in ("a b", "A b", "a/b", "c")))
    assert len({name.lower() for name in runs["run"]}) == 4
    assert runs["run"][3] == "gmbv.c.gmbv.best"
