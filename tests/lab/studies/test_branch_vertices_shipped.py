"""The sections on GMBV and 2ECMBV on the shipped runs: every statement leads to its runs."""

import re
import shlex
from unittest.mock import patch

import polars as pl
import pytest

from survnet.drawing.figures import Figure
from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.report.pages.chapter import section_module
from survnet.lab.report.section import StudyRuns
from survnet.lab.runner.plan.table import StudyPlan
from tests.support.made_up_runs import CONFIG
from tests.support.miniature import ROOT

THESIS_INSTANCES = {"gmbv": 675, "2ecmbv": 560}


@pytest.fixture(scope="module", params=THESIS_INSTANCES)
def study(request):
    stored = pl.read_parquet(ROOT / "reports/reference/runs.parquet").filter(study=request.param)
    plan = StudyPlan(name=request.param, grid=CONFIG[request.param], missing={})
    return StudyRuns(plan, flatten_repeats(stored))


@pytest.fixture(scope="module")
def section(study):
    module = section_module(study.plan.name)
    with patch.object(module, "designs"), patch.object(Figure, "of"):
        return module.build(study)


def trials_on_runs(section):
    """With those on earlier runs. A test by enumeration has no command, and no runs."""
    trials = [trial for claim in (*section.claims, *section.checks) for trial in claim.trials]
    trials += [trial.earlier for trial in trials if trial.earlier]
    return [trial for trial in trials if trial.ground.deciding_run]


def test_every_test_with_cases_has_runs_and_names_its_counterexamples(study, section):
    names = set(study.repeats["run"])
    for trial in trials_on_runs(section):
        has_no_cases = re.match(r"0 of the \d+ cases", trial.evidence)
        assert has_no_cases or trial.runs, trial.rule
        assert set(trial.runs) <= names
        for case in trial.counterexamples:
            assert re.match(r"k\d+-n|disjoint-|[kn] = |cliques of |replicate ", case.name)
            assert case.runs


def test_every_row_and_finding_links_to_runs(study, section):
    names = set(study.repeats["run"])
    for key, table in section.tables.items():
        assert len(table.runs) == len(table.rows) > 0, key
        assert all(row and set(row) <= names for row in table.runs), key
    assert section.news
    assert all(sentence.runs for sentence in section.news)


def test_the_main_runs_are_the_thesis_instances_and_the_gain_is_credited(study, section):
    assert section.main_runs["task"].n_unique() == THESIS_INSTANCES[study.plan.name]
    (proofs,) = section.new_proofs
    assert f"of {proofs.runs['task'].n_unique()}, in 1 h" in proofs.proven_there
    assert "our rebuild (`paper`) proves" in proofs.credit


def test_a_deciding_run_is_a_command_without_a_remark(study, section):
    for trial in trials_on_runs(section):
        words = shlex.split(trial.ground.deciding_run)
        assert words[:5] == ["snakemake", "--cores", "2", study.plan.name, "--config"]
        assert all(re.match(r"\w+=|--configfile$|workflow/", word) for word in words[5:])
