"""`survnet compare`, on made-up runs and on those that the first release stored."""

import subprocess
import sys

import polars as pl
import pytest

from survnet.lab.report.changes import compare_runs
from tests.lab.report.changes.command import compare
from tests.support.made_up_runs import column, run, stored, texts
from tests.support.miniature import ROOT

RELEASED = ROOT / "tests/compatibility/stored"
RECENT = {"graph_digest": "g", "instance_digest": "i"}
INFEASIBLE = {"label": "best", "status": "infeasible", "seconds": 0.1}
OTHER_DESIGN = {"solution": {"edges": [[1, 4]]}}


def changes(a, b, in_a=RECENT, in_b=RECENT):
    old = stored("gmbv", *(each | in_a for each in a))
    new = stored("gmbv", *(each | in_b for each in b))
    return compare_runs(old, new, ("old", "new"))


def timed(*seconds, **fields):
    return [
        run("best", 10, instance=str(place), seconds=time, **fields)
        if time
        else run("best", 11, bound=5, instance=str(place), **fields)
        for place, time in enumerate(seconds)
    ]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (run("best", 10), run("best", 11)),
        (run("best", 10), run("paper", 11)),
        (run("best", 10), INFEASIBLE),
        (run("best", 10, bound=2), INFEASIBLE),
        (run("best", 10, bound=2), run("best", 15, bound=11)),
        (run("best", 10), run("greedy", 9, bound=0, exact=False)),
        (run("best", 10**15), run("best", 10**15 + 1)),
        (run("best", 1e12 + 0.01), run("best", 1e12 + 0.02)),
        (run("best", -5), run("best", -4)),
    ],
)
def test_runs_that_cannot_both_be_right_raise_one_alarm_in_either_order(one, other):
    assert len(changes([one], [other]).alarms) == 1
    assert len(changes([other], [one]).alarms) == 1


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (run("best", 10), run("best", 12, bound=10)),
        (run("best", 10), run("best", None)),
        (INFEASIBLE, INFEASIBLE),
        (INFEASIBLE, {"label": "best", "status": "unknown", "bound": 99, "seconds": 60}),
        # Without fixed decimals, the bound of an optimum allows for the tolerance.
        (
            run("best", 0.1 + 1e-11, bound=0.1 - 1e-9, status="optimal"),
            run("best", 0.1, bound=0.1 - 1e-9, status="optimal"),
        ),
    ],
)
def test_runs_that_agree_raise_none(one, other):
    assert changes([one], [other]).alarms == changes([other], [one]).alarms == []


def test_an_older_record_is_allowed_its_rounding():
    older = {"instance_digest": "i"}
    assert not changes([run("best", 0.1 + 0.2)], [run("best", 0.3)], older).alarms
    assert changes([run("best", 0.3001)], [run("best", 0.3)], older).alarms


@pytest.mark.parametrize(
    ("in_a", "in_b", "graphs"),
    [
        (RECENT, RECENT | {"instance_digest": "edited generator"}, "same"),
        (RECENT, RECENT | {"graph_digest": "another library"}, "different"),
        ({"instance_digest": "i"}, RECENT, "same"),
        ({"instance_digest": "old"} | OTHER_DESIGN, RECENT, "alike"),
        ({"instance_digest": "old"}, RECENT, "different"),  # one design, two costs
        ({"arguments": {"seed": 1}} | OTHER_DESIGN, RECENT, "different"),
        (
            {"sizes_before": {"links": 5}} | OTHER_DESIGN,
            {"sizes_before": {"links": 6}},
            "different",
        ),
        (
            {"sizes_before": {"essential": 5}} | OTHER_DESIGN,
            {"sizes_before": {"essential": 6}},
            "alike",
        ),
    ],
)
def test_only_runs_on_the_same_graph_are_compared(in_a, in_b, graphs):
    found = changes([run("best", 10)], [run("best", 11)], in_a, in_b)
    assert len(found.alarms) == found.shared_tasks == (graphs != "different")
    assert ("another graph" in found.to_text()) == (graphs == "different")
    assert ("too old to rule out" in found.to_text()) == (graphs == "alike")


def test_a_parameter_meets_itself_however_it_is_spelt():
    a, b = (run("best", 10, parameters={"max_ring": limit}) for limit in (200, 200.0))
    assert changes([a], [b]).shared_tasks == 1


def test_proofs_and_times():
    found = changes(timed(4, 6, 8, 10, 12, None, None, 0.1), timed(2, 2, 2, 2, 2, 2, None, 0.2))
    methods, searches, largest = found.tables
    assert texts(methods)[0][3:8] == ["8", "7", "1", "0", "6"]
    assert texts(methods)[0][8].startswith("4.5× (2.4× to ")
    assert column(methods, "Time", "B is") == ["faster"]
    assert column(searches, "Design", "Cheaper") == ["1"]
    assert column(largest, "", "Change") == ["proof gained", *["faster"] * 5]
    assert column(largest, "Time (s)", "A") == ["60.00", "12.00", "10.00", "8.00", "6.00", "4.00"]


