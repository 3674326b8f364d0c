"""A researcher's runs in the report: seeds, subsets, sweeps, own families and own programs."""

import base64
import gzip
import json
import math
import re
from unittest.mock import patch

import polars as pl
import pytest

from survnet.drawing.figures import Figure
from survnet.lab.report.audit import contradictions
from survnet.lab.report.comparison import profiles
from survnet.lab.report.comparison.methods import comparison_figures, comparison_tables
from survnet.lab.report.comparison.seeds import seeds_table
from survnet.lab.report.frames.runs import distinct, flatten_repeats
from survnet.lab.runner.registry import MODULES
from tests.support.made_up_runs import column, frame, page_of, run, section_of, stored, texts

SECOND_SEED = {"seed": 7, "repeat": 1}


@pytest.fixture
def unsaved(monkeypatch):
    monkeypatch.setattr(Figure, "of", lambda _, caption: Figure(caption, b"", b""))  # slow to save


def on(instances, label, **fields):
    return [run(label, 10, instance=name, **fields) for name in instances]


def program(objective, claim, **fields):
    status = "unknown" if objective is None else "feasible"
    own = {"label": "mine", "method": "program", "engine": "program", "status": status}
    return own | {"objective": objective, "claimed_bound": claim, "seconds": 0.5} | fields


def charts(*runs):
    """The charts of each figure that compares methods."""
    with patch.object(profiles, "chart_figure", lambda charts, _: charts):
        return comparison_figures(frame("gmbv", *runs))


def curves(chart):
    """How high each curve ends."""
    return dict(chart.points.group_by("series").agg(pl.max("y")).rows())


def paper_tables(folder, study):
    names = (f"{study}-{key}.tex" for key in section_of(study).tables)
    files = (folder / "tables" / name for name in names)
    return [file.read_text("utf-8") for file in files if file.exists()]


@pytest.mark.usefixtures("unsaved")
@pytest.mark.parametrize("study", MODULES)
def test_seeds_programs_and_own_families_leave_a_papers_tables_alone(study, tmp_path):
    usual = [run("best", 10), run("paper", 11, bound=9)]
    more = [
        run("best", 10, seconds=9.0, **SECOND_SEED),
        run("paper", 10, **SECOND_SEED),
        program(10, 10),
        run("best", 3, instance="x", family="own:cities"),
    ]
    page_of(study, tmp_path / "plain", *usual)
    assert "The spread over solver seeds" in page_of(study, tmp_path / "more", *usual, *more)
    plain, rich = (
        (paper_tables(tmp_path / name, study), (tmp_path / name / "verdicts.json").read_bytes())
        for name in ("plain", "more")
    )
    assert plain[0]
    assert rich == plain


def test_an_optimum_from_another_seed_is_shown_with_its_own_value():
    runs = run("best", 12, bound=5), run("best", 10, **SECOND_SEED)
    table = section_of("star", *runs).tables["table1"]
    assert column(table, "Any method", "Objective") == ["10"]


def test_the_audit_sees_every_seed():
    (found,) = contradictions(stored("gmbv", run("best", 11), run("best", 10, **SECOND_SEED)))
    assert "best proves the optimum 11, but best with seed 7 has a solution of 10." in found


def test_the_spread_is_over_instances_that_ran_with_every_seed():
    runs = [
        *on("abc", "best", seconds=1.0, nodes=4, lp_iterations=50),
        *on("a", "best", seconds=3.0, nodes=8, lp_iterations=50, **SECOND_SEED),
        *on("b", "best", bound=5, nodes=999, **SECOND_SEED),
        *on("abc", "paper", seconds=2.0, nodes=5),
    ]
    assert texts(seeds_table(flatten_repeats(stored("gmbv", *runs)))) == [
        [
            "gmbv",
            "2 instances that best ran on",
            "best",
            "2",
            "1 to 2",
            "1.00 to 14.62",
            "31.50",
            "4.0 to 8.0",
            "50",
        ],
        ["gmbv", "2 instances that best ran on", "paper", "1", "2", "2.00", "–", "5.0", "–"],
    ]
    assert not seeds_table(frame("gmbv", *runs)).rows


def test_a_method_on_a_subset_is_shown_there_with_those_that_ran_on_it():
    runs = *on("abcde", "best"), *on("abcd", "paper"), *on("a", "new", bound=5)
    for key in ("profile", "solved"):
        assert {chart.title: curves(chart) for chart in charts(*runs)[key]} == {
            "gmbv: 4 instances that paper ran on": {"best": 100, "paper": 100},
            "gmbv: 1 instance that new ran on": {"best": 100, "paper": 100, "new": 0},
        }
    table = tables_of(*runs)["subsets"]
    assert column(table, "", "Proven") == ["4/4", "4/4", "1/1", "1/1", "0/1"]


