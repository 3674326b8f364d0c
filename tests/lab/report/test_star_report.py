"""The star section on made-up runs, which can show cases that a real solver never gives."""

import json

import polars as pl
import pytest

from survnet.lab.generators.points import random_points
from survnet.lab.report.page import write_report
from survnet.lab.report.section import StudyRuns
from survnet.lab.runner.gather import SCHEMA
from survnet.lab.runner.machine import describe_machine
from survnet.lab.runner.plan import StudyPlan, TargetPlan
from survnet.lab.studies.star import section as star
from tests.lab.runner.miniature import DEFAULTS

STUDY = StudyPlan(name="star", grid={}, jobs=[], missing={"tsplib/<gone>.tsp": "404"})
COMMON = {key: value for key, value in DEFAULTS.items() if key == "only" or type(value) is not dict}
PLAN = TargetPlan(target="star", common=COMMON, studies=[STUDY])
TRIANGLE = {"edges": [[1, 2], [2, 3], [1, 3]], "hubs": [1, 2, 3], "access": [[4, 1]]}


@pytest.fixture(autouse=True)
def _any_graph(monkeypatch):
    monkeypatch.setattr(StudyRuns, "graph", lambda *_: random_points(4, 0))


def run(problem, objective, bound=None, instance="st70", label="best"):
    row = {
        **{
            "study": "star",
            "family": "tsplib",
            "instance": instance,
            "problem": problem,
            "label": label,
        },
        **{"parameters": '{"alpha": 9}', "sizes_before": "{}", "versions": "{}", "engine": "scip"},
        **{"time_limit": 60.0, "peak_memory_mb": 1.0, "machine": json.dumps(describe_machine())},
    }
    if objective is None:
        return row | {"status": "error", "error": "killed by <SIGSEGV>", "log_file": "a.log"}
    bound = bound or objective
    return row | {
        **{"status": "optimal" if bound == objective else "feasible", "seconds": 1.0},
        **{"objective": objective, "bound": bound, "gap": 1 - bound / objective},
        "solution": json.dumps(TRIANGLE),
    }


def table(key, *rows):
    section = star.build(StudyRuns(STUDY, pl.DataFrame(rows, schema=SCHEMA)))
    return [[cell.text for cell in row] for row in section.tables[key].rows]


def page(folder, *rows):
    write_report(PLAN, pl.DataFrame(rows, schema=SCHEMA), folder)
    return (folder / "index.html").read_text()


def test_only_a_bound_rules_out_a_published_cost():
    assert table("conflicts", run("star", 2496)) == [
        ["st70", "9", "objective", "2,398", "2,496", "2,496"]
    ]
    assert table("conflicts", run("star", 2600, bound=2300)) == []


def test_savings_are_split_and_need_proofs():
    rings = run("ring-star", 200, instance="a"), run("free-ring-star", 100, instance="a")
    assert table("savings", *rings, run("star", 90, instance="a"))[0][-2:] == ["50.00", "10.00"]
    assert table("savings", *rings, run("star", 90, 80, "a"))[0][-2:] == ["50.00", "–"]


def test_a_contradicted_ring_star_is_shown_with_its_solution(tmp_path):
    assert "Ring: 1–2, 2–3, 1–3." in page(tmp_path, run("ring-star", 2600))
    assert "contradict none" in page(tmp_path, run("ring-star", 2610))


def test_a_page_of_nothing_but_errors(tmp_path):
    methods = [run("star", None, label=label) for label in ("best", "paper", "paper-no-grasp")]
    text = page(tmp_path, *methods, run("ring-star", None))
    assert "4 with an error" in text
    assert "killed by &lt;SIGSEGV&gt;" in text


def test_a_page_with_no_runs_names_the_missing_files(tmp_path):
    assert "tsplib/&lt;gone&gt;.tsp" in page(tmp_path)
