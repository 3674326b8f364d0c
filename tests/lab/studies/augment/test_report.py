"""The tables, figures and findings on augmentation, from made-up runs and the shipped ones."""

import re
from unittest.mock import patch

import polars as pl
import pytest

from survnet.drawing.figures import Figure
from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.report.section import StudyRuns
from survnet.lab.runner.plan.table import StudyPlan
from survnet.lab.studies.augment import figures
from survnet.lab.studies.augment.figures import gap_curves, times_by_density
from survnet.lab.studies.augment.section import build
from tests.support.made_up_runs import CONFIG, column, frame, run, section_of, texts
from tests.support.miniature import ROOT as REPOSITORY

ROOT = {"root_lp_columns": 40, "root_lp_seconds": 0.25}
SAME_GRAPHS = "Our rebuild, and `best` on the same graphs"


def derived(label, instance, objective=100, bound=None, **fields):
    usual = {"family": "tsplib", "instance": instance, "scenario": instance, "counts": ROOT}
    return run(label, objective, bound, **usual | {"preprocess_seconds": 0.5} | fields)


def drawn(label, count=20, objective=100, **fields):
    return [run(label, objective, instance=f"A1-{k}", **fields) for k in range(count)]


@pytest.fixture(scope="module")
def shipped():
    stored = pl.read_parquet(REPOSITORY / "reports/reference/runs.parquet").filter(study="augment")
    study = StudyRuns(StudyPlan(name="augment", grid=CONFIG["augment"]), flatten_repeats(stored))
    with (
        patch.object(figures, "design", return_value=None),
        patch.object(Figure, "of", lambda _, caption: Figure(caption, b"", b"")),
    ):
        return build(study)


def test_every_shipped_test_row_and_finding_leads_to_its_runs(shipped):
    stated = [test for claim in [*shipped.claims, *shipped.checks] for test in claim.tests]
    for test in stated + [test.earlier for test in stated if test.earlier]:
        assert test.runs or test.evidence.startswith("0 of the"), test.rule
        for case in [*test.counterexamples, *test.witnesses]:
            assert case.runs
            assert re.match(r"[A-R]\d-\d|[a-z]+\d{3}", case.name)
    for table in shipped.tables.values():
        assert len(table.runs) == len(table.rows)
        assert all(table.runs)
    assert shipped.findings
    assert all(sentence.runs for sentence in shipped.findings)


def test_the_shipped_main_runs_are_the_papers_instances_one_for_one(shipped):
    assert shipped.main_runs["task"].n_unique() == 871
    assert [each.runs["task"].n_unique() for each in shipped.new_proofs] == [17]


def test_no_runs_decide_nothing_and_every_exhibit_has_a_counterpart():
    section = section_of("augment")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert section.findings == section.new_proofs == []
    assert len(section.exhibits) == 5
    for exhibit in section.exhibits:
        assert set(exhibit.ours) <= {*section.tables, *section.figures}


def test_the_main_runs_have_no_graph_that_the_paper_lacks():
    section = section_of(
        "augment",
        run("best", 1, instance="A1-1"),
        run("best", 1, instance="A1-31", replicate=30),
        derived("best", "pr226-sp"),
        derived("best", "pr226-sp-tree2", scenario="pr226-sp", replicate=1),
        derived("best", "pr226-25"),
    )
    assert section.main_runs["instance"].to_list() == ["A1-1", "pr226-sp"]


def test_new_proofs_credit_the_engine_only_if_our_rebuild_has_them_too():
    def new_proofs(instance, *runs):
        return section_of("augment", derived("best", instance), *runs).new_proofs

    stopped = derived("paper-no-engine-cuts", "pa561", bound=90)
    (shared,) = new_proofs("pa561", derived("paper", "pa561"), stopped)
    (own,) = new_proofs("pa561", derived("paper", "pa561", bound=90), stopped)
    assert "the gain is the engine's" in shared.attribution
    assert (
        "Within 60 s, `paper` proves 1 of 1 with the engine's general cuts, and 0"
        in shared.attribution
    )
    assert "engine" not in own.attribution
    assert new_proofs("d2103-2") == []


def test_table_1_compares_methods_on_the_graphs_that_all_ran_on():
    table = section_of(
        "augment",
        *drawn("best", 1, seconds=0.25),
        run("best", 200, instance="A1-9", seconds=9),
        *drawn("paper-bc", 1),
        *drawn("memetic", 1, bound=0),
    ).tables["table1"]
    assert column(table, "Our optima", "Graphs") == ["2"]
    assert column(table, "Our optima", "Mean") == ["150.00"]
    assert column(table, SAME_GRAPHS, "Graphs") == ["1"]
    assert column(table, SAME_GRAPHS, "`best` (s)") == ["0.250"]


def test_table_1_counts_all_methods_at_the_shortest_limit():
    runs = *drawn("best", 1, seconds=200, time_limit=300), *drawn("paper-bc", 1)
    table = section_of("augment", *runs).tables["table1"]
    assert column(table, SAME_GRAPHS, "`best` (s)") == ["60.000"]


