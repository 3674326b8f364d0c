"""The star section on made-up runs, which can show cases that a real solver never gives."""

import pytest

from survnet.lab.report.published import read_published
from survnet.lab.report.runs import flatten
from survnet.lab.studies.star import claims
from survnet.lab.studies.star.grid import StarGrid, batches
from survnet.lab.studies.star.measures import by_case
from tests.lab.report.made_up import SOLUTION, column, page_of, run, section_of, stored, texts

TABLE_1 = read_published("star").to_dicts()
NO_RING = SOLUTION | {"hubs": [1, 2, 3, 4], "edges": [[1, 2], [2, 3], [1, 3], [1, 4], [2, 4]]}


def on(row, label, objective, bound=None, **fields):
    """A run on this row of Table 1."""
    case = {"instance": row["instance"], "parameters": {"alpha": row["alpha"]}}
    return run(label, objective, bound, **case, **fields)


def claim(key, *runs):
    (found,) = [
        each for each in claims.judge(by_case(flatten(stored("star", *runs)))) if each.key == key
    ]
    return found


def verdict(key, *runs):
    return claim(key, *runs).verdict


def table(key, *runs):
    return texts(section_of("star", *runs).tables[key])


def test_only_a_bound_rules_out_a_published_cost():
    assert table("conflicts", run("best", 2496)) == [
        ["st70", "9", "objective", "2,398", "2,496", "2,496"]
    ]
    assert table("conflicts", run("best", 2600, bound=2300)) == []


def test_savings_are_split_and_need_proofs():
    rings = run("best", 200, problem="ring-star"), run("best", 100, problem="free-ring-star")
    assert table("savings", *rings, run("best", 90, solution=NO_RING)) == [
        ["st70", "9", "200", "100", "90", "4", "50.00", "10.00"]
    ]
    unproven = run("best", 90, bound=80, solution=NO_RING)
    assert table("savings", *rings, unproven)[0][-2:] == ["50.00", "–"]


def test_an_optimal_star_that_is_a_ring_settles_the_free_ring():
    runs = run("best", 200, problem="ring-star"), run("best", 100)
    assert table("savings", *runs) == [["st70", "9", "200", "100", "100", "3", "50.00", "0.00"]]


def test_table_1_has_the_papers_method_and_our_best_result():
    runs = [
        run("best", 2496, seconds=6.0),
        run("paper", 2600, bound=1950, nodes=7),
        run("paper-lp", 9999, bound=1, exact=False),
    ]
    published = ["2,398", "2,184", "1,142,705", "TL", "2,513"]
    assert table("table1", *runs) == [
        ["st70", "9", *published, "2,600", "25.00", "7", "60.00", "2,496", "6.00", "0.68"]
    ]
    assert table("other-methods", *runs) == [["st70", "9", "2,496", "0.00", "–", "6.00"]]


def test_the_grasp_table_pairs_the_two_runs():
    warm = run("paper", 2496, nodes=3, counts={"grasp_objective": 2500})
    cold = run("paper-no-grasp", 2600, bound=1300, nodes=9)
    assert table("grasp", warm, cold) == [
        ["st70", "9", "2,500", "2,496", "0.00", "3", "1.00", "2,600", "50.00", "9", "60.00"]
    ]


def test_a_ring_star_stands_beside_its_published_optimum():
    assert table("ring-star", run("best", 2610, problem="ring-star")) == [
        ["st70", "9", "2,610", "Labbe2004", "2,610", "2,610", "1.00"]
    ]


def lp_runs(row, weak, strong):
    """An optimum of 100, and the LP bounds without and with (11)."""
    bounds = {"paper-lp-no-11": weak, "paper-lp": strong}
    return [on(row, "best", 100)] + [
        on(row, label, 200, 1, exact=False, counts={"lp_bound": bound} if bound else {})
        for label, bound in bounds.items()
    ]


def test_lp_gaps_leave_out_an_lp_that_was_cut_short():
    runs = lp_runs(TABLE_1[0], 90, 98) + lp_runs(TABLE_1[1], 90, None)
    assert table("hub-pair-cuts", *runs) == [
        ["eil51", "3", "100", "90.0", "10.00", "98.0", "2.00", "0"]
    ]


