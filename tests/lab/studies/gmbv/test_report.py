"""The GMBV section on made-up runs: each table's numbers, and each claim's verdicts."""

from itertools import product

import polars as pl
import pytest

from survnet.lab.report.frames.published import read_published
from survnet.lab.studies.gmbv import difficulty, figures, preprocessing_claims
from survnet.lab.studies.gmbv.claims import judge
from tests.support.made_up_runs import EARLIER, column, frame, run, section_of, texts
from tests.support.published import published_rows

UNREDUCED = "paper-no-preprocessing"
REBUILD = "Our rebuild (`paper`)"
NOT_SEEN = "not seen in our rebuild"
GRID = list(product([12, 16, 20, 30, 40, 50, 60, 70, 80], [3, 4, 6, 8, 10], [1, 3, 5]))


def on(k, factor, density, replicate=0, removed=0, label="paper", bound=None, **fields):
    """A run with an optimum of 2, from which preprocessing removed `removed` percent."""
    n = k * factor
    scenario = f"k{k}-n{n}-d{density}"
    usual = {
        "scenario": scenario,
        "instance": f"{scenario}-{replicate + 1}",
        "replicate": replicate,
        "arguments": {"clusters": k, "nodes": n, "density": density},
        "preprocess_seconds": 0.1,
        "sizes_before": {"nodes": n},
        "sizes_after": {"nodes": n - n * removed // 100},
    }
    return run(label, 2, bound, **usual | fields)


def verdicts(runs):
    return {claim.key: claim.verdict for claim in judge(frame("gmbv", *runs))}


def as_in_the_thesis(k, factor, density, replicate):
    seconds = factor * density / 10
    place = k, factor, density, replicate
    is_too_hard = k > 50 and (factor, density) == (10, 5)
    stop = {"bound": 1, "seconds": 60}
    fields = stop if is_too_hard else {"seconds": seconds}
    cuts = {"subtour": 90, "node_cluster": 10, "star": 15}
    yield on(*place, 30 - 2 * density - k // 5, cuts=cuts, **fields)
    needs_preprocessing = replicate == 4 and factor in (6, 8)
    slower = {"seconds": seconds * (1 + 10 * factor**2 / k**1.5)}
    yield on(*place, label=UNREDUCED, **(stop if is_too_hard or needs_preprocessing else slower))


def the_opposite(k, factor, density, replicate):
    seconds = 3000 / factor / density**0.5
    cuts = {"subtour": 5, "node_cluster": 10, "star": 25}
    fields = {"seconds": seconds, "cuts": cuts, "time_limit": 3600, "preprocess_seconds": 100}
    bound = 1 if replicate == 4 and factor == 10 and k <= 50 else None
    place = k, factor, density, replicate
    yield on(*place, 2 * density + k // 5, bound=bound, **fields)
    yield on(*place, label=UNREDUCED, seconds=seconds * k / 40 / factor, time_limit=3600)


def whole_grid(runs_on, **fields):
    return [each | fields for size in GRID for i in range(5) for each in runs_on(*size, i)]


@pytest.mark.parametrize(
    ("runs_on", "verdict"), [(as_in_the_thesis, "holds"), (the_opposite, NOT_SEEN)]
)
def test_every_claim_can_hold_and_fail(runs_on, verdict):
    found = verdicts(whole_grid(runs_on))
    assert len(found) == 13
    assert found == dict.fromkeys(found, verdict)


def test_earlier_runs_do_not_judge_the_tests_that_were_stated_after_them():
    found = verdicts(whole_grid(as_in_the_thesis, finished=EARLIER))
    assert {key for key in found if found[key] == "undecided"} == {
        "preprocessing-helps-almost-all",
        "preprocessing-saves-time",
        "small-in-twenty-seconds",
        "preprocessing-proves-more",
        "saving-follows-size",
        "large-stay-open",
        "other-cuts-alike",
    }


def test_no_difference_counts_against_the_preprocessing():
    places = [(*size, i) for size in GRID[45:] for i in range(5)]
    runs = [on(*place, label=label) for place in places for label in ("paper", UNREDUCED)]
    found = verdicts(runs)
    assert found["preprocessing-proves-more"] == found["saving-follows-size"] == NOT_SEEN
    too_short = [each | {"time_limit": 5} for each in runs]
    assert verdicts(too_short)["preprocessing-proves-more"] == "undecided"


def test_the_published_trends_of_the_time_saved_follow_from_the_tables():
    k, n = (pl.col("scenario").str.extract(rf"{name}(\d+)").cast(pl.Int64) for name in "kn")
    saved, seconds = pl.col("time_saved_percent"), pl.col("seconds")
    without = seconds / (1 - saved / 100)

    def of_total(clusters):
        return 100 - 100 * seconds.filter(k == clusters).sum() / without.filter(k == clusters).sum()

    rise = saved.filter(k <= 50, n >= 8 * k).mean() - saved.filter(k <= 50, n <= 4 * k).mean()
    found = read_published("gmbv").select(rise=rise, fall=of_total(30) - of_total(80)).row(0)
    expected = preprocessing_claims.PUBLISHED_RISE, preprocessing_claims.PUBLISHED_FALL
    assert found == pytest.approx(expected, abs=0.5)


def test_no_runs_decide_nothing_and_list_every_exhibit():
    section = section_of("gmbv")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert section.findings == []
    keys = {key for exhibit in section.exhibits for key in exhibit.ours}
    assert keys == {*section.tables, *section.figures} - {"mbv", "designs", "difficulty"}


@pytest.mark.parametrize(
    ("size", "preprocess_seconds", "verdict"),
    [
        ((30, 6, 5), 0.1, NOT_SEEN),
        ((30, 6, 5), 30.0, NOT_SEEN),  # a preprocessing that was cut short counts too
        ((30, 3, 5), 0.1, "undecided"),  # the thesis reports a loss itself
        ((20, 6, 5), 0.1, "undecided"),  # not in Table 4.1
        ((30, 5, 5), 0.1, "undecided"),  # not in the thesis
    ],
)
def test_a_loss_counts_only_on_the_ground_of_the_thesis(size, preprocess_seconds, verdict):
    runs = [on(*size, i, seconds=40, preprocess_seconds=preprocess_seconds) for i in range(10)]
    runs += [on(*size, i, label=UNREDUCED) for i in range(10)]
    assert verdicts(runs)["preprocessing-saves-time"] == verdict


def test_a_short_limit_refutes_no_share_of_proofs():
    found = verdicts(on(*size, bound=1, time_limit=5, seconds=5) for size in GRID)
    assert found["most-in-seven-minutes"] == found["small-in-twenty-seconds"] == "undecided"


@pytest.mark.parametrize(("proofs", "verdict"), [(112, "holds"), (111, "undecided")])
def test_a_short_limit_shows_a_share_that_its_proofs_alone_reach(proofs, verdict):
    runs = [on(*size, time_limit=5) for size in GRID[:proofs]]
    runs += [on(*size, bound=1, time_limit=5, seconds=5) for size in GRID[proofs:]]
    assert verdicts(runs)["most-in-seven-minutes"] == verdict


def test_easy_scenarios_alone_show_no_share_of_proofs():
    found = verdicts(on(*size, i) for size in GRID[:30] for i in range(5))
    assert found["most-in-seven-minutes"] == found["small-in-twenty-seconds"] == "undecided"


def test_table_4_1_compares_on_the_instances_that_every_method_ran_on():
    section = section_of(
        "gmbv",
        on(30, 3, 1, 0, removed=20, seconds=3, preprocess_seconds=1),
        on(30, 3, 1, 0, label=UNREDUCED, seconds=60, bound=1),
        on(30, 3, 1, 0, label="best", removed=10),
        on(30, 3, 1, 1, removed=0, seconds=45, preprocess_seconds=31),  # cut short
        on(30, 3, 1, 1, label=UNREDUCED, seconds=4),
        on(30, 3, 1, 1, label="best", removed=50),
        on(30, 3, 1, 2, label="best", removed=90, preprocess_seconds=9),
    )
    table = section.tables["table4.1"]
    assert texts(table)[0][4:] == ["2", "20.0", "25.0", "16.000", "10.0", "0.100"]
    assert column(table, "Published", "%RV") == ["20.7"]
    assert table.rows[0][7].mark == "unproven"
    assert "finds 9 of the 18 nodes" in section.findings[0]


def test_table_4_2_compares_on_equal_instances_and_under_one_limit():
    table = section_of(
        "gmbv",
        on(30, 3, 1, 0, seconds=3, time_limit=20),
        on(30, 3, 1, 0, label="best", seconds=100, time_limit=300),
        on(30, 3, 1, 1, label="best", seconds=1, time_limit=300),
        on(30, 3, 3, 0, label="best", seconds=100, time_limit=300),
    ).tables["table4.2"]
    assert column(table, "All our graphs", "Count") == ["2", "1"]
    assert column(table, "", "Limit (s)") == ["20", "300"]
    assert column(table, REBUILD, "Proven") == ["1/1", "–"]
    assert column(table, "`best`", "Proven") == ["0/1", "1/1"]
    assert column(table, "`best`", "Time (s)") == ["20.00", "100.00"]


def test_figure_4_9_has_one_set_of_instances_and_ends_at_the_shortest_limit():
    runs = frame(
        "gmbv",
        *(on(30, 3, 1, i, time_limit=20) for i in range(3)),
        on(30, 3, 1, 0, label=UNREDUCED, time_limit=20),
        on(30, 3, 1, 0, label="best", time_limit=300),
        on(80, 3, 1, time_limit=20, bound=1, seconds=20),
        on(80, 3, 1, label=UNREDUCED, time_limit=20, bound=1, seconds=20),
        on(80, 3, 1, label="best", time_limit=300, seconds=200),
    )
    (chart,) = figures.proof_charts(runs)
    assert chart.title == "The same 2 instances"
    ends = chart.points.group_by("series").max().select("series", "x", "y").rows()
    assert set(ends) == {(name, 20, 50) for name in ("paper (our rebuild)", UNREDUCED, "best")}


def test_figure_4_8_takes_the_total_time_of_the_instances_that_ran_both_ways():
    runs = frame(
        "gmbv",
        on(30, 10, 1, removed=10, seconds=2),
        on(30, 10, 1, label=UNREDUCED, seconds=1),
        on(30, 10, 5, removed=20, seconds=8),
        on(30, 10, 5, label=UNREDUCED, seconds=19),
        on(30, 10, 3, removed=90),
    )
    points = figures.preprocessing_chart(runs).points
    assert dict(points["series", "y"].rows()) == {"Nodes removed": 15, "Time saved": 50}


@pytest.mark.parametrize(("removed", "is_easier"), [(40, True), (10, False)])
def test_our_graphs_are_called_easier_only_if_the_runs_say_so(removed, is_easier):
    runs = [
        on(30, 3, 1, removed=removed, nodes=2),  # the thesis has 20.7% and 7.8 nodes
        on(30, 3, 3, nodes=999, bound=1, preprocess_seconds=30),
        on(50, 10, 5, nodes=999, preprocess_seconds=30),  # the thesis solves none
    ]
    sentence = difficulty.comparison(frame("gmbv", *runs))
    assert ("probably easier" in sentence) == is_easier
    assert f"removes {removed}.0% of their nodes, against a published 20.7%" in sentence
    assert "0.26 times the published search nodes" in sentence
    assert {"easier" in claim.caveat for claim in judge(frame("gmbv", *runs))} == {is_easier}


def test_the_main_runs_stand_one_for_one_for_the_thesis_instances():
    section = section_of("gmbv", on(12, 3, 1), on(30, 3, 1, 5), on(30, 5, 1), on(80, 10, 5, 4))
    assert section.main_runs["instance"].to_list() == ["k12-n36-d1-1", "k80-n800-d5-5"]
    assert not section.new_proofs


def test_each_size_goes_to_its_tables():
    cuts = {"node_cluster": 4, "subtour": 5, "star": 6}
    runs = [on(k, 10, 5, removed=10, nodes=k, cuts=cuts) for k in (16, 20, 50, 60, 80)]
    tables = section_of("gmbv", *runs, on(80, 10, 5, label="best", seconds=7)).tables
    assert texts(tables["table4.2"])[0][:14] == [
        *("k50-n500-d5", "2.8", "691", "0/5", "3,610.6", "1", "2.0", "60"),
        *("50", "4", "5", "6", "1/1", "1.00"),
    ]
    assert column(tables["table4.3"], REBUILD, "Nodes") == ["60", "80"]
    for number, k in enumerate((16, 20, 50, 60, 80), start=1):
        (row,) = texts(tables[f"tableA.{number}"])
        assert row[:8] == [f"k{k}-n{10 * k}-d5-1", "2", "10.0", str(k), "4", "5", "6", "1.00"]


def test_plain_optima_are_set_beside_the_published_ones():
    name, row = next(iter(published_rows("mbv", "instance").items()))
    for excess in (0, 1):
        ours = run("best", row["optimum"] + excess, family="mbv", instance=name, arguments={})
        section = section_of("gmbv", ours)
        assert column(section.tables["mbv"], "Optimum", "Ours") == [str(row["optimum"] + excess)]
        assert section.disputed == [name] * excess
        assert f"and {1 - excess} of ours equal it" in section.findings[0]
