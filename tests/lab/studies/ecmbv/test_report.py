"""The tables, claims and findings of the 2ecmbv study, on made-up runs whose answer is known."""

import json

import numpy as np
import polars as pl
import pytest

from survnet.lab.report.frames.published import read_published
from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.studies.ecmbv import claims, figures, findings, optima, scenarios, tables
from survnet.lab.studies.ecmbv.generators import added_set_sizes
from tests.support.made_up_runs import EARLIER, column, frame, run, section_of, stored, texts
from tests.support.miniature import ROOT

REBUILD = "Our rebuild (`paper`)"
NOT_SEEN = "not seen in our rebuild"
PUBLISHED = read_published("2ecmbv").select("clique", "added", "divisor").rows()
HOUR = {"time_limit": 3600.0}
ON, OFF = scenarios.WITH_ENGINE_CUTS, scenarios.WITHOUT_ENGINE_CUTS


def on(clique=15, added=12, divisor=5, replicate=0, family="disjoint"):
    scenario = f"{family}-{clique}-{added}-by{divisor}"
    return {
        "family": family,
        "scenario": scenario,
        "instance": f"{scenario}-{replicate + 1}",
        "replicate": replicate,
        "arguments": {"clique": clique, "added": added, "triples": min(clique, added) // divisor},
    }


def five(label, clique=15, objective=10, family="disjoint", **fields):
    places = [on(clique, clique, replicate=k, family=family) for k in range(5)]
    return [run(label, objective, **place, **fields) for place in places]


def runs_of(*runs):
    return frame("2ecmbv", *runs)


def verdict(key, runs):
    repeats = flatten_repeats(stored("2ecmbv", *runs))
    found = [*claims.judge(repeats), *claims.checks(repeats)]
    (claim,) = (claim for claim in found if claim.key == key)
    return claim.verdict


def test_with_no_runs_every_claim_is_undecided_and_every_exhibit_has_its_keys():
    section = section_of("2ecmbv")
    assert {claim.verdict for claim in section.claims} == {"undecided"}
    assert section.findings == []
    assert len(section.exhibits) == 5
    for exhibit in section.exhibits:
        assert set(exhibit.ours) <= {*section.tables, *section.figures}
    assert section.facts == {"proven_rows": 75, "impossible_rows": 23}


@pytest.mark.parametrize(
    ("name", "clique", "published"),
    [("5.1", 15, "4.6"), ("5.2", 30, "10.0"), ("5.3", 35, "10.6"), ("5.4", 50, "12.2")],
)
def test_each_table_has_its_own_cliques_beside_the_published_row(name, clique, published):
    runs = [run("best", size // 5, **on(size, size)) for size in (15, 30, 35, 50)]
    runs.append(run("paper", 20, bound=1, **on(clique, clique)))
    table = tables.results(runs_of(*runs), name, "disjoint")
    assert column(table, "Published", "Opt") == [published]
    assert column(table, "All our graphs", "Opt") == [f"{clique // 5}.0"]
    assert column(table, REBUILD, "Proven") == ["0/1"]
    assert column(table, "`best`", "Proven") == ["1/1"]
    assert not tables.results(runs_of(*runs), name, "overlapping").rows


def test_a_run_without_a_class_of_cuts_counts_as_zero():
    runs = runs_of(
        run("paper", 2, nodes=3, cuts={"star": 10, "cut": 4}, **on()),
        run("paper", 2, nodes=5, **on(replicate=1)),
        run("best", 2, nodes=99, **on()),
    )
    (row,) = texts(tables.nodes_and_cuts(runs, "5.1"))
    assert row == ["15", "12", "2", "31", "10", "118", "3", "2", "60", "4", "2", "5", "0"]


def test_the_effect_of_dense_sets_is_taken_in_pairs():
    runs = runs_of(
        run(OFF[0], 4, root_bound=3, nodes=10, cuts={"dense_set": 3}, **on()),
        run(OFF[1], 4, root_bound=2, nodes=30, **on()),
        run(OFF[0], 4, root_bound=1, nodes=500, **on(replicate=1)),
        run(OFF[1], 4, bound=1, root_bound=1, nodes=900, **on(replicate=1)),
        run(ON[0], 4, **on()),
    )
    (row,) = texts(tables.dense_sets(runs))
    assert row[:4] == ["off", "15", "60", "1"]
    assert row[4:] == ["2/2", "1.00", "25.0", "10", "1/2", "30.50", "50.0", "30", "1.5"]
    (chart,) = figures.proof_charts(runs)
    assert chart.title == "2 disjoint graphs, engine's cuts off"
    assert dict(chart.points.group_by("series").max()["series", "y"].rows()) == {
        OFF[0]: 100,
        OFF[1]: 50,
    }


def test_real_networks_show_what_preprocessing_fixes():
    sizes = {
        "sizes_before": {"nodes": 8, "links": 12},
        "sizes_after": {"essential": 3, "must_branch": 1},
    }
    runs = runs_of(run("paper", 2, family="network", **sizes))
    assert texts(tables.networks(runs))[0][:6] == ["a", "8", "12", "3", "1", "2"]
    (sentence,) = findings.findings(runs.clear(), runs)
    assert "25% of the links" in sentence


def test_the_findings_count_whole_roots():
    runs = runs_of(
        *five("best"),
        *five(ON[0], root_bound=10),
        *five(OFF[0], bound=8, root_bound=7, nodes=9, cuts={"dense_set": 1})[:3],
        *five(OFF[0], bound=2, root_bound=2, nodes=1)[3:],
        *five(OFF[1], root_bound=7),
    )
    engine, dense_sets = findings.findings(runs, runs.clear())
    assert "on 3 of 3 graphs with the engine's cuts, and on 0 without" in engine
    assert "found on 3 of 3 graphs, and the root bound rises on 0" in dense_sets


def test_a_row_compares_on_equal_graphs_and_under_one_limit():
    runs = runs_of(
        run("paper", 2, seconds=3, time_limit=20, **on()),
        run("best", 2, seconds=100, time_limit=300, **on()),
        run("best", 4, seconds=1, time_limit=300, **on(replicate=1)),
    )
    (row,) = texts(tables.results(runs, "5.1", "disjoint"))
    assert row[6:] == ["2", "3.0", "20", "1/1", "3.00", "0/1", "20.00"]


def test_our_own_family_stands_beside_no_published_value_and_is_not_among_the_main_runs():
    others = [on(family="overlapping"), on(replicate=5), on(clique=16)]
    section = section_of("2ecmbv", *(run("best", 2, **place) for place in [on(), *others]))
    assert "Published" not in {
        each.group for each in section.tables["table5.1-overlapping"].columns
    }
    assert section.main_runs["instance"].to_list() == ["disjoint-15-12-by5-1"]
    assert not section.new_proofs


def both_variants(complete, basic, **fields):
    """Runs with and without (5.8), and with and without the engine's cuts, on the whole grid."""
    return [
        run(label, 10, **on(*scenario, k), **own(k) | fields)
        for labels, grid in ((ON, PUBLISHED), (OFF, PUBLISHED[:56]))
        for label, own in zip(labels, (complete, basic), strict=True)
        for scenario in grid
        for k in range(5)
    ]


def dense_set_verdicts(runs):
    found = claims.judge(flatten_repeats(stored("2ecmbv", *runs)))
    return [claim.verdict for claim in found if claim.key.startswith("dense-sets")]


def quick(_):
    return {"seconds": 1.0, "nodes": 10}


def slow(replicate):
    return {"seconds": 2.0, "nodes": 20} if replicate else {"bound": 5}


def test_the_same_runs_can_show_and_refute_the_gain_of_dense_sets():
    assert dense_set_verdicts(both_variants(quick, slow)) == ["holds"] * 3
    assert dense_set_verdicts(both_variants(slow, quick)) == [NOT_SEEN] * 3


def test_no_difference_counts_against_the_published_gains():
    assert dense_set_verdicts(both_variants(quick, quick)) == [NOT_SEEN, NOT_SEEN, "undecided"]


@pytest.mark.parametrize("seen", [{"finished": EARLIER}, {"seed": 0}])
def test_searches_that_were_seen_do_not_judge_the_size_of_the_tree(seen):
    runs = [each for each in both_variants(quick, slow, **seen) if each["label"] in OFF]
    assert verdict("dense-sets-shrink-the-tree", runs) == "undecided"
    again = [each | {"seed": 1, "repeat": 1} for each in both_variants(quick, slow)]
    assert verdict("dense-sets-shrink-the-tree", runs + again) == "holds"


def test_the_closed_form_gives_every_shipped_optimum():
    runs = pl.read_parquet(ROOT / "reports/reference/runs.parquet")
    proofs = runs.filter(study="2ecmbv", family="disjoint", label="best", status="optimal")
    assert len(proofs) == 560
    for text, optimum in proofs.select("arguments", "objective").rows():
        arguments = json.loads(text)
        rng = np.random.default_rng(arguments["seed"])
        (set_sizes,) = added_set_sizes(arguments["added"], arguments["triples"], rng)
        assert optima.optimum_of(set_sizes) == optimum


def test_a_size_is_judged_by_the_mean_of_its_two_rows():
    # With 12 added nodes, q = 4 always gives 4. With q = 2 the sets have 3 + 9, 4 + 8, 5 + 7 or
    # 6 + 6 nodes, so 3 and 4 are equally likely, and five times either has a chance of 1 in 32.
    runs = [run("best", 3, **on(15, 12, 5)), run("best", 4, **on(15, 12, 3))]
    runs.append(run("best", 5, **on(15, 15, 3)))  # this size lacks its other scenario
    (row,) = texts(tables.optima_by_size(runs_of(*runs)))
    assert row == ["15", "12", "3.8", "3.8", "3.8", "3.5", "4.0", "yes", "2", "3.5"]


def test_the_published_optima_fit_the_generator_but_for_the_largest_clique():
    runs = runs_of(*(run("best", 10, **on(*scenario)) for scenario in PUBLISHED))
    (sentence,) = findings.findings(runs, runs.clear())
    assert "48 of the 49 sizes with cliques up to 45" in sentence
    assert "0 of the 7 sizes with the clique of 50" in sentence
    assert findings.findings(runs[1:], runs.clear()) == []


def test_small_instances_must_all_be_solved():
    key = "small-instances-are-solved"
    runs = [run("paper", 3, **on(*scenario, k)) for scenario in PUBLISHED[:56] for k in range(5)]
    assert verdict(key, runs) == "holds"
    assert verdict(key, five("paper")) == "undecided"
    assert verdict(key, five("paper", bound=1)) == "undecided"
    assert verdict(key, five("paper", bound=1, **HOUR)) == NOT_SEEN


def test_a_small_instance_is_paired_with_its_large_like():
    def outcome(large_seconds):
        small = [run("paper", 3, **on(15, 7, replicate=k)) for k in range(5)]
        large = [
            run("paper", 3, seconds=large_seconds, **on(35, 17, replicate=k)) for k in range(5)
        ]
        return verdict("larger-cliques-are-harder", small + large)

    assert outcome(3.0) == "holds"
    assert outcome(0.3) == NOT_SEEN


def test_gaps_count_at_any_limit_from_twenty_seconds_on():
    def outcome(bound, **fields):
        runs = [five("paper", clique, bound=bound, **fields) for clique in (35, 40, 45, 50)]
        return verdict("open-gaps-are-small", [each for some in runs for each in some])

    assert outcome(9, time_limit=20) == "holds"
    assert outcome(8, time_limit=20) == NOT_SEEN  # exactly 20%
    assert outcome(9, time_limit=5) == outcome(5, time_limit=5) == "undecided"
    assert outcome(9, finished=EARLIER) == "undecided"


def test_what_our_construction_ensures_is_a_check_and_no_claim():
    section = section_of("2ecmbv")
    checks = {check.key for check in section.checks}
    assert checks == {"graphs-are-not-hamiltonian", "preprocessing-is-idle"}
    assert checks.isdisjoint(claim.key for claim in section.claims)


@pytest.mark.parametrize(
    ("key", "good", "bad"),
    [
        ("most-cuts-are-switch-cuts", {"cuts": {"star": 9, "cut": 2}}, {"cuts": {"dense_set": 2}}),
        ("graphs-are-not-hamiltonian", {"objective": 3}, {"objective": 0}),
        (
            "preprocessing-is-idle",
            {"sizes_after": {"essential": 0, "must_branch": 0}},
            {"sizes_after": {"essential": 2, "must_branch": 0}},
        ),
    ],
)
def test_claims_on_single_runs(key, good, bad):
    assert verdict(key, five("paper", **good)) == "holds"
    assert verdict(key, five("paper", **bad)) == NOT_SEEN
    assert verdict(key, five("paper", clique=16, **bad)) == "undecided"  # no published size
