"""The tests of the claims on bounded rings, on made-up runs whose answer is known."""

import pytest

from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.studies.rings import claims
from survnet.lab.studies.rings.measures import with_measures
from tests.lab.studies.rings.runs import EVERY_K, INFEASIBLE, on_random, on_stand_in
from tests.support.made_up_runs import EARLIER, stored
from tests.support.published import published_rows

SMALL, LARGE = ("polska", "nobel-germany"), ("nobel-eu", "germany50")
NOT_SEEN = "not seen in our rebuild"


def ablation(names, paper, basic, ks=EVERY_K):
    methods = {"paper": paper, "paper-basic": basic}
    return [on_stand_in(n, k, m, **methods[m]) for n in names for k in ks for m in methods]


def verdict(key, runs):
    judged = claims.judge(with_measures(flatten_repeats(stored("rings", *runs))))
    return {claim.key: claim.verdict for claim in judged}[key]


@pytest.mark.parametrize(
    ("key", "names", "winner", "loser"),
    [
        ("tighter-root", SMALL, {"root": 105}, {"root": 100}),
        ("smaller-tree", SMALL, {"nodes": 10}, {"nodes": 100}),
        ("pay-when-hard", LARGE, {"seconds": 2.0}, {"seconds": 4.0}),
        ("pay-when-hard", LARGE, {}, {"bound": 105}),
        ("pay-when-hard", LARGE, {"bound": 108}, {"bound": 105}),
    ],
)
def test_a_claim_on_the_new_inequalities_follows_the_pairs(key, names, winner, loser):
    assert verdict(key, ablation(names, winner, loser)) == "holds"
    assert verdict(key, ablation(names, loser, winner)) == NOT_SEEN
    assert verdict(key, ablation(names, loser, winner, ks=[300, 400])) == "undecided"
    assert verdict(key, ablation(names, loser, winner, ks=range(600, 610))) == "undecided"


def test_pairs_that_cannot_tell_leave_a_claim_open():
    cut_short = {"counts": {"cut_bound": 50, "root_cut_short": 1}}
    assert verdict("tighter-root", ablation(SMALL, cut_short, {})) == "undecided"
    stopped = {"nodes": 5, "bound": 105}
    assert verdict("smaller-tree", ablation(SMALL, {"nodes": 50}, stopped)) == "undecided"
    slow, fast = {"seconds": 4.0}, {"seconds": 2.0}
    assert verdict("pay-when-hard", ablation(SMALL, slow, fast)) == "undecided"
    longer = {"bound": 108, "time_limit": 600.0}
    assert verdict("pay-when-hard", ablation(LARGE, longer, {"bound": 105})) == "undecided"
    earlier = fast | {"finished": EARLIER}
    assert verdict("pay-when-hard", ablation(LARGE, earlier, slow)) == "undecided"
    unscaled = {"family": "network"}
    assert (
        verdict("tighter-root", ablation(SMALL, unscaled | {"root": 90}, unscaled)) == "undecided"
    )


@pytest.mark.parametrize(
    ("nodes", "root_at_short_k", "expected"),
    [(30, 90, "holds"), (30, 105, NOT_SEEN), (20, 105, "undecided")],
)
def test_short_rings_are_compared_with_long_ones_on_large_graphs(nodes, root_at_short_k, expected):
    roots = {250: root_at_short_k, 500: 100}
    runs = [on_random(nodes, r, k, "paper", root=roots[k]) for r in range(5) for k in roots]
    assert verdict("short-rings-harder", runs) == expected
    runs = [on_random(nodes, r, k, "paper", bound=roots[k]) for r in range(5) for k in roots]
    assert verdict("short-rings-stay-open", runs) == expected
    longer = [each | {"time_limit": 600.0} for each in runs[1::2]]
    assert verdict("short-rings-stay-open", runs[::2] + longer) == "undecided"


