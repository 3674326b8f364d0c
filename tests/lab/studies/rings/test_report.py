"""The section on bounded rings, on made-up runs whose answer is known."""

from tests.lab.studies.rings.runs import EVERY_K, INFEASIBLE, on_random, on_stand_in
from tests.support.made_up_runs import column, run, section_of, texts

REBUILD = "Our rebuild (`paper`)"


def test_without_runs_nothing_is_decided_and_every_exhibit_has_a_table():
    section = section_of("rings")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert [each.number for each in section.exhibits] == [f"Table {k}" for k in (2, 3, 4, 5)]
    assert all(key in section.tables for each in section.exhibits for key in each.ours)
    assert section.findings == []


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
    assert texts(section.tables["table3"]) == [["200", "0", "3", "0", "0", "0", "4", "1.00"]]
    both = texts(section.tables["real-sites"])[1]
    assert " ".join(both) == "polska-scaled 200 44 110 60 10.0 0.0 1.00 0.0 0.25"
    assert "root gap of `best` is 5.0%, against 10.0%" in section.findings[0]


def test_table_3_has_the_papers_counts_beside_those_of_the_largest_stand_in():
    small = on_stand_in("polska", 450, "paper", sizes_before={"nodes": 12})
    large = on_stand_in("germany50", 450, "paper", sizes_before={"nodes": 50}, cuts={"cut": 8})
    (row,) = texts(section_of("rings", small, large).tables["table3"])
    assert " ".join(row) == "450 111 138 27 2 40 609 8 0 0 0 0 0 1.00"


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
    assert " ".join(row) == "30 250 226.2 0/4 18.6 9.2 210.0 1/2 20.0 10.0 30.5 60"
    (row,) = texts(section.tables["table5-effort"])
    assert " ".join(row) == "30 250 4 26,095 31,736 36,000 2 6 20 30.5 60"
    (row,) = texts(section.tables["table5-best"])
    assert " ".join(row) == "30 250 0/4 9.2 1/1 0.0 3.0 60"


def test_no_mean_of_table_5_mixes_limits_or_skips_a_graph():
    longer = on_random(30, 2, 250, "paper", time_limit=600.0)
    table = section_of("rings", on_random(30, 1, 250, "paper"), longer).tables["table5"]
    assert column(table, REBUILD, "Limit (s)") == ["60", "600"]
    cut_short = on_random(30, 2, 250, "paper", counts={"cut_bound": 50, "root_cut_short": 1})
    table = section_of("rings", on_random(30, 1, 250, "paper"), cut_short).tables["table5"]
    assert column(table, REBUILD, "Root gap (%)") == ["–"]


def test_both_methods_are_shown_at_the_shorter_limit():
    timeline = [[1, 100, 120], [50, 100, 105], [90, 102, 102]]
    best = on_stand_in(
        "polska", 200, "best", 102, seconds=90.0, time_limit=120.0, timeline=timeline
    )
    paper = on_stand_in("polska", 200, "paper", bound=100)
    table = section_of("rings", best, paper).tables["real-sites"]
    assert column(table, "`best`", "Gap (%)") == ["5.0"]
    assert column(table, "`best`", "Time (s)") == ["60.00"]
    assert column(table, "", "Cost") == ["102"]


def test_new_proofs_need_a_larger_count_and_share_than_the_papers():
    def new_proofs(proven, stopped, *others):
        tasks = [(40, r, k, "best") for r in range(5) for k in EVERY_K]
        runs = [on_random(*task) for task in tasks[:proven]]
        runs += [on_random(*task, bound=1) for task in tasks[proven : proven + stopped]]
        return section_of("rings", *runs, *others).new_proofs

    assert new_proofs(1, 0) == []
    assert section_of("rings", *(on_random(30, 1, k, "best") for k in EVERY_K)).new_proofs == []
    (found,) = new_proofs(2, 8)
    assert (found.instances, found.proven_there) == ("Rings, 40 and 50 nodes", "1 of 69, in 3 h")
    assert "our rebuild" not in found.attribution
    (found,) = new_proofs(2, 8, on_random(40, 0, 200, "paper"))
    assert "Within 60 s, our rebuild also proves 1 at sizes" in found.attribution


def test_the_main_runs_are_one_for_each_feasible_problem_of_the_paper():
    section = section_of(
        "rings",
        on_random(30, 1, 250, "best"),
        on_stand_in("polska", 200, "best"),
        on_random(30, 1, 150, "best", None, **INFEASIBLE),
        on_random(30, 1, 275, "best"),
        on_random(60, 1, 250, "best"),
        on_random(30, 6, 250, "best") | {"replicate": 5},
    )
    assert section.main_runs["case"].to_list() == ["random30-1, K = 250", "polska-scaled, K = 200"]
    assert section.proven_there.startswith("101 of 185, in 10 h")


def test_other_real_sites_are_shown_without_belgacom():
    sites = {"family": "network", "instance": "sndlib/sun", "arguments": {"key": "sndlib/sun"}}
    runs = [
        run("best", cost, parameters={"max_ring": k}, **sites)
        for k, cost in [(300, 120), (500, 100)]
    ]
    section = section_of("rings", *runs)
    assert column(section.tables["real-sites"], "", "Cost") == ["120", "100"]
    assert section.tables["table2"].rows == []
    assert section.findings == [
        "Short rings cost up to 20.0% more: on sndlib/sun, at K = 300 against 500."
    ]
    assert len(section.findings[0].runs) == 2
    assert "sndlib/sun" in section.figures["price"].caption