def test_methods_that_only_overlap_meet_where_both_ran():
    (chart,) = charts(*on("abc", "best"), *on("bcd", "new"))["profile"]
    assert chart.title == "gmbv: 2 instances that best and new ran on"


def test_a_sweep_is_spread_over_charts_and_stays_text(tmp_path):
    labels = [f"_sweep$.p_{place}=0.2%$" for place in range(20)]
    runs = [run("best", 10), *(run(label, 10) for label in labels)]
    shown = [distinct(chart.points, "series") for chart in charts(*runs)["profile"]]
    assert shown == [["best", *labels[start : start + 5]] for start in range(0, 20, 5)]
    page_of("2ecmbv", tmp_path, *runs)
    figure = (tmp_path / "figures/2ecmbv-profile.svg").read_text("utf-8")
    assert all(label in figure for label in labels)
    assert r"\_sweep\$.p\_0=0.2\%\$" in (tmp_path / "tables/2ecmbv-methods.tex").read_text("utf-8")


def tables_of(*runs):
    return comparison_tables(frame("gmbv", *runs), section_of("gmbv"))


def test_a_named_family_has_rows_of_its_own():
    runs = *on("a", "best"), *on("b", "best", family="own"), *on("c", "best", family="own:cities")
    tables = tables_of(*runs)
    assert [row[:4:3] for row in texts(tables["methods"])] == [
        ["gmbv", "2/2"],
        ["gmbv on cities", "1/1"],
    ]
    assert column(tables["own"], "", "Family") == ["–", "cities"]


@pytest.mark.usefixtures("unsaved")
def test_runs_of_older_code_are_marked_everywhere(tmp_path):
    runs = run("best", 10), run("paper", 10, older_code=True), run("best", 10, **SECOND_SEED)
    page_of("gmbv", tmp_path, *runs)
    mark = "Older code or library versions made 1 of the study"
    pages = ["index.html", "studies/gmbv.html", "report.tex"]
    tables = [file for file in tmp_path.glob("tables/gmbv-*") if file.suffix != ".csv"]
    for file in [*map(tmp_path.joinpath, pages), *tables]:
        assert mark in file.read_text("utf-8"), file
    packed = re.search('id="index-data">(.*?)<', (tmp_path / "runs.html").read_text("utf-8"))[1]
    listed = json.loads(gzip.decompress(base64.b64decode(packed)))["runs"]
    assert [(each["marks"], each.get("seed")) for each in listed] == [
        ("", None),
        ("older code", None),
        ("", "7"),
    ]
    assert (tmp_path / "runs/gmbv/a.gmbv.best.seed7.json").exists()


@pytest.mark.parametrize(
    ("objective", "claim", "ended", "is_false"),
    [
        (10, 10, True, False),
        (10, 9.9999999, True, False),
        (10, 10.0000001, True, False),
        (9, 9, True, False),
        (10, 9, False, False),
        (10, None, False, False),
        (11, 11, False, True),
        (9, 10, False, True),
        (None, math.inf, False, True),
    ],
)
def test_a_program_ends_by_its_claim_and_proves_nothing(objective, claim, ended, is_false):
    runs = run("best", 10, bound=5), program(objective, claim)
    own = frame("gmbv", *runs).row(1, named=True)
    assert (own["ended"], own["false_claim"]) == (ended, is_false)
    known = "proven", "task_proven", "optimum", "best_bound", "best_objective"
    assert [own[key] for key in known] == [False, False, None, 5, 10]
    assert contradictions(stored("gmbv", *runs)) == []


def test_large_integers_must_meet_exactly():
    runs = frame("gmbv", program(10**9, 10**9 - 1), program(10**9, 10**9 + 1, instance="b"))
    assert runs.select("ended", "false_claim").rows() == [(False, False), (False, True)]


def test_a_programs_design_can_still_refute_our_proof():
    assert contradictions(stored("gmbv", run("best", 10), program(9, None)))


@pytest.mark.usefixtures("unsaved")
def test_a_program_is_compared_under_its_own_claim(tmp_path):
    runs = *on("ab", "best"), program(10, 10), program(None, math.inf, instance="b")
    tables = tables_of(*runs)
    assert texts(tables["methods"])[1][1:4] == ["mine (own claim)", "program", "1/2 claimed"]
    assert column(tables["rivals"], "Proven", "Rival") == ["1 claimed"]
    (chart,) = charts(*runs)["profile"]
    assert curves(chart) == {"best": 100, "mine (own claim)": 50}
    pages = page_of("gmbv", tmp_path, *runs)
    assert "False claims by external programs: 1." in pages
    assert "∞†" in pages
    assert "Runs contradict" not in pages
