"""`best` beside its rivals, on made-up runs."""

from statistics import geometric_mean

import polars as pl
import pytest

from survnet.lab.report.comparison.methods import comparison_tables
from survnet.lab.report.comparison.speedups import speed_ups_table
from survnet.lab.report.exhibits.charts import solved_chart
from survnet.lab.report.frames.runs import under_one_limit
from survnet.lab.report.pages.limits import limits
from survnet.lab.report.section import Section
from survnet.lab.runner.plan.table import StudyPlan
from tests.support.made_up_runs import column, frame, run, texts

PAPER = ("paper", "paper-plain")


def timed(label, *seconds, **fields):
    """One run on each of the instances 0, 1, ...; None is a time-out."""
    return [
        run(label, 10, instance=str(place), seconds=time, **fields)
        if time
        else run(label, 10, bound=5, instance=str(place), **fields)
        for place, time in enumerate(seconds)
    ]


def section(runs):
    main = runs.filter(family="clustered")
    return Section("A paper", {}, {}, [], main, "none", paper_methods=PAPER)


def tables(*runs):
    runs = frame("gmbv", *runs)
    return comparison_tables(runs, section(runs))


def test_best_is_quoted_against_the_fastest_variant_on_each_instance():
    made = tables(
        *timed("best", 1, 1, 1, 1, 1),
        *timed("paper", 40, 40, 40, None, 3),
        *timed("paper-plain", 3, 3, 3, 3, 50),
    )
    assert texts(made["fastest"]) == [
        ["gmbv", "the paper's", "5", "60 s", "5", "5", "1.00", "3.00", "3.0× (3.0× to 3.0×)",
         "`paper` 1, `paper-plain` 4"]
    ]  # fmt: skip
    assert column(made["rivals"], "Proven", "Rival") == ["4", "5"]


def test_a_speed_up_is_the_ratio_of_shifted_means_over_every_pair_however_quick():
    own, other = [0.01, 0.02, 0.1, 1, 2, None], [0.02, 0.02, 0.3, 30, None, None]
    made = tables(*timed("best", *own), *timed("paper", *other))
    ours, theirs = (geometric_mean((time or 60) + 1 for time in each) - 1 for each in (own, other))
    (shown,) = column(made["rivals"], "", "Speed-up")
    assert shown.startswith(f"{theirs / ours:.1f}× (")
    assert column(made["rivals"], "", "Instances") == ["6"]


def test_the_headline_has_only_the_papers_own_instances_and_says_how_many_were_paired():
    others = [run(label, 1, instance="x", family="mbv") for label in ("best", "paper")]
    runs = frame("gmbv", *timed("best", 1, 1, 1), *timed("paper", 4, 4), *others)
    assert texts(speed_ups_table({"gmbv": section(runs)})) == [
        ["gmbv", "2 of 3", "60 s", "2", "2", "1.00", "4.00", "4.0×"]
    ]
    fastest = comparison_tables(runs, section(runs))["fastest"]
    assert column(fastest, "", "Speed-up") == ["4.0×", "1.00×"]


def test_a_variant_that_failed_at_once_is_not_the_fastest():
    failed = [run("paper", None, instance=str(place), seconds=0.1) for place in range(5)]
    made = tables(*timed("best", *[2] * 5), *failed, *timed("paper-plain", *[None] * 5))
    assert column(made["fastest"], "", "Speed-up") == ["30× (30× to 30×)"]


@pytest.mark.parametrize(
    "best", [timed("best", 1, 1, 50), timed("best", 1, 1, time_limit=300.0)], ids=["set", "limit"]
)
def test_means_under_unequal_conditions_never_stand_side_by_side(best):
    made = tables(*best, *timed("paper", 2, 2))
    assert column(made["methods"], "", "Mean (s)") == ["–", "–"]
    assert column(made["subsets"], "", "Mean (s)") == ["1.00", "2.00"]


def test_a_curve_ends_where_a_limit_stopped_its_method():
    best = timed("best", 1, 200, time_limit=300.0)
    points = solved_chart("", frame("gmbv", *best, *timed("paper", 2, None))).points
    ends = points.group_by("series", maintain_order=True).agg(pl.max("x", "y"))
    assert ends.rows() == [("best", 200, 100), ("paper", 60, 50)]


def test_an_lp_bound_or_a_heuristic_is_no_time_out_and_no_rival():
    lp = {"label": "lp", "status": "unknown", "bound": 8, "seconds": 0.25, "exact": False}
    made = tables(run("best", 10), lp, run("greedy", 12, bound=0, seconds=0.5, exact=False))
    assert column(made["methods"], "", "Proven") == ["1/1", *["not exact; 1/1 ended"] * 2]
    assert column(made["methods"], "", "Mean (s)") == ["1.00", "0.25", "0.50"]
    assert made["rivals"].rows == made["fastest"].rows == []


def test_infeasible_instances_are_marked():
    made = tables(
        *({"label": each, "status": "infeasible", "seconds": 0.01} for each in ("best", "paper"))
    )
    assert column(made["methods"], "", "Proven") == ["1/1 (1 infeasible)"] * 2


def test_no_runs_give_no_rows():
    assert not any(table.rows for table in tables().values())


def test_a_longer_limit_gives_best_no_proof_and_no_lead():
    made = tables(
        *timed("best", 1, 1, 1, 1, 1, 200, time_limit=300.0),
        *timed("paper", 2, 2, 2, 2, 2, None),
    )
    assert texts(made["fastest"])[0][2:6] == ["6", "60 s", "5", "5"]


def test_profiles_count_every_method_at_the_shortest_limit():
    runs = frame("gmbv", *timed("best", 59, 61, time_limit=300.0), *timed("paper", 2, None))
    best = under_one_limit(runs).filter(label="best")
    assert best.select("proven", "capped_time").rows() == [(True, 59), (False, 60)]


def test_limits_are_named_by_method():
    study = StudyPlan(name="gmbv", grid={})
    runs = frame(
        "gmbv", *timed("best", 1, time_limit=300.0), *timed("paper", 2), *timed("cp-sat", 2)
    )
    assert limits(study, runs).startswith("Time limits: `best` 300 s, the others 60 s. Paired")
    assert limits(study, runs.filter(time_limit=60)) == "Time limits: all methods 60 s."


def test_the_limits_of_single_instances_are_named_apart():
    usual = [run(label, 2, instance="easy") for label in ("best", "paper")]
    longer = [run(label, 2, instance="hard-1", time_limit=300.0) for label in ("best", "paper")]
    grid = {"instance_limits": {"hard-*": 300, "absent": 5}}
    study = StudyPlan(name="gmbv", grid=grid, missing={})
    mark = limits(study, frame("gmbv", *usual, *longer))
    assert mark == "Time limits: all methods 60 s. Time limits on hard-*: all methods 300 s."
