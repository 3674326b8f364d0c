"""Each study's section on made-up runs whose answer is known."""

import pytest

from survnet.drawing.figures import Figure
from survnet.lab.report.comparison.methods import comparison_figures, comparison_tables
from survnet.lab.runner.registry import MODULES
from tests.support.made_up_runs import column, frame, page_of, run, section_of


@pytest.mark.parametrize("study", MODULES)
def test_a_study_renders_with_only_errors_or_only_own_files(study, tmp_path, monkeypatch):
    monkeypatch.setattr(Figure, "of", lambda _, caption: Figure(caption, b"", b""))  # slow to save
    errors = [run(label, None) for label in ("best", "paper")]
    assert "2 with an error" in page_of(study, tmp_path, *errors)
    own = run("best", None, family="own", arguments={})
    assert "Your own instances" in page_of(study, tmp_path, own)


@pytest.mark.parametrize("study", MODULES)
def test_a_study_without_runs_decides_nothing(study, tmp_path):
    assert "This study has no finished runs" in page_of(study, tmp_path)
    assert {claim.verdict for claim in section_of(study).claims} == {"undecided"}


@pytest.mark.parametrize("study", MODULES)
def test_each_exhibit_has_a_counterpart_that_exists_or_a_reason(study):
    section, runs = section_of(study), frame(study)
    keys = {
        *section.tables,
        *section.figures,
        *comparison_tables(runs, section),
        *comparison_figures(runs),
    }
    assert section.exhibits
    assert {key for exhibit in section.exhibits for key in exhibit.ours} - keys == set()
    assert [each.number for each in section.exhibits if not (each.ours or each.remark)] == []


def test_a_scenario_mean_counts_each_instance_once():
    runs = run("best", 2), run("paper", 3, bound=1), run("best", 4, instance="b")
    table = section_of("gmbv", *runs).tables["table4.2"]
    assert column(table, "Published", "Opt") == ["4.2"]
    assert column(table, "All our graphs", "Opt") == ["3.0"]
    assert column(table, "Our rebuild (`paper`)", "Proven") == ["0/1"]
    assert column(table, "Our rebuild (`paper`)", "Time (s)") == ["60.00"]


def test_the_rings_root_gap_is_against_any_methods_solution():
    runs = run("paper", 150, bound=105, counts={"cut_bound": 100}), run("best", 110)
    table = section_of("rings", *runs).tables["table5"]
    assert column(table, "Our rebuild (`paper`)", "Root gap (%)") == ["10.0"]


def test_the_memetic_gap_needs_a_proven_optimum():
    proven = run("best", 100), run("memetic", 103, bound=0)
    unproven = run("memetic", 500, bound=0, instance="b")
    table = section_of("augment", *proven, unproven).tables["table1"]
    assert column(table, "Our rebuild, and `best` on the same graphs", "MA gap (%)") == ["3.00"]