def test_no_runs_decide_nothing():
    section = section_of("star")
    assert {each.verdict for each in section.claims} == {"undecided"}
    assert section.news == []
    assert all(key in section.tables for each in section.exhibits for key in each.ours)


@pytest.mark.parametrize(
    ("ring", "expected"),
    [
        (run("best", 110, problem="free-ring-star"), "holds"),
        (run("best", 120, bound=101, problem="free-ring-star"), "holds"),
        (run("best", 120, bound=100, problem="free-ring-star"), "undecided"),
        (run("best", 100, problem="free-ring-star"), "undecided"),  # a tie
        (run("best", 110, problem="ring-star"), "undecided"),  # the depot may be the cause
    ],
)
def test_only_a_bound_on_free_rings_shows_that_a_star_beats_them(ring, expected):
    assert verdict("beats-ring", run("best", 100, solution=NO_RING), ring) == expected


def test_the_main_claim_needs_the_papers_instances_and_fails_only_on_all():
    elsewhere = {"instance": "points9-1", "family": "points"}
    star = run("best", 100, solution=NO_RING, **elsewhere)
    ring = run("best", 110, problem="free-ring-star", **elsewhere)
    assert verdict("beats-ring", star, ring) == "undecided"
    rings = [on(row, "best", 100) for row in TABLE_1]
    assert verdict("beats-ring", *rings) == "does not hold"
    assert verdict("beats-ring", *rings[1:]) == "undecided"


@pytest.mark.parametrize("key", ["improves-known", "known-optimal", "table-1"])
def test_the_published_objectives_bear_out_the_claims_on_them(key):
    assert verdict(key, *(on(row, "best", row["objective"]) for row in TABLE_1)) == "holds"
    assert verdict(key, *(on(row, "best", 10**6, bound=1) for row in TABLE_1)) == "undecided"


def test_one_counterexample_refutes_a_published_value():
    assert verdict("improves-known", run("best", 2513)) == "does not hold"
    assert verdict("known-optimal", on(TABLE_1[0], "best", 1277, bound=1)) == "does not hold"
    runs = [on(row, "best", row["objective"] + (not row["proven"])) for row in TABLE_1]
    found = claim("table-1", *runs)
    assert [trial.evidence for trial in found.trials] == ["20 of 20", "48 of 48", "20 of 48"]
    assert found.verdict == "holds in part"


@pytest.mark.parametrize(("nodes", "expected"), [(5, "holds"), (6, "does not hold")])
def test_three_hubs_are_most_of_five_nodes(nodes, expected):
    runs = [on(row, "best", 1, sizes_before={"nodes": nodes}) for row in TABLE_1]
    assert verdict("mostly-hubs", *runs) == expected


@pytest.mark.parametrize(
    ("at_3", "at_9", "expected"),
    [(99, 91, "holds"), (91, 99, "holds in part"), (90, 90, "undecided")],
)
def test_the_hub_pair_cuts_are_judged_at_both_ends_of_alpha(at_3, at_9, expected):
    bounds = {3: at_3, 9: at_9}
    rows = [row for row in TABLE_1[:20] if row["alpha"] in bounds]
    runs = [each for row in rows for each in lp_runs(row, 90, bounds[row["alpha"]])]
    assert verdict("hub-pair-cuts", *runs) == expected


@pytest.mark.parametrize(
    ("key", "faster", "slower"),
    [
        ("grasp-faster", {"label": "paper"}, {"label": "paper-no-grasp"}),
        ("harder-than-ring", {"problem": "free-ring-star"}, {"problem": "star"}),
    ],
)
def test_a_claim_on_time_fails_only_on_all_instances(key, faster, slower):
    def runs(rows, seconds):
        return [on(row, "paper", 1, seconds=seconds) | faster for row in rows] + [
            on(row, "paper", 1, seconds=4.0) | slower for row in rows
        ]

    assert verdict(key, *runs(TABLE_1[:5], 2.0)) == "holds"
    assert verdict(key, *runs(TABLE_1[:5], 8.0)) == "undecided"
    assert verdict(key, *runs(TABLE_1, 8.0)) == "does not hold"


