"""The section on augmentation, from made-up runs whose answer is known."""

import pytest

from survnet.lab.report.published import published_rows
from survnet.lab.studies.augment.claims import judge
from survnet.lab.studies.augment.figures import gap_curves
from survnet.lab.studies.augment.measures import with_measures
from tests.lab.report.made_up import column, frame, run, section_of, texts

DENSITIES = ("-sp", "-20", "-30", "-50", "-60", "-70", "-80", "")
MEDIUM = [points + density for points in ("pr439", "pcb442") for density in DENSITIES]
LARGE = ["pa561-sp", "pa561-20", "d1291-2", "d1291-5", "d1291-10"]
LARGEST = ["d2103-2", "d2103-5", "d2103-10"]
ROOT = {"root_lp_columns": 40, "root_lp_seconds": 0.25}


def derived(label, instance, objective=100, bound=None, **fields):
    usual = {"family": "tsplib", "instance": instance, "scenario": instance, "counts": ROOT}
    return run(label, objective, bound, **usual | {"preprocess_seconds": 0.5} | fields)


def on(instances, label, **fields):
    return [derived(label, instance, **fields) for instance in instances]


def drawn(label, count=20, objective=100, **fields):
    return [run(label, objective, instance=f"A1-{k}", **fields) for k in range(count)]


def verdicts(*runs):
    runs = with_measures(frame("augment", *runs))
    claims = judge(runs.filter(family="random"), runs.filter(family="tsplib"))
    return {claim.key: claim.verdict for claim in claims}


def test_no_runs_decide_nothing_and_every_exhibit_has_a_counterpart():
    section = section_of("augment")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert section.news == []
    assert len(section.exhibits) == 5
    for exhibit in section.exhibits:
        assert set(exhibit.ours) <= {*section.tables, *section.figures}


@pytest.mark.parametrize(("bound", "verdict"), [(100, "holds"), (90, "does not hold")])
def test_claims_on_random_graphs(bound, verdict):
    found = verdicts(
        *drawn("paper-bc", seconds=1 if bound == 100 else 4),
        *drawn("memetic", bound=0, seconds=2, exact=False),
        *drawn("ucut-lp", bound=bound, counts={"lp_bound": bound - 0.5}),
        *drawn("dcut-lp", counts={"lp_bound": 99.5}),
    )
    assert found["equal-bounds"] == found["tight-on-random"] == verdict
    assert found["faster-than-memetic"] == verdict


@pytest.mark.parametrize(
    ("bound", "limit", "verdict"),
    [(100, 60, "holds"), (90, 60, "undecided"), (90, 3600, "does not hold")],
)
def test_only_the_papers_time_refutes_what_it_solved(bound, limit, verdict):
    found = verdicts(*on(["pr439", "pcb442", *LARGEST], "paper", bound=bound, time_limit=limit))
    assert found["complete-graphs"] == found["small-gaps"] == verdict


@pytest.mark.parametrize(("dense_seconds", "verdict"), [(9, "holds"), (1, "does not hold")])
def test_pricing_and_density(dense_seconds, verdict):
    unpriced = [
        derived("paper-bc", name, seconds=3 if name.endswith("sp") else dense_seconds)
        for name in MEDIUM
    ]
    found = verdicts(*unpriced, *on(MEDIUM, "paper-no-heuristic", seconds=3))
    assert found["pricing"] == found["density"] == verdict


def test_pricing_asks_for_runs_until_all_of_table_2_has_ended():
    def pricing(graphs):
        runs = *on(graphs, "paper-bc", seconds=0.6), *on(graphs, "paper-no-heuristic", seconds=0.6)
        (claim,) = (each for each in section_of("augment", *runs).claims if each.key == "pricing")
        return claim.deciding_runs, claim.impasses

    table_2 = list(published_rows("augment-solved", "instance"))
    assert pricing(table_2[1:]) == (["snakemake --cores 2 augment"], [])
    assert pricing(table_2) == ([], ["Both methods end on all 44 graphs of Table 2."])


def test_pricing_is_judged_only_by_its_own_ablation_and_on_two_sets_of_points():
    priced = on(MEDIUM, "paper-no-heuristic", seconds=9)
    assert verdicts(*priced, *on(MEDIUM, "paper-bc", counts={}))["pricing"] == "undecided"
    assert verdicts(*priced, *on(MEDIUM[:8], "paper-bc"))["pricing"] == "undecided"


