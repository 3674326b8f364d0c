"""The Steiner study's tables, claims and news, on made-up runs whose answer is known."""

from unittest.mock import patch

import pytest

from survnet.lab.studies.snd import claims, figures, news, tables
from survnet.lab.studies.snd.grid import HIERARCHY, WITNESSES
from tests.lab.report.made_up import column, frame, run, section_of, texts

PROBLEMS = ("2ncon", "2rsn", "2rpcsn")
UNDIRECTED = ["ucut", "uflow", "ucut-no-engine-cuts"]
P100 = {"family": "pcstp-plus", "scenario": "P100"}
K100 = {"family": "pcstp-plus", "scenario": "K100"}


def lp(model, bound, seconds=1.0, **fields):
    """A run of an LP alone. Without a bound, the limit has stopped it."""
    counts = {} if bound is None else {"lp_bound": bound}
    own = {"status": "unknown", "exact": False, "counts": counts, "seconds": seconds}
    return {"label": f"{model}-lp"} | own | fields


def infeasible(label, **fields):
    return {"label": label, "status": "infeasible", "seconds": 0.01} | fields


def on_many(*runs, count=10):
    return [
        each | {"instance": f"{each.get('scenario')}-{k}"} for k in range(count) for each in runs
    ]


def verdict(key, *runs):
    runs = frame("snd", *runs)
    judged = claims.judge(runs, runs.filter(family="hierarchy"))
    return next(claim.verdict for claim in judged if claim.key == key)


def test_without_runs_every_claim_is_undecided_and_every_exhibit_has_its_key():
    section = section_of("snd")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert section.news == []
    keys = {key for exhibit in section.exhibits for key in exhibit.ours}
    assert keys <= {*section.tables, *section.figures}


def test_table_1_marks_infeasible_instances_and_keeps_them_out_of_the_means():
    runs = [infeasible(label, **K100) for label in ("paper", "dflow")]
    runs += [run("paper", 9, seconds=2.0, instance="b", **K100)]
    runs += [run("dflow", 9, bound=5, instance="b", **K100)]
    assert texts(tables.table_1(frame("snd", *runs))) == [
        ["K100", "2ncon", "1", "0.70", "19.90", "1/1", "2.00", "0/1", "60.00", "–", "–"]
    ]
    alone = tables.table_1(frame("snd", infeasible("paper", **K100)))
    assert texts(alone)[0][2:7] == ["1", "0.70", "19.90", "–", "–"]


def test_table_2_has_means_and_medians_of_the_larger_groups():
    runs = [run("paper", 9, seconds=s, instance=str(s), scenario="G2500") for s in (1.0, 2.0)]
    runs += [run("paper", 9, bound=8, scenario="G2500"), run("paper", 9, instance="small")]
    assert texts(tables.table_2(frame("snd", *runs))) == [
        ["G2500", "2ncon", "0", "334", "219", "2/3", "21.00", "2.00", "–", "–", "–"]
    ]


def test_the_root_gap_is_the_lps_own_and_not_the_engines():
    runs = run("paper", 200, root_bound=200, nodes=3, **P100), lp("dcut", 199, 0.25, **P100)
    stopped = run("paper", 9, bound=8, nodes=99, instance="b", **P100)
    assert texts(tables.table_3(frame("snd", *runs, stopped))) == [
        ["P100", "0.18", "100.0", "17.8", "1/1", "0.25", "0.50", "1/2", "1.00", "100.0", "3.0"]
    ]


def test_an_lp_that_has_its_bound_is_no_time_out():
    runs = frame("snd", run("best", 100), lp("ucut", 80, 0.02), lp("dflow", None, 60.0))
    table = tables.relaxations(runs)
    assert texts(table)[0][5:] == ["0/1", "60.00", "–", "1/1", "0.02", "20.00"]
    assert [cell.mark for cell in table.rows[0]][6::3] == ["unproven", None]


def test_figure_6_shows_a_model_that_the_limit_stopped():
    task = {"problem": "2rpcsn", "sizes_before": {"nodes": 100}}
    runs = run("ucut", 9, seconds=2.0, **task), run("ucut", 9, bound=1, instance="b", **task)
    times, proofs = figures.model_charts(frame("snd", *runs))
    assert times.points.rows() == [("ucut", 100, 31.0)]
    assert proofs.points.rows() == [("ucut", 100, 50.0)]
    assert column(tables.models(frame("snd", *runs)), "ucut", "Mean (s)") == ["31.00"]


def test_figure_5_has_no_point_for_an_infeasible_instance():
    runs = frame("snd", infeasible("paper", **K100), lp("dcut", 5, 0.5, instance="b", **K100))
    with patch.object(figures, "chart_figure", lambda charts, _: charts):
        (chart,) = figures.figure_5(runs, runs)
    assert chart.points.rows() == [("dcut-lp", "b", 0.5)]


def test_an_ablation_is_set_beside_paper_on_the_same_instances():
    runs = run("paper", 9), run("paper-no-min-cardinality", 9, seconds=4.0)
    table = tables.ablations(frame("snd", *runs, run("paper", 9, instance="b", seconds=7.0)))
    assert texts(table) == [["G100", "2ncon", "1/1", "1.00", "–", "–", "1/1", "4.00"]]