def test_figure_2_has_the_same_graphs_in_both_curves():
    runs = frame(
        "augment",
        *(derived("paper-bc", name) for name in ("pr226-20", "pr226-30", "pr226-40")),
        derived("paper-no-heuristic", "pr226-20"),
        derived("paper-no-heuristic", "pr226-30", bound=90),
    )
    assert times_by_density(runs)["x"].to_list() == ["20", "20"]


def test_table_1_and_the_lp_bounds():
    tables = section_of(
        "augment",
        *drawn("best", 2, seconds=0.25),
        *drawn("paper-bc", 2, seconds=0.5, nodes=3),
        *drawn("memetic", 2, 103, bound=0, seconds=2, exact=False),
        *drawn("ucut-lp", 2, counts={"lp_bound": 99}),
        *drawn("dcut-lp", 2, counts={"lp_bound": 99.5}),
    ).tables
    assert " ".join(texts(tables["table1"])[0][-8:]) == "2 100.00 2 3.00 2.00 0.50 3.00 0.250"
    assert texts(tables["lp-bounds"]) == [["A1", "2", "99.000", "99.500", "0.500"]]


def test_table_2_and_pricing_leave_out_the_preprocessing():
    sizes = {"sizes_before": {"candidates": 1000}, "sizes_after": {"candidates": 400}}
    section = section_of(
        "augment",
        derived("paper-bc", "pr226", seconds=4.5, nodes=7, counts=ROOT | {"root_lp_columns": 400}),
        derived("paper-no-heuristic", "pr226", seconds=3.5, nodes=6),
        derived("paper", "pr226", seconds=2.5, nodes=5, timeline=[[1.5, 90, 100]], **sizes),
        derived("paper-strong", "pr226", seconds=8.5, nodes=1, timeline=[[7.5, 90, 100]]),
        derived("paper-bc-no-engine-cuts", "pr226", nodes=70),
        derived("paper-no-engine-cuts", "pr226", nodes=50),
        derived("best", "pr226", seconds=0.75),
    )
    rows = {key: " ".join(texts(table)[0]) for key, table in section.tables.items() if table.rows}
    assert rows["table2"] == "pr226 22,824 2.6 6.5 5.2 14.0 100 0.50 4.00 2.00 8.00 0.25"
    assert rows["table2-trees"] == "pr226 5 3 5 7 5 1 70 50 1.00 7.00"
    assert rows["pricing"] == "pr226 400 400 0.25 7 4.00 40 0.25 6 3.00"
    assert "leaves 40% of the candidates, and pricing takes 4%" in section.findings[0]


def test_table_3_divides_by_the_lower_bound():
    section = section_of(
        "augment",
        derived("paper-no-heuristic", "pa561", 120, 100),
        derived("paper", "pa561", 110, 100, counts={"memetic_objective": 130}),
        derived("paper-strong", "pa561", 105, 100, counts={"memetic_objective": 106}),
        derived("best", "pa561", 104),
        derived("paper-no-engine-cuts", "pa561", 115, 100, counts={"memetic_objective": 130}),
    )
    (gaps,) = texts(section.tables["table3"])
    (times,) = texts(section.tables["table3-times"])
    assert " ".join(gaps) == "pa561 878 786 13.5 3.4 1.7 130 106 20.0 10.0 5.0 104"
    assert times[:4] == ["pa561", "1,754", "1,690", "843"]
    assert times[-4:] == ["60.00", "60.00", "60.00", "1.00"]
    assert column(section.tables["table3-no-engine-cuts"], "Our rebuild's gap (%)", "BCP") == [
        "15.0"
    ]
    assert "22.6% more than the strong one in our rebuild, against 11.7%" in section.findings[0]


def test_tie_breaks_and_networkx():
    section = section_of(
        "augment",
        derived("best", "pr226-sp", 100),
        derived("best", "pr226-sp-tree2", 105, scenario="pr226-sp", replicate=1),
        derived("networkx", "pr226-sp", 120, 0, counts={"edge_augmentation_cost": 120}),
    )
    assert texts(section.tables["tie-breaks"]) == [["pr226-sp", "2", "100", "105", "22,824"]]
    assert column(section.tables["networkx"], "`networkx`", "Cost") == ["120"]
    assert "by up to 5.0% (2 trees of pr226-sp)" in section.findings[0]


def test_figure_3_shows_the_gap_until_the_run_ends():
    timeline = [[1, 0, 130], [3, 50, 130], [4, 100, 110], [5, 100, 105]]
    start = {"preprocess_seconds": 0.5, "counts": {"memetic_seconds": 1.5}}
    runs = frame(
        "augment", run("paper", 104, timeline=timeline, seconds=9, **start), run("best", 104)
    )
    assert gap_curves(runs).rows() == [("p = 0.5", 2, 10), ("p = 0.5", 3, 5), ("p = 0.5", 7, 0)]