@pytest.mark.parametrize(
    ("proofs", "warm_bound", "limit", "expected"),
    [
        (2, 90, 60.0, "holds"),
        (1, 70, 60.0, "undecided"),
        (1, 90, 3600.0, "holds in part"),
        (1, 70, 3600.0, "does not hold"),
    ],
)
def test_the_grasps_proofs_and_gaps_fail_only_in_an_hour(proofs, warm_bound, limit, expected):
    warm = [on(row, "paper", 100, time_limit=limit) for row in TABLE_1[:proofs]]
    warm += [on(row, "paper", 100, warm_bound, time_limit=limit) for row in TABLE_1[proofs:]]
    cold = [on(row, "paper-no-grasp", 100, 80, time_limit=limit) for row in TABLE_1]
    assert verdict("grasp-proofs", *warm, *cold) == expected


def test_only_an_hour_shows_the_limit_of_the_model():
    assert verdict("limited-scale", run("paper", 9, bound=1)) == "undecided"
    assert verdict("limited-scale", run("paper", 9, bound=1, seconds=3600.0)) == "holds"
    assert verdict("limited-scale", *(on(row, "paper", 9) for row in TABLE_1)) == "does not hold"


def test_the_news_tell_a_better_shape_from_a_better_ring():
    pr76 = {"instance": "pr76", "parameters": {"alpha": 3}}
    section = section_of(
        "star",
        run("best", 2496),
        run("best", 319476, solution=NO_RING, **pr76),
        run("best", 324477, problem="free-ring-star", **pr76),
    )
    assert section.news == [
        "2 of 2 stars are proven optimal, 1 of which the paper left open.",
        "Our star beats the best design known before the paper on 2 instances: "
        "on 1 no ring can match it, and on 1 a ring does.",
        "Our runs rule out these values of Table 1: st70, α = 9 (objective).",
        "Allowing any 2-connected shape lowers the cost on 1 of 2 instances, by at most 1.54%.",
    ]
    assert column(section.tables["savings"], "Cost", "Free ring") == ["2,496", "324,477"]


def test_tsplib_cases_narrow_a_method_by_instance_and_alpha():
    grid = StarGrid(
        methods={"star": ["best", "paper@scip"], "free-ring-star": ["best"]},
        alphas=[3, 9],
        tsplib=["eil51", "st70"],
        tsplib_cases={"paper*": ["eil51/3"], "free-ring-star/*": ["*/9"]},
        point_counts=[],
        point_replicates=1,
        networks=[],
    )

    def planned(problem, method):
        return [
            (source.name, case.parameters["alpha"])
            for batch in batches(grid, seed=0)
            for source in batch.sources
            for case in batch.cases
            if case.problem == problem and case.takes(method)
        ]

    assert planned("star", "paper") == [("eil51", 3)]
    assert planned("free-ring-star", "best") == [("eil51", 9), ("st70", 9)]
    assert len(planned("star", "best")) == 4


def test_a_fractional_alpha_finds_no_published_row():
    runs = [run("best", 9, parameters={"alpha": alpha}) for alpha in (3, 3.5)]
    assert [row[1:3] for row in table("table1", *runs)] == [["3", "2,025"], ["3.5", "–"]]


def test_a_contradicted_ring_star_is_shown_with_its_solution(tmp_path):
    page = page_of("star", tmp_path, run("best", 2600, problem="ring-star"))
    assert "st70, α = 9: the published optimum is 2610" in page
    assert "Ring: 1–2, 2–3, 1–3." in page
    assert "contradict none" in page_of("star", tmp_path, run("best", 2610, problem="ring-star"))


def test_a_page_of_nothing_but_errors(tmp_path):
    methods = [run(label, None) for label in ("best", "paper", "paper-no-grasp")]
    text = page_of("star", tmp_path, *methods, run("best", None, problem="ring-star"))
    assert "4 with an error" in text
    assert "killed by &lt;SIGSEGV&gt;" in text


def test_a_page_with_no_runs_names_the_missing_files(tmp_path):
    page = page_of("star", tmp_path, missing={"tsplib/<gone>.tsp": "404"})
    assert "tsplib/&lt;gone&gt;.tsp" in page
