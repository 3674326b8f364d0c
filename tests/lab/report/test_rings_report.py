"""The section on bounded rings, on made-up runs whose answer is known."""

import pytest

from survnet.lab.studies.rings import claims
from survnet.lab.studies.rings.measures import with_measures
from tests.lab.report.made_up import column, frame, run, section_of, texts

EVERY_K = range(150, 501, 50)
SMALL, LARGE = ("polska", "nobel-germany"), ("nobel-eu", "germany50")
INFEASIBLE = {"status": "infeasible", "error": None, "seconds": 0.01}


def on_stand_in(name, k, label, objective=110, root=100, **fields):
    place = {"family": "stand-in", "instance": f"{name}-scaled", "arguments": {"name": name}}
    fields = {"counts": {"cut_bound": root}, "parameters": {"max_ring": k}} | place | fields
    return run(label, objective, **fields)


def on_random(size, replicate, k, label, objective=110, root=100, **fields):
    place = {"instance": f"random{size}-{replicate}", "arguments": {"nodes": size}}
    fields = {"counts": {"cut_bound": root}, "parameters": {"max_ring": k}} | place | fields
    return run(label, objective, **fields)


def ablation(names, paper, basic, ks=EVERY_K):
    methods = {"paper": paper, "paper-basic": basic}
    return [on_stand_in(n, k, m, **methods[m]) for n in names for k in ks for m in methods]


def verdict(key, runs):
    judged = claims.judge(with_measures(frame("rings", *runs)))
    return {claim.key: claim.verdict for claim in judged}[key]


def test_without_runs_nothing_is_decided_and_every_exhibit_has_a_table():
    section = section_of("rings")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert [each.number for each in section.exhibits] == [f"Table {k}" for k in (2, 3, 4, 5)]
    assert all(key in section.tables for each in section.exhibits for key in each.ours)
    assert section.news == []


@pytest.mark.parametrize(
    ("key", "names", "winner", "loser"),
    [
        ("tighter-root", SMALL, {"root": 105}, {"root": 100}),
        ("smaller-tree", SMALL, {"nodes": 10}, {"nodes": 100}),
        ("pay-when-hard", LARGE, {"seconds": 2.0}, {"seconds": 4.0}),
        ("pay-when-hard", LARGE, {}, {"bound": 105}),
        ("pay-when-hard", LARGE, {"bound": 108}, {"bound": 105}),
        ("cost-when-small", SMALL, {"seconds": 4.0}, {"seconds": 2.0}),
    ],
)
def test_a_claim_on_the_new_inequalities_follows_the_pairs(key, names, winner, loser):
    assert verdict(key, ablation(names, winner, loser)) == "holds"
    assert verdict(key, ablation(names, loser, winner)) == "does not hold"
    assert verdict(key, ablation(names, loser, winner, ks=[300, 400])) == "undecided"
    assert verdict(key, ablation(names, loser, winner, ks=range(600, 610))) == "undecided"


def test_pairs_that_cannot_tell_leave_a_claim_open():
    cut_short = {"counts": {"cut_bound": 50, "root_cut_short": 1}}
    assert verdict("tighter-root", ablation(SMALL, cut_short, {})) == "undecided"
    stopped = {"nodes": 5, "bound": 105}
    assert verdict("smaller-tree", ablation(SMALL, {"nodes": 50}, stopped)) == "undecided"
    slow, fast = {"seconds": 4.0}, {"seconds": 2.0}
    assert verdict("pay-when-hard", ablation(SMALL, slow, fast)) == "undecided"
    assert verdict("cost-when-small", ablation(LARGE, fast, slow)) == "undecided"
    unscaled = {"family": "network"}
    assert (
        verdict("tighter-root", ablation(SMALL, unscaled | {"root": 90}, unscaled)) == "undecided"
    )


@pytest.mark.parametrize(
    ("nodes", "root_at_short_k", "expected"),
    [(30, 90, "holds"), (30, 105, "does not hold"), (20, 105, "undecided")],
)
def test_short_rings_are_compared_with_long_ones_on_large_graphs(nodes, root_at_short_k, expected):
    roots = {250: root_at_short_k, 500: 100}
    runs = [on_random(nodes, r, k, "paper", root=roots[k]) for r in range(5) for k in roots]
    assert verdict("short-rings-harder", runs) == expected


def test_only_the_papers_own_hours_refute_that_small_problems_are_solved():
    tasks = [(nodes, r, k) for nodes in (10, 20) for r in range(5) for k in EVERY_K]
    others = [on_random(*task, "paper") for task in tasks[1:]]

    def with_first(objective=110, **fields):
        first = on_random(*tasks[0], "paper", objective, **fields)
        return verdict("small-solved", [first, *others])

    assert verdict("small-solved", others) == "undecided"
    assert with_first() == with_first(None, **INFEASIBLE) == "holds"
    assert with_first(bound=105) == "undecided"
    assert with_first(bound=105, time_limit=36000.0) == "does not hold"


