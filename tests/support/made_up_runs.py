"""Made-up runs, and the report's sections and page from them, with no solver and no workflow.

section = section_of("gmbv", run("best", 3, seconds=0.5), run("paper", 4, bound=2))
assert column(section.tables["table4.2"], "paper", "Proven") == ["0/1"]
"""

import json
from unittest.mock import patch

import networkx as nx
import polars as pl
import yaml

from survnet.drawing.figures import Figure
from survnet.lab.report.exhibits.templating import templates
from survnet.lab.report.frames.runs import flatten, flatten_repeats
from survnet.lab.report.pages.chapter import section_module
from survnet.lab.report.pages.render import write_report
from survnet.lab.report.section import StudyRuns
from survnet.lab.runner.config import Common
from survnet.lab.runner.jobs.machine import describe_machine
from survnet.lab.runner.plan.table import StudyPlan, TargetPlan
from survnet.lab.runner.records.model import NESTED
from survnet.lab.runner.records.schema import SCHEMA
from survnet.lab.runner.registry import MODULES
from tests.support.miniature import ROOT

CONFIG = yaml.safe_load((ROOT / "config.yaml").read_text("utf-8"))
TIME_LIMIT = 60.0
# Before and after any test of a claim was stated.
EARLIER, LATER = "2000-01-01T00:00:00+00:00", "2999-01-01T00:00:00+00:00"
SHOW_ALL = templates().from_string("{{ show_all() }}")  # the template of a made-up section
SOLUTION = {
    "edges": [[1, 2], [2, 3], [1, 3]],
    "hubs": [1, 2, 3],
    "access": [[4, 1]],
    "branch_vertices": [],
}
# What a study's runs are on, unless a run says otherwise.
USUAL = {
    "star": {"problem": "star", "family": "tsplib", "instance": "st70", "parameters": {"alpha": 9}},
    "augment": {"problem": "augment", "family": "random", "scenario": "A1"},
    "snd": {"problem": "2ncon", "family": "grid", "scenario": "G100"},
    "gmbv": {
        "problem": "gmbv",
        "family": "clustered",
        "scenario": "k30-n90-d1",
        "arguments": {"clusters": 30, "nodes": 90, "density": 1},
    },
    "2ecmbv": {
        "problem": "2ecmbv",
        "family": "disjoint",
        "scenario": "disjoint-15-12-by5",
        "arguments": {"clique": 15, "added": 12, "triples": 2},
    },
    "rings": {
        "problem": "rings",
        "family": "random",
        "parameters": {"max_ring": 300},
        "arguments": {"nodes": 10},
    },
}


def run(label, objective, bound=None, **fields):
    """Optimal, or feasible if `bound` is lower, or an error if `objective` is None.

    `fields` are any other columns of runs.parquet, with dicts for the JSON ones.
    """
    if objective is None:
        return {"label": label, "status": "error", "error": "killed by <SIGSEGV>"} | fields
    bound = objective if bound is None else bound
    return {
        "label": label,
        "status": "optimal" if bound == objective else "feasible",
        "objective": objective,
        "bound": bound,
        "gap": 1 - bound / objective if objective else 0,
        "seconds": 1.0 if bound == objective else TIME_LIMIT,
        "solution": SOLUTION,
    } | fields


def stored(study, *runs):
    """The runs as runs.parquet holds them."""
    usual = {"study": study, "instance": "a", "replicate": 0, "parameters": {}, "engine": "scip"}
    usual |= {"time_limit": TIME_LIMIT, "versions": {}, "machine": describe_machine()}
    usual |= {"finished": LATER}
    rows = [usual | USUAL[study] | each for each in runs]
    for row in rows:
        row.setdefault("scenario", row["instance"])
        row["timeline"] = [
            [None if value is None else float(value) for value in entry]
            for entry in row.get("timeline", [])
        ]
        row.update({key: json.dumps(row[key]) for key in NESTED if row.get(key) is not None})
    return pl.DataFrame(rows, schema=SCHEMA)


def frame(study, *runs):
    return flatten(stored(study, *runs))


def section_of(study, *runs):
    """Its figures are drawn but not saved, which is the slow part."""
    build = section_module(study).build
    with _any_graph(), patch.object(Figure, "of", lambda _, caption: Figure(caption, b"", b"")):
        return build(StudyRuns(_plan(study), flatten_repeats(stored(study, *runs))))


def page_of(study, folder, *runs, missing=None, **options):
    """The front page and the study's page, as one text. `options` go to `write_report`."""
    common = {key: value for key, value in CONFIG.items() if key not in MODULES}
    plan = TargetPlan(target=study, common=Common(**common), studies=[_plan(study, missing)])
    with _any_graph():
        write_report(plan, stored(study, *runs), folder, **options)
    pages = folder / "index.html", folder / "studies" / f"{study}.html"
    return "".join(page.read_text("utf-8") for page in pages)


def texts(table):
    return [[cell.text for cell in row] for row in table.rows]


def column(table, group, heading):
    """The texts under a heading. `group` is the heading above it, or ""."""
    place = [(each.group, each.heading) for each in table.columns].index((group, heading))
    return [row[place].text for row in table.rows]


def _plan(study, missing=None):
    return StudyPlan(name=study, grid=CONFIG[study], missing=missing or {})


def _any_graph():
    graph = nx.complete_graph([1, 2, 3, 4])
    nx.set_edge_attributes(graph, False, "existing")
    return patch.object(StudyRuns, "graph", lambda *_: graph)