def test_only_the_papers_own_hours_refute_that_small_problems_are_solved():
    tasks = [(nodes, r, k) for nodes in (10, 20) for r in range(5) for k in EVERY_K]
    others = [on_random(*task, "paper") for task in tasks[1:]]

    def with_first(objective=110, **fields):
        first = on_random(*tasks[0], "paper", objective, **fields)
        return verdict("small-solved", [first, *others])

    assert verdict("small-solved", others) == "undecided"
    assert with_first() == with_first(None, **INFEASIBLE) == "holds"
    assert with_first(bound=105) == "undecided"
    assert with_first(bound=105, time_limit=36000.0) == NOT_SEEN


@pytest.mark.parametrize(("subsets", "expected"), [(3, "holds"), (0, NOT_SEEN)])
def test_subsets_from_metric_inequalities_are_counted(subsets, expected):
    runs = ablation(SMALL, {"cuts": {"metric": 9, "metric_subset": subsets}}, {})
    assert verdict("subsets-from-metric", runs) == expected


@pytest.mark.parametrize(
    ("k", "links", "expected"),
    [(200, 90, "holds"), (200, 180, NOT_SEEN), (500, 180, "undecided")],
)
def test_preprocessing_is_judged_on_short_rings(k, links, expected):
    sizes = {"sizes_before": {"links": 190}, "sizes_after": {"links": links}}
    runs = [on_random(20, r, k, "paper", **sizes) for r in range(36)]
    assert verdict("preprocessing", runs) == expected
    assert verdict("preprocessing", runs[1:]) == "undecided"


def test_the_papers_own_tables_pass_the_test_on_hard_networks():
    names, labels = {30: "nobel-eu", 52: "germany50"}, {2: "paper", 4: "paper-basic"}
    runs = [
        on_stand_in(
            names[row["nodes"]],
            row["max_ring"],
            labels[row["table"]],
            100 + row["final_gap_percent"],
            bound=100,
            seconds=float(row["seconds"]),
            time_limit=36000.0,
        )
        for row in read_published("rings-real").to_dicts()
        if row["nodes"] in names
    ]
    assert verdict("pay-when-hard", runs) == "holds"


@pytest.mark.parametrize(
    ("seconds", "seeds", "expected"),
    [(0.2, 5, "holds"), (0.05, 5, NOT_SEEN), (0.2, 4, "undecided"), (0.05, 4, "undecided")],
)
def test_short_times_count_if_they_are_repeated(seconds, seeds, expected):
    once = ablation(SMALL, {"seconds": seconds}, {"seconds": 0.1})
    runs = [each | {"repeat": seed, "seed": seed} for seed in range(seeds) for each in once]
    assert verdict("cost-when-small", runs) == expected


@pytest.mark.parametrize(
    ("later_bound", "length", "expected"),
    [(101, 4, "holds"), (105, 4, NOT_SEEN), (101, 3, "undecided"), (105, 3, "undecided")],
)
def test_the_papers_hours_are_translated_by_its_nodes(later_bound, length, expected):
    """A run takes 15 s for the nodes of Table 5, so the paper's 10 h are 50 s."""
    table_5 = published_rows("rings-random", "nodes", "max_ring")
    timeline = [[1, 50, 110], [14, 100, 110], [44, later_bound, 110], [51, 109, 110]]
    runs = [
        on_random(size, 1, k, "paper", bound=109, seconds=15.0 * length, timeline=timeline)
        | {"nodes": round(length * table_5[size, k]["tree_nodes"])}
        for size in (40, 50)
        for k in (200, 300, 400)
    ]
    assert verdict("bounds-tail-off", runs) == expected


def test_a_proof_after_the_papers_three_hours_closes_the_whole_gap():
    table_5 = published_rows("rings-random", "nodes", "max_ring")

    def proofs(length):
        return [
            on_random(50, 1, k, "paper", seconds=15.0 * length, timeline=[[1, 100, 110]])
            | {"nodes": round(length * table_5[50, k]["tree_nodes"])}
            for k in EVERY_K
        ]

    assert verdict("bounds-tail-off", proofs(2)) == NOT_SEEN
    assert verdict("bounds-tail-off", proofs(0.5)) == "undecided"
