"""The tests of the star's claims, on made-up runs whose answer is known."""

import pytest

from survnet.lab.report.frames.runs import flatten_repeats
from survnet.lab.studies.star import claims, method_claims
from survnet.lab.studies.star.measures import by_case
from tests.lab.studies.star.runs import NO_RING, TABLE_1, lp_runs, on
from tests.support.made_up_runs import EARLIER, frame, run, stored

PROVEN = [row for row in TABLE_1 if row["proven"]]
NOT_SEEN = "not seen in our rebuild"
HOUR = 3600.0


def claim(key, *runs):
    (found,) = [
        each
        for each in claims.judge(by_case(flatten_repeats(stored("star", *runs))))
        if each.key == key
    ]
    return found


def verdict(key, *runs):
    return claim(key, *runs).verdict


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
    assert [test.evidence for test in found.tests] == ["20 of 20", "48 of 48", "20 of 48"]
    assert found.verdict == "holds in part"


@pytest.mark.parametrize(("nodes", "expected"), [(5, "holds"), (6, "does not hold")])
def test_three_hubs_are_most_of_five_nodes(nodes, expected):
    runs = [on(row, "best", 1, sizes_before={"nodes": nodes}) for row in TABLE_1]
    assert verdict("mostly-hubs", *runs) == expected


def test_a_previous_best_below_our_bound_is_refuted_by_later_runs_only():
    runs = [on(row, "best", row["previous_best"]) for row in TABLE_1]
    assert verdict("previous-best", *runs) == "holds"
    too_low = run("best", 2514)
    (test,) = claim("previous-best", too_low).tests
    assert [case.name for case in test.counterexamples] == ["st70, α = 9"]
    assert verdict("previous-best", too_low) == "does not hold"
    weak_bound = run("paper", 2600, bound=1)
    (test,) = claim("previous-best", too_low | {"finished": EARLIER}, weak_bound).tests
    assert (test.passed, test.earlier.passed) == (None, False)


def test_larger_gains_need_a_graph_that_the_paper_did_not_improve():
    large = {"sizes_before": {"nodes": 101}}
    ties = [on(row, "best", row["previous_best"], **large) for row in TABLE_1[28:]]
    assert verdict("larger-gains", *ties) == "does not hold"
    assert verdict("larger-gains", *ties[1:]) == "undecided"
    assert verdict("larger-gains", on(TABLE_1[-1], "best", 1, **large)) == "holds"
    assert verdict("larger-gains", run("best", 1, **large)) == "undecided"


@pytest.mark.parametrize(
    ("at_3", "at_9", "expected"),
    [(99, 91, "holds"), (92, 91, "holds in part"), (91, 99, NOT_SEEN), (95, 95, "undecided")],
)
def test_the_hub_pair_cuts_are_judged_at_both_ends_of_alpha(at_3, at_9, expected):
    bounds = {3: at_3, 9: at_9}
    rows = [row for row in TABLE_1 if row["alpha"] in bounds]
    runs = [each for row in rows for each in lp_runs(row, 90, bounds[row["alpha"]])]
    assert verdict("hub-pair-cuts", *runs) == expected


@pytest.mark.parametrize(("bound", "passed"), [(95, True), (89, False), (101, False)])
def test_the_check_on_the_lp_bounds_finds_one_out_of_order(bound, passed):
    runs = [each for row in TABLE_1[:5] for each in lp_runs(row, 90, bound)]
    (check,) = method_claims.checks(by_case(frame("star", *runs)))
    assert check.tests[0].passed is passed


@pytest.mark.parametrize(
    ("key", "measure", "quicker", "slower"),
    [
        ("grasp-faster", "seconds", {"label": "paper"}, {"label": "paper-no-grasp"}),
        ("harder-than-ring", "lp_iterations", {"problem": "free-ring-star"}, {"problem": "star"}),
    ],
)
def test_a_claim_on_effort_passes_and_fails_on_the_same_evidence(key, measure, quicker, slower):
    def judged(rows, *by_seed, **fields):
        runs = [
            on(row, "paper", 1, repeat=seed, seed=seed, **fields) | side | {measure: effort}
            for row in rows
            for seed, own in enumerate(by_seed)
            for side, effort in ((quicker, own), (slower, 8))
        ]
        return verdict(key, *runs)

    assert [judged(PROVEN[:10], effort) for effort in (4, 16)] == ["holds", NOT_SEEN]
    assert {judged(PROVEN[:9], effort) for effort in (4, 16)} == {"undecided"}
    assert judged(PROVEN, 4, 32) == NOT_SEEN
    assert judged(PROVEN, 4, finished=EARLIER) == "undecided"
    assert judged([row for row in TABLE_1 if not row["proven"]], 4) == "undecided"


@pytest.mark.parametrize(
    ("proofs", "warm_bound", "limit", "expected"),
    [
        (2, 90, 60.0, [None, True]),
        (1, 70, 60.0, [None, False]),
        (2, 90, HOUR, [True, True]),
        (1, 70, HOUR, [False, False]),
    ],
)
def test_only_an_hour_decides_the_grasps_proofs_either_way(proofs, warm_bound, limit, expected):
    warm = [on(row, "paper", 100, time_limit=limit) for row in TABLE_1[:proofs]]
    warm += [on(row, "paper", 100, warm_bound, time_limit=limit) for row in TABLE_1[proofs:]]
    cold = [on(row, "paper-no-grasp", 100, 80, time_limit=limit) for row in TABLE_1]
    assert [test.passed for test in claim("grasp-proofs", *warm, *cold).tests] == expected


def test_gaps_after_different_limits_say_nothing_of_the_grasp():
    warm = [on(row, "paper", 100, 90, time_limit=HOUR) for row in TABLE_1]
    cold = [on(row, "paper-no-grasp", 100, 80) for row in TABLE_1]
    assert [test.passed for test in claim("grasp-proofs", *warm, *cold).tests] == [None, None]


def test_only_an_hour_shows_the_limit_of_the_model():
    assert verdict("limited-scale", run("paper", 9, bound=1)) == "undecided"
    assert verdict("limited-scale", run("paper", None, time_limit=HOUR)) == "undecided"
    assert verdict("limited-scale", run("paper", 9, bound=1, time_limit=HOUR)) == "holds"
    assert verdict("limited-scale", *(on(row, "paper", 9) for row in TABLE_1)) == NOT_SEEN
