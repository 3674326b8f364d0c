"""`survnet draw` and `survnet repeat`, on the shipped runs and on a planner's own file."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from click.testing import CliRunner

from survnet.cli import main
from survnet.lab.report.pages.render import write_report
from tests.support import miniature

SHIPPED = str(miniature.ROOT / "reports/reference")
RINGS = "rings.random10-3.rings.350.paper"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def survnet(*arguments):
    return CliRunner().invoke(main, arguments)


@pytest.mark.parametrize(
    "name",
    [
        RINGS,
        "augment.a1-1.augment.best",
        "snd.g100-wide-1.2rpcsn.best",
        "gmbv.k12-n36-d1-1.gmbv.best",
        "2ecmbv.disjoint-15-12-by5-1.2ecmbv.best",
    ],
)
def test_a_shipped_design_is_drawn_without_any_public_file(name):
    done = survnet("draw", SHIPPED, name, "-o", "design.svg", "-o", "design.json")
    assert done.exit_code == 0, done.output
    assert "<svg" in Path("design.svg").read_text("utf-8")
    assert json.loads(Path("design.json").read_text("utf-8"))["status"] == "optimal"


def test_a_drawn_design_with_ducts_passes_the_checker(monkeypatch):
    monkeypatch.setattr("survnet.lab.report.pages.chapter.comparison_figures", lambda _: {})  # slow
    Path("net [1].csv").write_text("source,target,cost\na,b,1.5\na,b,2.5\nb,c,1\nc,a,1\nc,d,9\n")
    plan = miniature.plan({"point_counts": [], "files": ["net *.csv"]})
    runs = miniature.run(plan)
    write_report(plan, runs, Path("report"))
    runs.write_parquet("report/runs.parquet")
    name = "star.net_1_csv.star.7.best"

    assert survnet("draw", "report", name, "-o", "a.json", "-o", "a.html").exit_code == 0
    assert survnet("check", "star", "net [1].csv", "a.json").exit_code == 0
    assert "an input file" in survnet("draw", "report", name, "-o", "net [1].csv").output
    Path("net [1].csv").write_text("source,target,cost\na,b,7\nb,c,1\nc,a,1\nc,d,9\n")
    assert "no longer the graph" in survnet("draw", "report", name, "-o", "b.png").output
    assert "another graph" in survnet("repeat", "report", name).output
    Path("net [1].csv").rename("net [2].csv")
    assert "does not lead to net [1].csv" in survnet("repeat", "report", name).output


def test_a_repeated_lp_shows_its_bound():
    said = survnet("repeat", SHIPPED, "snd.g100-wide-1.2ncon.ucut-lp").output.splitlines()
    assert [line.split()[2] for line in said[:2]] == ["bound", "bound"]


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        (RINGS[:-1], {}, f"the nearest are {RINGS}"),
        (RINGS, {"objective": 1.0}, "the stored design: it costs"),
        (RINGS, {"solution": pl.lit(None, pl.String)}, "has no design"),
        (RINGS, {"time_limit": 1.5}, "does not plan the run"),
        ("star.eil51.star.3.best", {}, "tsplib/eil51.tsp is missing"),
    ],
)
def test_what_cannot_be_drawn_is_refused_with_its_cause(name, change, cause):
    Path("kept").mkdir()
    for file in ("config.yaml", "verdicts.json"):
        shutil.copy(f"{SHIPPED}/{file}", "kept")
    runs = pl.read_parquet(f"{SHIPPED}/runs.parquet")
    runs = runs.filter(pl.col("instance").is_in(["random10-3", "eil51"]))
    runs.with_columns(**change).write_parquet("kept/runs.parquet")
    done = survnet("draw", "kept", name, "-o", "design.png", "--data-dir", ".")
    assert (done.exit_code, Path("design.png").exists()) == (2, False)
    assert cause in done.output