@pytest.mark.parametrize(
    ("seconds", "nodes", "halved", "smaller"),
    [
        (2, 5, "holds", "holds"),
        (4, 10, "holds in part", "undecided"),
        (9, 20, "does not hold", "does not hold"),
    ],
)
def test_pricing_with_the_heuristic(seconds, nodes, halved, smaller):
    found = verdicts(
        *on(MEDIUM, "paper", seconds=seconds),
        *on(MEDIUM, "paper-bc", seconds=5),
        *on(MEDIUM, "paper-no-engine-cuts", nodes=nodes),
        *on(MEDIUM, "paper-bc-no-engine-cuts", nodes=10),
    )
    assert (found["time-halved"], found["smaller-trees"]) == (halved, smaller)


@pytest.mark.parametrize(("time", "verdict"), [(2, "holds"), (8, "does not hold")])
def test_the_heuristic_is_timed_until_a_good_solution(time, verdict):
    rival = {"seconds": 9, "timeline": [[1, 90, 102], [5, 90, 100]]}
    found = verdicts(
        *on(MEDIUM, "paper", seconds=9, timeline=[[1, 90, 102], [time, 90, 101], [9, 100, 100]]),
        *on(MEDIUM, "paper-no-heuristic", **rival),
        *on(MEDIUM, "paper-p0", **rival),
    )
    assert found["heuristic-early"] == found["threshold"] == verdict


@pytest.mark.parametrize(("seconds", "verdict"), [(9, "holds"), (1, "does not hold")])
def test_a_strong_start_on_medium_graphs(seconds, verdict):
    found = verdicts(*on(MEDIUM, "paper", seconds=3), *on(MEDIUM, "paper-strong", seconds=seconds))
    assert found["strong-start-slows"] == verdict


@pytest.mark.parametrize(
    ("objectives", "fields", "verdict"),
    [
        ((110, 104, 102), {}, "holds"),
        ((110, 104, 102), {"counts": {"memetic_cut_short": 1}}, "undecided"),
        ((102, 104, 110), {}, "undecided"),
        ((102, 104, 110), {"time_limit": 3600}, "does not hold"),
    ],
)
def test_gaps_on_large_graphs(objectives, fields, verdict):
    runs = []
    for label, cost in zip(
        ("paper-no-heuristic", "paper", "paper-strong"), objectives, strict=True
    ):
        runs += on(LARGE, f"{label}-no-engine-cuts", objective=cost, bound=100, **fields)
    found = verdicts(*runs)
    assert found["heuristic-gaps"] == found["strong-start-gaps"] == verdict


def test_table_1_and_the_lp_bounds():
    tables = section_of(
        "augment",
        *drawn("best", 2, seconds=0.25),
        *drawn("paper-bc", 2, seconds=0.5, nodes=3),
        *drawn("memetic", 2, 103, bound=0, seconds=2),
        *drawn("ucut-lp", 2, counts={"lp_bound": 99}),
        *drawn("dcut-lp", 2, counts={"lp_bound": 99.5}),
    ).tables
    assert texts(tables["table1"])[0][-6:] == ["100.00", "3.00", "2.00", "0.50", "3.00", "0.250"]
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
    assert "leaves 40% of the candidates, and pricing takes 4%" in section.news[0]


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
    assert column(section.tables["table3-no-engine-cuts"], "Our gap (%)", "BCP") == ["15.0"]
    assert "proves 0 of 1 graphs" in section.news[1]
    assert "best proves 1 of the 1 tried" in section.news[0]


def test_tie_breaks_and_networkx():
    section = section_of(
        "augment",
        derived("best", "pr226-sp", 100),
        derived("best", "pr226-sp-tree2", 105, scenario="pr226-sp", replicate=1),
        derived("networkx", "pr226-sp", 120, 0, counts={"edge_augmentation_cost": 120}),
    )
    assert texts(section.tables["tie-breaks"]) == [["pr226-sp", "2", "100", "105", "22,824"]]
    assert column(section.tables["networkx"], "networkx", "Cost") == ["120"]
    assert "by up to 5.0% (2 trees of pr226-sp)" in section.news[0]


def test_figure_3_shows_the_gap_until_the_run_ends():
    timeline = [[1, 0, 130], [3, 50, 130], [4, 100, 110], [5, 100, 105]]
    start = {"preprocess_seconds": 0.5, "counts": {"memetic_seconds": 1.5}}
    runs = frame(
        "augment", run("paper", 104, timeline=timeline, seconds=9, **start), run("best", 104)
    )
    assert gap_curves(runs).rows() == [("p = 0.5", 2, 10), ("p = 0.5", 3, 5), ("p = 0.5", 7, 0)]
