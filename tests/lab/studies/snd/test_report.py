"""The Steiner study's tables, figures and findings, on made-up runs whose answer is known."""

from unittest.mock import patch

import pytest

from survnet.lab.studies.snd import figures, findings, tables
from tests.lab.studies.snd.runs import K100, P100, infeasible, lp, on_many
from tests.support.made_up_runs import EARLIER, column, frame, page_of, run, section_of, texts

REBUILD = "Our rebuild (`paper`)"


def test_without_runs_every_claim_is_undecided_and_every_exhibit_has_its_key():
    section = section_of("snd")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert section.findings == []
    keys = {key for exhibit in section.exhibits for key in exhibit.ours}
    assert keys <= {*section.tables, *section.figures}


def test_figure_6_shows_a_model_that_the_limit_stopped():
    task = {"problem": "2rpcsn", "sizes_before": {"nodes": 100}}
    runs = run("ucut", 9, seconds=2.0, **task), run("ucut", 9, bound=1, instance="b", **task)
    times, proofs = figures.model_charts(frame("snd", *runs))
    assert times.points.rows() == [("ucut", 100, 31.0)]
    assert proofs.points.rows() == [("ucut", 100, 50.0)]
    assert column(tables.models(frame("snd", *runs)), "`ucut`", "Mean (s)") == ["31.00"]


def test_the_spanning_table():
    runs = frame("snd", run("best", 9, seconds=0.5), run("paper", 9))
    assert texts(tables.spanning(runs)) == [["a", "9", "0.50", "1.00"]]


def charts_of(figure, *runs):
    with patch.object(figures, "chart_figure", lambda charts, _: charts):
        return figure(frame("snd", *runs), frame("snd"))


def test_table_1_marks_infeasible_instances_and_keeps_them_out_of_the_means():
    runs = [infeasible(label, **K100) for label in ("paper", "dflow")]
    runs += [run("paper", 9, seconds=2.0, instance="b", **K100)]
    runs += [run("dflow", 9, bound=5, instance="b", **K100)]
    (row,) = texts(tables.table_1(frame("snd", *runs)))
    assert row[:7] == ["K100", "2ncon", "–", "0.70", "19.90", "1", "60"]
    assert row[7:] == ["1/1", "2.00", "0/1", "60.00", "–", "–"]


def test_table_2_has_means_and_medians_of_the_larger_groups():
    runs = [run("paper", 9, seconds=s, instance=str(s), scenario="G4900") for s in (1.0, 2.0)]
    runs += [run("paper", 9, bound=8, scenario="G4900"), run("paper", 9, instance="small")]
    (row,) = texts(tables.table_2(frame("snd", *runs)))
    assert row[:10] == [
        "G4900",
        "2ncon",
        "29/30",
        "3,216",
        "2,763",
        "0",
        "60",
        "2/3",
        "21.00",
        "2.00",
    ]


@pytest.mark.parametrize(("table", "group"), [(tables.table_1, "G100"), (tables.table_2, "G2500")])
def test_neighbouring_times_are_on_the_same_instances_and_under_one_limit(table, group):
    long = {"scenario": group, "time_limit": 300.0}
    runs = [run("best", 9, seconds=100.0, **long), run("best", 9, instance="b", **long)]
    runs = frame("snd", *runs, run("paper", 9, scenario=group))
    assert column(table(runs), "`best`", "Proven") == ["0/1"]
    assert column(table(runs), "`best`", "Mean (s)") == ["60.00"]
    assert column(table(runs), "Our runs", "Limit (s)") == ["60"]
    assert column(table(runs), REBUILD, "Proven") == ["1/1"]
    assert texts(tables.best_alone(runs))[0][3:6] == ["300", "2/2", "50.50"]


def test_the_root_gap_is_the_lps_own_and_stands_apart_from_the_branching():
    runs = run("paper", 200, root_bound=200, nodes=3, **P100), lp("dcut", 199, 0.25, **P100)
    runs = frame("snd", *runs, run("paper", 9, bound=8, nodes=99, instance="b", **P100))
    assert texts(tables.table_3(runs)) == [["P100", "–", "0.18", "60", "1/1", "0.25", "0.50"]]
    assert texts(tables.branching(runs)) == [
        ["P100", "–", "100.0", "17.8", "60", "1/2", "1.00", "100.0", "3.0"]
    ]