@pytest.mark.parametrize(("subsets", "expected"), [(3, "holds"), (0, "does not hold")])
def test_subsets_from_metric_inequalities_are_counted(subsets, expected):
    runs = ablation(SMALL, {"cuts": {"metric": 9, "metric_subset": subsets}}, {})
    assert verdict("subsets-from-metric", runs) == expected


@pytest.mark.parametrize(
    ("k", "links", "expected"),
    [(200, 90, "holds"), (200, 180, "does not hold"), (500, 180, "undecided")],
)
def test_preprocessing_is_judged_on_short_rings(k, links, expected):
    sizes = {"sizes_before": {"links": 190}, "sizes_after": {"links": links}}
    runs = [on_random(20, r, k, "paper", **sizes) for r in range(5)]
    assert verdict("preprocessing", runs) == expected


def test_a_stand_in_is_set_beside_its_belgacom_network():
    links = {"sizes_after": {"links": 44}}
    cuts = {"subset": 1, "metric_subset": 2, "metric": 4}
    section = section_of(
        "rings",
        on_stand_in("polska", 200, "paper", nodes=7, cuts=cuts, **links),
        on_stand_in("polska", 200, "paper-basic", 121, root=88, bound=100, nodes=9, **links),
        on_stand_in("polska", 200, "best", root_bound=104.76, seconds=0.25, **links),
        on_stand_in("polska", 150, "paper", None, **INFEASIBLE),
    )
    infeasible, table_2 = texts(section.tables["table2"])
    assert infeasible[:2] + infeasible[8:10] == ["polska", "150", "infeasible", "–"]
    assert " ".join(table_2) == "polska 200 49 622 35 7.8 0.0 44 110 7 7 10.0 0.0 1.00"
    (table_4,) = texts(section.tables["table4"])
    assert " ".join(table_4) == "polska 200 49 622 59 10.1 0.0 44 110 0 9 25.0 21.0 60.00"
    assert texts(section.tables["table3"]) == [["200", "0", "3", "0", "0", "0", "4"]]
    both = texts(section.tables["real-sites"])[1]
    assert " ".join(both) == "polska-scaled 200 44 110 10.0 0.0 1.00 0.0 0.25"
    assert "root gap is 5.0%, against 10.0%" in section.news[0]


def test_table_3_has_the_papers_counts_beside_those_of_the_largest_stand_in():
    small = on_stand_in("polska", 450, "paper", sizes_before={"nodes": 12})
    large = on_stand_in("germany50", 450, "paper", sizes_before={"nodes": 50}, cuts={"cut": 8})
    (row,) = texts(section_of("rings", small, large).tables["table3"])
    assert " ".join(row) == "450 111 138 27 2 40 609 8 0 0 0 0 0"


def test_table_5_has_means_over_the_feasible_graphs():
    links = {"sizes_after": {"links": 200}}
    section = section_of(
        "rings",
        on_random(30, 1, 250, "paper", nodes=10, cuts={"cut": 4}, sizes_after={"links": 220}),
        on_random(30, 2, 250, "paper", 150, bound=125, nodes=30, cuts={"cut": 8}, **links),
        on_random(30, 2, 250, "best", 130, seconds=3.0, **links),
        on_random(30, 3, 250, "paper", None, **INFEASIBLE),
    )
    (row,) = texts(section.tables["table5"])
    assert " ".join(row) == "30 250 226.2 0/4 18.6 9.2 210.0 1/2 20.0 10.0 30.5 1/1 0.0 3.0"
    (row,) = texts(section.tables["table5-effort"])
    assert " ".join(row) == "30 250 26,095 31,736 36,000 6 20 30.5"
    assert "best proves 1 of 1 regenerated ones, within 60 s" in section.news[0]


def test_other_real_sites_are_shown_without_belgacom():
    sites = {"family": "network", "instance": "sndlib/sun", "arguments": {"key": "sndlib/sun"}}
    runs = [
        run("best", cost, parameters={"max_ring": k}, **sites)
        for k, cost in [(300, 120), (500, 100)]
    ]
    section = section_of("rings", *runs)
    assert column(section.tables["real-sites"], "", "Cost") == ["120", "100"]
    assert section.tables["table2"].rows == []
    assert section.news == [
        "Short rings cost up to 20.0% more: on sndlib/sun, at K = 300 against 500."
    ]