def test_the_spanning_table():
    runs = frame("snd", run("best", 9, seconds=0.5), run("paper", 9))
    assert texts(tables.spanning(runs)) == [["a", "9", "0.50", "1.00"]]


@pytest.mark.parametrize(
    ("key", "fast", "slow", "fields"),
    [
        ("dcut-beats-dflow", ["paper"], ["dflow"], {}),
        ("many-customers", ["paper"], ["dflow"], P100),
        ("faster-lp", ["dcut-lp"], ["dflow-lp"], P100),
        ("directed-beats-undirected", ["paper", "dcut"], UNDIRECTED, {}),
        ("flow-preservation", ["paper"], ["paper-no-flow-preservation"], {}),
        ("min-cardinality", ["paper"], ["paper-no-min-cardinality"], {"scenario": "G400"}),
    ],
)
def test_claims_of_speed(key, fast, slow, fields):
    def runs(fast_seconds, slow_seconds, **place):
        times = dict.fromkeys(fast, fast_seconds) | dict.fromkeys(slow, slow_seconds)
        tasks = [fields | place | {"problem": problem} for problem in PROBLEMS]
        each = [run(label, 9, seconds=times[label], **task) for label in times for task in tasks]
        return on_many(*each, count=5)

    assert verdict(key, *runs(1.0, 20.0)) == "holds"
    assert verdict(key, *runs(20.0, 1.0)) == "does not hold"
    assert verdict(key, *runs(20.0, 1.0, scenario="G49")) == "undecided"


@pytest.mark.parametrize(("bound", "expected"), [(1000, "holds"), (900, "does not hold")])
def test_claims_of_strength(bound, expected):
    runs = []
    for group in ({}, P100, {"family": "streets", "scenario": "ClgS"}):
        models = [lp("dcut", bound), lp("dflow", 1000), lp("ucut", 950)]
        runs += on_many(*(each | group for each in [run("best", 1000), *models]))
    for key in ("small-gap", "tight-lp", "equally-strong", "stronger-than-undirected"):
        assert verdict(key, *runs) == expected, key


def test_only_the_papers_own_two_hours_can_refute_its_reach():
    def runs(bound, time_limit):
        groups = [{"scenario": "G3600"}, {"scenario": "G4900"}]
        groups += [{"family": "tsplib-plus", "problem": "2rpcsn", "sizes_before": {"nodes": 783}}]
        return on_many(*(run("paper", 9, bound, time_limit=time_limit, **each) for each in groups))

    assert verdict("largest-instances", *runs(9, 60.0)) == "holds"
    assert verdict("largest-instances", *runs(8, 60.0)) == "undecided"
    assert verdict("largest-instances", *runs(8, 7200.0)) == "does not hold"


@pytest.mark.parametrize(("seconds", "expected"), [(2.0, "holds"), (9.0, "does not hold")])
def test_the_claim_of_similar_times(seconds, expected):
    runs = run("paper", 9), run("paper", 9, problem="2rsn")
    slowest = run("paper", 9, problem="2rpcsn", seconds=seconds)
    assert verdict("similar-problems", *on_many(*runs, slowest)) == expected


def test_the_hierarchy():
    def runs(*bounds):
        models = zip(HIERARCHY, bounds, strict=True)
        lps = [lp(model, bound, family="hierarchy") for model, bound in models]
        return on_many(*lps, count=len(WITNESSES))

    rising = runs(1, 1, 2, 3, 4, 4, 5)
    assert verdict("hierarchy", *rising) == "holds"
    assert verdict("hierarchy", *runs(2, 2, 1, 3, 4, 4, 4)) == "does not hold"
    row = tables.hierarchy(frame("snd", *rising)).rows[0]
    assert [cell.text for cell in row if cell.mark] == ["2.000", "3.000", "4.000", "5.000"]


def test_the_news_is_computed():
    size = {"sizes_before": {"nodes": 100}}
    runs = run("best", 110, seconds=0.5, **size), run("paper", 110, seconds=2.0)
    runs += lp("dcut", 110), lp("ucut", 99), run("best", 100, problem="2econ")
    speed, gap, largest, price = news.findings(frame("snd", *on_many(*runs, count=5)))
    assert "4.0× (4.0× to 4.0×)" in speed
    assert "from 10.0% to 0.00%, on 5 instances" in gap
    assert "100 nodes, and take up to 0.5 s" in largest
    assert "10.00% more" in price


def test_lps_that_the_limit_stopped_keep_tightness_open():
    tight = run("best", 100), lp("dcut", 100)
    streets = {"family": "streets", "scenario": "ClgS"}
    solved = on_many(*tight, *(each | streets for each in tight))
    stopped = run("best", 100, scenario="G900"), lp("dcut", None, 60.0, scenario="G900")
    assert verdict("tight-lp", *solved) == "holds"
    assert verdict("tight-lp", *solved, *on_many(*stopped, count=2)) == "undecided"


@pytest.mark.parametrize("lacking", [0, 1])
def test_a_gap_at_the_threshold_asks_for_runs_until_table_3_is_whole(lacking):
    count = claims.TABLE_3_INSTANCES - lacking
    runs = frame("snd", *on_many(run("best", 200, **P100), lp("dcut", 199, **P100), count=count))
    (claim,) = (each for each in claims.judge(runs, runs.clear()) if each.key == "small-gap")
    assert (len(claim.deciding_runs), len(claim.impasses)) == (lacking, 1 - lacking)
