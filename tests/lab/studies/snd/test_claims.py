"""Each claim of the Steiner study can pass and can fail, and leads to its runs."""

import re
from unittest.mock import patch

import polars as pl
import pytest

from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.report.section import StudyRuns
from survnet.lab.runner.plan.table import StudyPlan
from survnet.lab.studies.snd import bound_claims, claims, figures, section, tables
from survnet.lab.studies.snd.grid import HIERARCHY, WITNESSES
from survnet.lab.studies.snd.time_claims import SMALL_GROUPS
from tests.lab.studies.snd.runs import P100, PROBLEMS, UNDIRECTED, lp, on_many
from tests.support.made_up_runs import CONFIG, EARLIER, frame, run
from tests.support.miniature import ROOT

NOT_SEEN = "not seen in our rebuild"
CLGS = {"family": "streets", "scenario": "ClgS"}


def claim(key, *runs):
    return next(each for each in claims.judge(frame("snd", *runs)) if each.key == key)


def verdict(key, *runs):
    return claim(key, *runs).verdict


@pytest.mark.parametrize(
    ("key", "fast", "slow", "fields"),
    [
        ("dcut-beats-dflow", ["paper"], ["dflow"], {}),
        ("faster-lp", ["dcut-lp"], ["dflow-lp"], P100),
        ("directed-beats-undirected", ["paper", "dcut"], UNDIRECTED, {}),
        ("flow-preservation", ["paper"], ["paper-no-flow-preservation"], {}),
        (
            "min-cardinality",
            ["paper"],
            ["paper-no-min-cardinality"],
            {"scenario": "G1600", "sizes_before": {"nodes": 1600}},
        ),
    ],
)
def test_claims_of_speed(key, fast, slow, fields):
    def runs(fast_seconds, slow_seconds, **place):
        times = dict.fromkeys(fast, fast_seconds) | dict.fromkeys(slow, slow_seconds)
        tasks = [fields | place | {"problem": problem} for problem in PROBLEMS]
        each = [run(label, 9, seconds=times[label], **task) for label in times for task in tasks]
        return on_many(*each, count=5)

    assert verdict(key, *runs(1.0, 20.0)) == "holds"
    assert verdict(key, *runs(20.0, 1.0)) == NOT_SEEN
    assert verdict(key, *runs(20.0, 1.0, scenario="G49")) == "undecided"


def test_small_grids_say_nothing_of_the_cuts_of_fewest_arcs():
    grid = {"scenario": "G400", "sizes_before": {"nodes": 400}}
    runs = run("paper", 9, **grid), run("paper-no-min-cardinality", 9, seconds=9.0, **grid)
    assert verdict("min-cardinality", *on_many(*runs)) == "undecided"


@pytest.mark.parametrize(
    ("flow", "expected"),
    [
        ({"seconds": 30.0}, "holds"),
        ({"seconds": 3.0}, NOT_SEEN),
        ({"bound": 8, "time_limit": 5.0}, "undecided"),
    ],
)
def test_the_lead_on_p100_is_the_papers_own_factor(flow, expected):
    runs = run("paper", 9, seconds=0.01, **P100), run("dflow", 9, **flow, **P100)
    assert verdict("lead-on-p100", *on_many(*runs)) == expected


@pytest.mark.parametrize(("seconds", "expected"), [(0.3, "holds"), (2, NOT_SEEN), (0.01, NOT_SEEN)])
def test_short_runs_count_for_comparable_times_on_clgs(seconds, expected):
    times = {"paper": 0.1, "dflow": seconds}
    runs = [
        run(label, 9, seconds=times[label], problem=each, **CLGS)
        for label in times
        for each in PROBLEMS
    ]
    assert verdict("alike-on-clgs", *on_many(*runs)) == expected


@pytest.mark.parametrize(
    ("third", "expected"),
    [
        ({"seconds": 2.0}, "holds"),
        ({"seconds": 9.0}, "holds in part"),
        ({"bound": 8}, "holds in part"),
    ],
)
def test_a_stopped_run_counts_against_similar_times(third, expected):
    runs = (
        run("paper", 9),
        run("paper", 9, problem="2rsn"),
        run("paper", 9, problem="2rpcsn", **third),
    )
    assert (
        verdict("similar-problems", *on_many(*(each | {"scenario": "G400"} for each in runs)))
        == expected
    )


def test_under_a_second():
    def runs(count=5, **fields):
        return on_many(
            *(run("paper", 9, scenario=each, **fields) for each in SMALL_GROUPS), count=count
        )

    assert verdict("under-a-second", *runs(seconds=0.5)) == "holds"
    assert verdict("under-a-second", *runs(seconds=2.0)) == NOT_SEEN
    assert verdict("under-a-second", *runs(bound=8)) == NOT_SEEN
    assert verdict("under-a-second", *runs(bound=8, time_limit=0.5)) == "undecided"
    assert verdict("under-a-second", *runs(seconds=0.5, finished=EARLIER)) == "undecided"


