"""The GMBV section on made-up runs: each table's numbers, and each claim's verdicts."""

from itertools import product

import pytest

from survnet.lab.report.published import published_rows
from survnet.lab.studies.gmbv.claims import judge
from tests.lab.report.made_up import column, frame, run, section_of, texts

UNREDUCED = "paper-no-preprocessing"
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
    cuts = {"subtour": 90, "node_cluster": 10, "star": 15}
    place = k, factor, density, replicate
    yield on(*place, 30 - 2 * density - k // 5, seconds=seconds, cuts=cuts, time_limit=3600)
    slower = seconds * (1 + 50 * factor / k)
    bound = 1 if replicate == 4 and factor == 6 else None
    yield on(*place, label=UNREDUCED, bound=bound, seconds=slower, time_limit=3600)


def the_opposite(k, factor, density, replicate):
    seconds = 3000 / factor / density**0.5
    cuts = {"subtour": 5, "node_cluster": 10, "star": 25}
    fields = {"seconds": seconds, "cuts": cuts, "time_limit": 3600, "preprocess_seconds": 100}
    bound = 1 if replicate == 4 and factor == 10 else None
    place = k, factor, density, replicate
    yield on(*place, 2 * density + k // 5, bound=bound, **fields)
    yield on(*place, label=UNREDUCED, seconds=seconds * k / 40 / factor, time_limit=3600)


@pytest.mark.parametrize(
    ("runs_on", "verdict"), [(as_in_the_thesis, "holds"), (the_opposite, "does not hold")]
)
def test_every_claim_can_hold_and_fail(runs_on, verdict):
    found = verdicts(each for size in GRID for i in range(5) for each in runs_on(*size, i))
    assert len(found) == 12
    expected = dict.fromkeys(found, verdict)
    if verdict == "does not hold":  # a rebuilt separation's counts refute nothing
        expected |= dict.fromkeys(("subtours-dominate", "other-cuts-alike"), "undecided")
    assert found == expected


def test_no_runs_decide_nothing_and_list_every_exhibit():
    section = section_of("gmbv")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert section.news == []
    keys = {key for exhibit in section.exhibits for key in exhibit.ours}
    assert keys == {*section.tables, *section.figures} - {"mbv", "designs"}


@pytest.mark.parametrize(
    ("size", "preprocess_seconds", "verdict"),
    [
        ((30, 6, 5), 0.1, "does not hold"),
        ((30, 6, 5), 30.0, "undecided"),  # cut short at half of the limit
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


@pytest.mark.parametrize(("proofs", "verdict"), [(102, "holds"), (101, "undecided")])
def test_a_short_limit_shows_a_share_that_its_proofs_alone_reach(proofs, verdict):
    runs = [on(*size, time_limit=5) for size in GRID[:proofs]]
    runs += [on(*size, bound=1, time_limit=5, seconds=5) for size in GRID[proofs:]]
    assert verdicts(runs)["most-in-seven-minutes"] == verdict


def test_easy_scenarios_alone_show_no_share_of_proofs():
    found = verdicts(on(*size, i) for size in GRID[:30] for i in range(5))
    assert found["most-in-seven-minutes"] == found["small-in-twenty-seconds"] == "undecided"


def test_table_4_1_leaves_out_a_preprocessing_that_was_cut_short():
    section = section_of(
        "gmbv",
        on(30, 3, 1, 0, removed=20, seconds=3, preprocess_seconds=1),
        on(30, 3, 1, 0, label=UNREDUCED, seconds=4),
        on(30, 3, 1, 0, label="best", removed=10),
        on(30, 3, 1, 1, removed=0, seconds=50, preprocess_seconds=31),
        on(30, 3, 1, 1, label=UNREDUCED),
    )
    assert texts(section.tables["table4.1"])[0][4:] == ["20.0", "25.0", "16.000", "10.0", "0.100"]
    assert column(section.tables["table4.1"], "Published", "%RV") == ["20.7"]
    assert section.tables["table4.1"].rows[0][6].mark == "unproven"
    assert "finds 9 of the 18 nodes" in section.news[0]


def test_each_size_goes_to_its_tables():
    cuts = {"node_cluster": 4, "subtour": 5, "star": 6}
    runs = [on(k, 10, 5, removed=10, nodes=k, cuts=cuts) for k in (16, 20, 50, 60, 80)]
    section = section_of("gmbv", *runs, on(80, 10, 5, label="best", seconds=7))
    tables = section.tables
    assert texts(tables["table4.2"])[0][:11] == [
        *("k50-n500-d5", "2.8", "0/5", "3,610.6", "2.0", "50", "4", "5", "6", "1/1", "1.00")
    ]
    assert column(tables["table4.3"], "paper", "Nodes") == ["60", "80"]
    for number, k in enumerate((16, 20, 50, 60, 80), start=1):
        (row,) = texts(tables[f"tableA.{number}"])
        assert row[:8] == [f"k{k}-n{10 * k}-d5-1", "2", "10.0", str(k), "4", "5", "6", "1.00"]
    assert "proves 1 of our 1 regenerated ones, in at most 7.0 s" in section.news[0]


def test_plain_optima_are_set_beside_the_published_ones():
    name, row = next(iter(published_rows("mbv", "instance").items()))
    for excess in (0, 1):
        ours = run("best", row["optimum"] + excess, family="mbv", instance=name, arguments={})
        section = section_of("gmbv", ours)
        assert column(section.tables["mbv"], "Optimum", "Ours") == [str(row["optimum"] + excess)]
        assert section.disputed == [name] * excess
        assert f"{1 - excess} of our 1 proven" in section.news[0]
