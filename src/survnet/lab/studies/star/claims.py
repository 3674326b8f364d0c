"""What Kurdyk, Rossi and Toubaline (2026) claim about the designs and the values of Table 1.

These are facts about the paper's own instances, so our rebuild of its method plays no part in them.
`method_claims` has the claims about the branch-and-cut.
"""

import polars as pl

from survnet.lab.report.claims.claim_tests import is_sometimes, is_usual, stated_on
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.frames.runs import field
from survnet.lab.report.statistics.measures import exceeds
from survnet.lab.studies.star import deciding_runs, method_claims
from survnet.lab.studies.star.deciding_runs import (
    GRAPHS,
    INSTANCES,
    PROVEN,
    STARS,
    STATED_ON,
    TABLE_1,
)
from survnet.lab.studies.star.measures import (
    BEATS_EVERY_RING,
    LOWEST_ALPHA,
    cases_by_own_values,
    cases_with_rings,
    star_cases,
    star_costs_at_least,
    star_costs_at_most,
)

# Counts of section 4.2 and Table 1.
IMPROVED, PROVEN_TIES = 17, 11
MAX_SMALL_NODES, LARGE_UNIMPROVED = 100, 18

IS_IMPROVED = exceeds("published.previous_best", "published.objective")
ROUNDED = "We take ℓ to be TSPLIB's rounded distance. The paper does not mention rounding it."


def judge(repeats: pl.DataFrame) -> list[Claim]:
    """Judge all claims on the paper's instances. `repeats` come from `by_case`, with every seed."""
    repeats = repeats.filter("published")
    cases = star_cases(repeats)
    return [
        beats_a_ring(repeats),
        improves_known_designs(cases),
        known_designs_are_optimal(cases),
        table_1_is_right(cases),
        previous_best_is_right(repeats),
        larger_graphs_can_gain(repeats),
        low_alpha_means_many_hubs(cases),
        *method_claims.judge(repeats),
    ]


def beats_a_ring(runs: pl.DataFrame) -> Claim:
    test = is_sometimes(
        _scope(TABLE_1, INSTANCES, deciding_runs.STARS_AND_RINGS),
        "a star costs less than a proven bound on all rings, with or without the depot",
        cases_with_rings(runs),
        BEATS_EVERY_RING,
    )
    text = "A general backbone is sometimes cheaper than any ring."
    return Claim("beats-ring", text, "Abstract", [test])


def improves_known_designs(cases: pl.DataFrame) -> Claim:
    test = is_usual(
        _scope("the 17 instances on which Table 1 reports an improvement", IMPROVED),
        "a checked star costs less than the previous best",
        cases.filter(IS_IMPROVED),
        ~star_costs_at_least("published.previous_best"),
        share=1,
    )
    text = "The best known design can be improved on 17 of the 48 instances."
    caveat = (
        "The test is of our stars. Whether the published costs are right is a claim of its own."
    )
    return Claim("improves-known", text, "§4.2, §5", [test], caveat)


def known_designs_are_optimal(cases: pl.DataFrame) -> Claim:
    is_tie = pl.col("published.previous_best") == pl.col("published.objective")
    test = is_usual(
        _scope("the 11 instances on which Table 1 proves the previous best", PROVEN_TIES),
        "our bound reaches the previous best",
        cases.filter(is_tie, "published.proven"),
        star_costs_at_least("published.previous_best"),
        share=1,
    )
    text = "Eleven designs from earlier work are optimal."
    return Claim("known-optimal", text, "§4.2, §5", [test])


def table_1_is_right(cases: pl.DataFrame) -> Claim:
    everywhere = _scope(TABLE_1, INSTANCES)
    is_attained = star_costs_at_most("published.objective")
    is_optimal = is_attained & star_costs_at_least("published.objective")
    tests = [
        is_usual(
            _scope("the 20 instances that Table 1 proves", PROVEN),
            "the published optimum is ours",
            cases.filter("published.proven"),
            is_optimal,
            share=1,
        ),
        is_usual(
            everywhere,
            "no star costs less than the published bound",
            cases,
            star_costs_at_least("published.bound"),
            share=1,
        ),
        is_usual(
            everywhere, "some star costs at most the published objective", cases, is_attained, 1
        ),
    ]
    text = "Table 1's optima, bounds and costs are valid."
    return Claim("table-1", text, "Table 1", tests, ROUNDED)


def previous_best_is_right(runs: pl.DataFrame) -> Claim:
    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        return is_usual(
            _scope(TABLE_1, INSTANCES),
            "some star costs at most the previous best",
            cases_by_own_values(runs),
            star_costs_at_most("published.previous_best"),
            share=1,
        )

    text = "Each previous best value in Table 1 can be attained by a star."
    caveat = f"The paper quotes these values from Recoba et al. and Labbé et al. {ROUNDED}"
    return Claim("previous-best", text, "Table 1", [stated_on(STATED_ON, runs, evaluate)], caveat)


def larger_graphs_can_gain(runs: pl.DataFrame) -> Claim:
    """The paper puts its lack of improvements beyond 100 nodes down to its lack of proofs."""
    instances = "the 18 instances of more than 100 nodes on which Table 1 reports no improvement"

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        is_large = field("sizes_before.nodes") > MAX_SMALL_NODES
        return is_sometimes(
            _scope(instances, LARGE_UNIMPROVED),
            "a checked star costs less than the previous best",
            cases_by_own_values(runs).filter(is_large, ~IS_IMPROVED),
            ~star_costs_at_least("published.previous_best"),
        )

    text = "A stronger formulation would improve more of the best known designs beyond 100 nodes."
    caveat = "The paper only expects this. A gain may come from the lack of a depot alone."
    return Claim("larger-gains", text, "§4.2, §5", [stated_on(STATED_ON, runs, evaluate)], caveat)


def low_alpha_means_many_hubs(cases: pl.DataFrame) -> Claim:
    test = is_usual(
        _scope("the 12 graphs of Table 1, at α = 3", GRAPHS, deciding_runs.LOW_ALPHA),
        "more than half of the nodes are hubs in our optimal star",
        cases.filter(alpha=LOWEST_ALPHA, status="optimal"),
        2 * pl.col("hubs") > field("sizes_before.nodes"),
        share=1,
    )
    text = "At a low α, most nodes of an optimal star are hubs."
    return Claim("mostly-hubs", text, "§4.2", [test])


def _scope(instances: str, count: int, deciding_run: str = STARS) -> Scope:
    return Scope(instances, deciding_run, count, rebuilt=False)