def test_a_run_with_a_shorter_limit_says_nothing_of_the_largest_instances():
    def runs(bound, time_limit):
        groups = [{"scenario": "G3600"}, {"scenario": "G4900"}]
        groups += [{"family": "tsplib-plus", "scenario": "rat783+", "sizes_before": {"nodes": 783}}]
        fields = {"time_limit": time_limit, "problem": "2rpcsn"}
        return on_many(*(run("paper", 9, bound, **fields, **each) for each in groups), count=30)

    assert verdict("largest-instances", *runs(9, 60.0)) == "holds"
    assert verdict("largest-instances", *runs(8, 60.0)) == "undecided"
    assert verdict("largest-instances", *runs(8, 7200.0)) == NOT_SEEN


@pytest.mark.parametrize("key", ["equally-strong", "stronger-than-undirected"])
@pytest.mark.parametrize(("bound", "expected"), [(1000, "holds"), (900, "does not hold")])
def test_the_theorems_on_strength(key, bound, expected):
    runs = run("best", 1000), lp("dcut", bound), lp("dflow", 1000), lp("ucut", 950)
    assert verdict(key, *on_many(*runs)) == expected


def test_the_root_gaps_are_held_to_table_3_and_need_every_gap():
    def runs(bound, count=10):
        return on_many(run("best", 10_000, **P100), lp("dcut", bound, **P100), count=count)

    assert verdict("root-gaps", *runs(9970)) == "holds"
    assert verdict("root-gaps", *runs(9960)) == NOT_SEEN
    for bound in (9970, 9960):
        assert verdict("root-gaps", *runs(bound), lp("dcut", None, 60.0, **P100)) == "undecided"
    assert claim("root-gaps", *runs(9965)).deciding_runs
    assert claim("root-gaps", *runs(9965, bound_claims.TABLE_3_FEASIBLE)).undecidable_reasons


def test_tightness_needs_every_instance_and_falls_to_one_exception():
    tight = run("best", 100), lp("dcut", 100)
    streets = on_many(*(each | CLGS for each in tight), count=25)
    grids = on_many(*tight, count=210)
    assert verdict("tight-lp", *streets, *grids) == "holds"
    assert verdict("tight-lp", *streets, *grids[2:]) == "undecided"
    assert verdict("tight-lp", *streets, *grids, lp("dcut", None, 60.0)) == "undecided"
    found = claim("tight-lp", *streets, run("best", 100), lp("dcut", 99))
    assert found.verdict == "holds in part"
    (exception,) = found.tests[0].counterexamples
    assert (exception.name, len(exception.runs)) == ("a, 2ncon", 2)


def test_the_check_of_the_hierarchy():
    def runs(*bounds):
        lps = [lp(model, bound) for model, bound in zip(HIERARCHY, bounds, strict=True)]
        return frame("snd", *on_many(*lps, count=len(WITNESSES)))

    rising = runs(1, 1, 2, 3, 4, 4, 5)
    assert bound_claims.hierarchy(rising).verdict == "holds"
    assert bound_claims.hierarchy(runs(2, 2, 1, 3, 4, 4, 4)).verdict == NOT_SEEN
    row = tables.hierarchy(rising).rows[0]
    assert [cell.text for cell in row if cell.mark] == ["2.000", "3.000", "4.000", "5.000"]


def test_on_the_shipped_runs_every_test_row_and_finding_leads_to_its_runs():
    stored = pl.read_parquet(ROOT / "reports" / "reference" / "runs.parquet").filter(study="snd")
    runs = flatten_repeats(stored)
    plan = StudyPlan(name="snd", grid=CONFIG["snd"], missing={})
    with patch.object(figures, "chart_figure"), patch.object(figures, "designs"):
        built = section.build(StudyRuns(plan, runs))

    tests = [test for each in (*claims.judge(runs), *built.checks) for test in each.tests]
    tests += [test.earlier for test in tests if test.earlier]
    with_cases = [test for test in tests if not re.match(r"0 of the \d+ cases", test.evidence)]
    cases = [case for test in tests for case in (*test.counterexamples, *test.witnesses)]
    assert with_cases
    assert {case.name for case in cases} <= {*runs["task"], *runs["instance"]}
    linked = [each.runs for each in (*with_cases, *cases, *built.findings)]
    for table in built.tables.values():
        assert len(table.runs) == len(table.rows), table.caption
        linked += table.runs
    known = set(runs["run"])
    assert all(names and set(names) <= known for names in linked)