def test_neighbouring_gaps_are_on_the_instances_on_which_all_lps_are_solved():
    runs = [run("best", 100, instance=name) for name in "abc"]
    runs += [lp("ucut", 80), lp("dflow", 99), lp("ucut", 10, instance="c")]
    runs += [lp("ucut", 50, instance="b"), lp("dflow", None, 60.0, instance="b")]
    table = tables.relaxations(frame("snd", *runs))
    assert column(table, "", "Gaps") == ["1"]
    assert texts(table)[0][7:] == ["1/2", "30.50", "1.00", "2/2", "1.00", "20.00"]
    assert [cell.mark for cell in table.rows[0]][8::3] == ["unproven", None]


@pytest.mark.parametrize(
    ("table", "rival"), [(tables.ablations, "paper-no-min-cardinality"), (tables.models, "ucut")]
)
def test_a_rival_is_set_beside_paper_on_the_same_instances(table, rival):
    runs = run("paper", 9), run(rival, 9), run("paper", 9, instance="b", seconds=7.0)
    found = table(frame("snd", *(each | {"problem": "2rpcsn"} for each in runs)))
    assert column(found, "`paper`", "Mean (s)") == ["1.00"]


def test_figure_5_tells_a_stopped_run_from_one_that_never_happened():
    runs = [infeasible("paper", instance="c"), lp("dcut", 5, 0.5), run("paper", 9, bound=8)]
    (chart,) = charts_of(figures.figure_5, *runs, lp("dcut", 5, instance="only the LP"))
    assert chart.points.drop_nulls().rows() == [("dcut-lp", "a", 0.5), (figures.STOPPED, "a", 60.0)]
    assert set(chart.points["x"]) == {"a"}


def test_figure_4_has_both_methods_under_one_limit():
    runs = run("paper", 9), run("best", 9, seconds=99.0, time_limit=300.0)
    _, best = charts_of(figures.figure_4, *runs, run("best", 9, instance="b"))
    assert best.points.drop_nulls().rows() == [(figures.STOPPED, "a", 60.0)]


def test_figure_6_has_one_limit_and_no_time_where_nothing_is_proven():
    task = {"problem": "2rpcsn", "sizes_before": {"nodes": 100}}
    runs = run("paper", 9, **task), run("best", 9, seconds=99.0, time_limit=300.0, **task)
    times, proofs = figures.model_charts(frame("snd", *runs))
    assert times.points.rows() == [("paper", 100, 1.0), ("best", 100, None)]
    assert proofs.points["y"].to_list() == [100, 0]


def test_the_findings_is_computed_and_links_to_its_runs():
    runs = run("best", 110, time_limit=300.0), run("paper", 110, bound=9)
    runs += lp("dcut", 110), lp("ucut", 99), run("best", 100, problem="2econ")
    runs = frame("snd", *on_many(*runs, count=5))
    gap, proofs, price = findings.findings(runs, runs.filter(problem="2ncon"))
    assert "from 10.0% to 0.00%, on the 5 grids" in gap
    assert "`best` proves 5 within 60 s, and our rebuild `paper` proves 0." in proofs
    assert "10.00% more" in price
    assert [len(each.runs) for each in (gap, proofs, price)] == [15, 10, 10]


def test_the_main_runs_are_on_the_papers_groups_and_problems_alone():
    others = [{"problem": "2econ"}, {"scenario": "G49", "instance": "b"}]
    others += [{"family": "tsplib-plus", "scenario": "d198+", "instance": "d198+"}]
    section = section_of("snd", run("paper", 9), *(run("paper", 9, **each) for each in others))
    assert section.main_runs["task"].to_list() == ["a, 2ncon"]
    assert section.proven_there == "all but 21, in 2 h"


def test_proofs_are_new_only_beyond_the_papers_count():
    def found(count, *labels):
        runs = on_many(*(run(label, 9, scenario="G4900") for label in labels), count=count)
        return findings.new_proofs(frame("snd", *runs))

    assert found(78, "best") == []
    (alone,), (both,) = found(79, "best"), found(79, "best", "paper")
    assert alone.proven_there == "78 of 90, in 2 h"
    assert "did not run" in alone.attribution
    assert "also proves more" in both.attribution


def test_the_fault_is_named_only_beside_runs_that_had_it(tmp_path):
    page_of("snd", tmp_path, run("paper", 9, finished=EARLIER))
    for file in ("studies/snd.html", "tables/snd-table1.html", "tables/snd-table1.tex"):
        assert "nested cuts" in (tmp_path / file).read_text("utf-8")
    runs = run("paper", 9), run("dflow", 9, finished=EARLIER)
    assert "nested cuts" not in page_of("snd", tmp_path, *runs)
