"""The studies' sections on the shipped runs: every statement links to its runs."""

import re
import shlex
from unittest.mock import patch

import networkx as nx
import polars as pl
import pytest

from survnet.drawing.figures import Figure
from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.report.pages.chapter import IS_EXTRA, section_module
from survnet.lab.report.section import StudyRuns
from survnet.lab.runner.plan.table import StudyPlan
from tests.support.made_up_runs import CONFIG
from tests.support.miniature import ROOT

THESIS_INSTANCES = {"gmbv": 675, "2ecmbv": 560}
THESIS_CASE = r"(k\d+-n|disjoint-|[kn] = |cliques of |replicate ).*"
CASE_NAMES = {
    "gmbv": THESIS_CASE,
    "2ecmbv": THESIS_CASE,
    "star": r"[a-z][\w-]+(, α = \d+)?",
    "rings": r"[a-z][\w-]+(, K = \d+)?|\d+ nodes, K = \d+",
}


@pytest.fixture(scope="module", params=CASE_NAMES)
def study(request):
    stored = pl.read_parquet(ROOT / "reports/reference/runs.parquet").filter(study=request.param)
    plan = StudyPlan(name=request.param, grid=CONFIG[request.param], missing={})
    return StudyRuns(plan, flatten_repeats(stored).filter(~IS_EXTRA))


@pytest.fixture(scope="module")
def section(study):
    """Nothing is drawn, since that is slow and needs the instances."""
    with (
        patch.object(StudyRuns, "graph", lambda *_: nx.path_graph(1)),
        patch.object(Figure, "of"),
        patch("survnet.lab.report.laureana_thesis.picture"),
        patch("survnet.lab.studies.star.figures.picture"),
        patch("survnet.lab.studies.rings.figures.picture"),
        patch("survnet.lab.studies.rings.figures.chart_figure"),
    ):
        return section_module(study.plan.name).build(study)


def judged_on_runs(section):
    """With those on earlier runs. A test by enumeration has no command, and no runs."""
    tests = [test for claim in (*section.claims, *section.checks) for test in claim.tests]
    tests += [test.earlier for test in tests if test.earlier]
    return [test for test in tests if test.scope.deciding_run]


def test_every_test_with_cases_has_runs_and_names_its_counterexamples(study, section):
    names = set(study.repeats["run"])
    for test in judged_on_runs(section):
        has_no_cases = re.match(r"0 of the \d+ cases", test.evidence)
        assert has_no_cases or test.runs, test.rule
        assert set(test.runs) <= names
        for case in [*test.counterexamples, *test.witnesses]:
            assert re.fullmatch(CASE_NAMES[study.plan.name], case.name)
            assert case.runs


def test_every_row_and_finding_links_to_runs(study, section):
    names = set(study.repeats["run"])
    for key, table in section.tables.items():
        assert len(table.runs) == len(table.rows), key
        assert table.rows or study.plan.name not in THESIS_INSTANCES, key
        assert all(row and set(row) <= names for row in table.runs), key
    assert section.findings
    assert all(each.runs and set(each.runs) <= names for each in section.findings)


def test_the_main_runs_are_the_thesis_instances_and_the_gain_is_credited(study, section):
    if study.plan.name not in THESIS_INSTANCES:
        return
    assert section.main_runs["task"].n_unique() == THESIS_INSTANCES[study.plan.name]
    (proofs,) = section.new_proofs
    assert f"of {proofs.runs['task'].n_unique()}, in 1 h" in proofs.proven_there
    assert "our rebuild (`paper`) proves" in proofs.attribution


def test_a_deciding_run_is_a_command_without_a_remark(study, section):
    for test in judged_on_runs(section):
        words = shlex.split(test.scope.deciding_run)
        assert re.fullmatch(
            rf"snakemake --cores \d {study.plan.name} --config", " ".join(words[:5])
        )
        assert all(re.match(r"\w+=|--configfile$|workflow/", word) for word in words[5:])