def test_a_loss_and_an_error_come_first():
    failed = run("best", None, instance="6")
    found = changes(timed(*[1] * 7), [*timed(3, 3, 3, 3, 3, None), failed])
    assert found.summary[:2] == [
        "7 pairs: B gains 0 proofs and loses 2.",
        "B ends with an error in 1 run where A did not.",
    ]
    assert column(found.tables[0], "Time", "B is") == ["slower"]
    assert column(found.tables[2], "", "Change")[:3] == ["error", "proof lost", "slower"]


def test_short_runs_are_told_by_their_searches():
    a = timed(*[0.2] * 6, nodes=10, root_bound=8)
    b = timed(*[0.1] * 6, nodes=2, root_bound=9)
    found = changes(a, b)
    assert "The times allow no verdict" in found.summary[1]
    assert "fewer nodes in 6 and more in 0, a higher root bound in 6" in found.summary[2]
    assert texts(found.tables[1])[0][3:9] == ["60", "12", "6", "0", "6", "0"]
    assert set(column(found.tables[2], "", "Change")) == {"fewer nodes"}


def test_runs_that_were_not_redone_do_not_dilute_a_ratio():
    found = changes(timed(*[4] * 20), timed(*[1] * 5, *[4] * 15))
    assert column(found.tables[0], "Time", "A / B (95%)") == ["4.0× (4.0× to 4.0×)"]


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("time_limit", 60, 5, "Time limits (s) differ in 1 pair: 60 in A, 5 in B."),
        ("memory_limit", 10, 20, "Memory limits"),
        ("engine", "scip", "gurobi", "Engines"),
        ("seed", 0, 1, "Seeds"),
        ("machine", {"cores": 2}, {"cores": 8}, "(cores 2) in A, (cores 8) in B"),
        ("versions", {"numba": "1"}, {"numba": "2"}, "numba 1 in A, 2 in B"),
    ],
)
def test_other_conditions_are_warned_of(name, old, new, words):
    (warning,) = changes([run("best", 1) | {name: old}], [run("best", 1) | {name: new}]).warnings
    assert words in warning


def test_the_first_releases_runs_are_compared_and_a_changed_optimum_fails(tmp_path):
    same = compare(RELEASED, RELEASED / "runs.parquet")
    assert (same.exit_code, "17 pairs" in same.output) == (0, True)
    is_star = pl.col("study") == "star"
    wrong = pl.read_parquet(RELEASED / "runs.parquet").with_columns(pl.col("objective") + is_star)
    wrong.write_parquet(tmp_path / "runs.parquet")
    result = compare(RELEASED, tmp_path, "-o", tmp_path / "changes.html")
    assert result.exit_code == 1
    for text in (result.output, (tmp_path / "changes.html").read_text("utf-8")):
        assert "in B, best proves the optimum 12,169, but in A, best has the optimum 12,168" in text


def test_names_stay_text():
    name = "<b>\x1b[2J"
    found = changes([run("best", 1, instance=name)], [run("best", 2, instance=name, seconds=9)])
    assert "<b>" not in found.to_page()
    assert "\x1b" not in found.to_text()


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda runs: runs.drop("status"), "lacks the columns status"),
        (lambda runs: runs.with_columns(format_version=2), "format 2"),
        (lambda runs: runs.with_columns(seconds=pl.lit("soon")), "column seconds"),
        (lambda runs: runs.with_columns(label=None), "row 1: label is empty"),
        (lambda runs: runs.with_columns(counts=pl.lit("[")), "row 1: counts is no JSON object"),
        (lambda runs: pl.concat([runs, runs]), "more than once"),
        (lambda runs: runs.clear(), "share no instance"),
    ],
)
def test_bad_runs_are_refused_by_name(tmp_path, spoil, words):
    spoil(pl.read_parquet(RELEASED / "runs.parquet")).write_parquet(tmp_path / "bad.parquet")
    result = compare(RELEASED, tmp_path / "bad.parquet")
    assert result.exit_code == 2
    assert "bad.parquet" in result.stderr
    assert words in result.stderr


def test_bad_paths_are_refused_by_name(tmp_path):
    cut = tmp_path / "cut.parquet"
    cut.write_bytes((RELEASED / "runs.parquet").read_bytes()[:-99])
    for arguments, words in [
        ([tmp_path], "runs.parquet: cannot read it"),
        ([cut], "cut.parquet: this is no whole Parquet file"),
        ([RELEASED, "-o", tmp_path / "x.pdf"], "x.pdf: the extension must be .html"),
    ]:
        result = compare(RELEASED, *arguments)
        assert (result.exit_code, words in result.stderr) == (2, True)


def test_a_missing_extra_is_named():
    program = "import sys; sys.modules['polars'] = None; from survnet.cli import main; main()"
    command = [sys.executable, "-c", program, "compare", "a", "b"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 2
    assert "pip install '.[workflow]'" in result.stderr
