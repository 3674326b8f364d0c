"""On the shipped runs, each statement about stars and rings leads to its runs."""

import re
from unittest.mock import patch

import networkx as nx
import polars as pl
import pytest

from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.report.pages.chapter import IS_EXTRA, section_module
from survnet.lab.report.section import StudyRuns
from tests.support.miniature import ROOT

READABLE = re.compile(r"[a-z][\w-]+(, (α|K) = \d+)?|\d+ nodes, K = \d+")


@pytest.fixture(scope="module", params=["star", "rings"])
def shipped(request):
    """The study's section, in which nothing is drawn, and the names of its runs."""
    stored = pl.read_parquet(ROOT / "reports/reference/runs.parquet").filter(study=request.param)
    runs = flatten_repeats(stored).filter(~IS_EXTRA)
    with (
        patch.object(StudyRuns, "graph", lambda *_: nx.path_graph(1)),
        patch(f"survnet.lab.studies.{request.param}.figures.picture"),
        patch("survnet.lab.studies.rings.figures.chart_figure"),
    ):
        return section_module(request.param).build(StudyRuns(None, runs)), set(runs["run"])


def test_each_test_with_cases_links_to_runs_and_names_its_cases(shipped):
    section, names = shipped
    trials = [trial for claim in [*section.claims, *section.checks] for trial in claim.trials]
    for trial in trials + [trial.earlier for trial in trials if trial.earlier]:
        assert trial.runs or trial.evidence.startswith("0 of the ")
        assert set(trial.runs) <= names
        for case in [*trial.counterexamples, *trial.witnesses]:
            assert READABLE.fullmatch(case.name)
            assert case.runs


def test_each_row_and_finding_links_to_runs(shipped):
    section, names = shipped
    for table in section.tables.values():
        assert len(table.runs) == len(table.rows)
        assert all(row and set(row) <= names for row in table.runs)
    assert section.news
    assert all(each.runs and set(each.runs) <= names for each in section.news)
