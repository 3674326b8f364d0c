"""What Kurdyk, Rossi and Toubaline (2026) claim about their method, tested on our rebuild of it."""

from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.claim_tests import (
    is_smaller,
    is_smaller_by_factor,
    is_sometimes,
    is_usual,
    outcome,
    stated_on,
    too_few,
)
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope
from survnet.lab.report.comparison.seeds import by_seed, means_over_seeds
from survnet.lab.report.frames.runs import field, pair
from survnet.lab.report.statistics.measures import SHORTEST_SECONDS, exceeds
from survnet.lab.report.wording import limit_text
from survnet.lab.studies.star import deciding_runs
from survnet.lab.studies.star.deciding_runs import GRAPHS, STATED_ON
from survnet.lab.studies.star.measures import (
    HIGHEST_ALPHA,
    IS_STAR,
    LOWEST_ALPHA,
    WITH_GRASP,
    WITHOUT_GRASP,
    lp_gaps,
)

PAPER_SECONDS = 3600
MORE_PROOFS_WITH_GRASP = 2

# Null for a run that a shorter limit stopped, which says nothing about an hour.
PROVEN_IN_AN_HOUR = (
    pl.when("proven")
    .then(pl.col("seconds") <= PAPER_SECONDS)
    .when(pl.col("time_limit") >= PAPER_SECONDS)
    .then(False)
)

AT_LOW_ALPHA = "the 12 graphs of Table 1, at α = 3"
REBUILT = "Our rebuild runs on one thread, and the paper's code on seven, with Gurobi."
REBUILT_GRASP = f"The paper only cites the GRASP's moves, so those are ours. {REBUILT}"
MOSTLY_LOW_ALPHA = "Sixteen of the 20 instances have α ≤ 5, so the test says little of a higher α."


def judge(repeats: pl.DataFrame) -> list[Claim]:
    """Judge these claims on the paper's instances, from `by_case`, with every seed."""
    repeats = repeats.filter(pl.col("status") != "error")
    stars = repeats.filter(IS_STAR, repeat=0)
    return [
        hub_pair_cuts_raise_the_bound(stars),
        grasp_saves_time(repeats.filter(IS_STAR, "published.proven")),
        grasp_closes_gaps(stars),
        star_is_harder_than_ring(repeats.filter("published.proven", label=WITH_GRASP)),
        model_does_not_scale(stars),
    ]


def checks(runs: pl.DataFrame) -> list[Claim]:
    """More valid rows cannot lower an LP's bound, so this tests our code and not the paper."""
    test = is_usual(
        Scope("the instances with both LP bounds and an optimum", deciding_runs.LPS_AT_LOW_ALPHA),
        "the LP's bound with (11) lies between that without (11) and the optimum",
        lp_gaps(runs),
        ~exceeds("lp_without", "lp_with") & ~exceeds("lp_with", "optimum"),
        share=1,
    )
    text = "The cuts (11) never lower the LP's bound, nor raise it above the optimum."
    return [Claim("hub-pair-cuts-are-valid", text, "§3.3", [test])]


def hub_pair_cuts_raise_the_bound(stars: pl.DataFrame) -> Claim:
    """Valid cuts cannot lower the bound, so a test against no gain at all could not fail."""

    def closes_half(runs: pl.DataFrame) -> ClaimTest:
        return is_smaller(
            Scope(AT_LOW_ALPHA, deciding_runs.LPS_AT_LOW_ALPHA, GRAPHS // 2),
            "the LP's gap (%) with (11) is smaller than half of that without",
            lp_gaps(runs).filter(alpha=LOWEST_ALPHA),
            "gap_with",
            pl.col("gap_without") / 2,
        )

    gaps = lp_gaps(stars).with_columns(closed=pl.col("gap_without") - pl.col("gap_with"))
    low = gaps.filter(alpha=LOWEST_ALPHA).drop("case", "task")
    high = gaps.filter(alpha=HIGHEST_ALPHA).select(
        "instance", pl.concat_list("run", "other.run").alias("high.run"), closed_at_high="closed"
    )
    closes_more_at_low_alpha = is_smaller(
        Scope(f"{AT_LOW_ALPHA} and 9", deciding_runs.LPS_AT_BOTH_ENDS),
        "(11) closes fewer points of that gap at α = 9 than at α = 3",
        low.join(high, on="instance", maintain_order="left"),
        "closed_at_high",
        "closed",
    )
    return Claim(
        "hub-pair-cuts",
        "The cuts (11) do much to raise the bound, above all at a low α.",
        "§3.3, §4.2",
        [stated_on(STATED_ON, stars, closes_half), closes_more_at_low_alpha],
        "The paper gives no figure. We take an important gain to be half of the gap.",
    )


def grasp_saves_time(stars: pl.DataFrame) -> Claim:
    """The measure is time, since no count of nodes or iterations includes the GRASP's own cost."""

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        pairs = pair(by_seed(runs, "case"), WITH_GRASP, WITHOUT_GRASP)
        pairs = pairs.filter(pl.any_horizontal("ended", "other.ended"))
        test = is_smaller_by_factor(
            deciding_runs.GRASP_TIMES,
            f"the time of `{WITHOUT_GRASP}` over that of `{WITH_GRASP}`",
            means_over_seeds(pairs, *_both_sides("capped_time", SHORTEST_SECONDS)),
            "mean",
            "other_mean",
        )
        seeds = "An instance's ratio is the geometric mean over the seeds with which a run ends."
        return replace(test, rule=f"{test.rule} {seeds} A stopped run counts at its limit.")

    text = "The GRASP's warm start makes the method faster."
    caveat = f"{MOSTLY_LOW_ALPHA} {REBUILT_GRASP}"
    return Claim("grasp-faster", text, "§3.1", [stated_on(STATED_ON, stars, evaluate)], caveat)


def grasp_closes_gaps(stars: pl.DataFrame) -> Claim:
    # A run that fell back on the shared first design has no gap of its own.
    unsolved = pair(stars, WITH_GRASP, WITHOUT_GRASP).filter(
        ~pl.any_horizontal("proven", "other.proven"),
        pl.col("time_limit") == pl.col("other.time_limit"),
        field("counts.first_design_kept").is_null(),
        field("other.counts.first_design_kept").is_null(),
    )
    smaller_gap = is_smaller(
        deciding_runs.GRASP_GAPS,
        "the final gap (%) is smaller with the GRASP",
        unsolved,
        100 * pl.col("gap"),
        100 * pl.col("other.gap"),
    )
    if len(unsolved):
        evidence = f"{smaller_gap.evidence}; the runs had {limit_text(unsolved['time_limit'])}"
        smaller_gap = replace(smaller_gap, evidence=evidence)
    return Claim(
        "grasp-proofs",
        "The GRASP gains two proofs, and narrows the gaps that stay open.",
        "§4.2",
        [stated_on(STATED_ON, stars, _more_proofs), smaller_gap],
        f"The paper's gaps are those after an hour. {REBUILT_GRASP}",
    )


def star_is_harder_than_ring(rebuilt: pl.DataFrame) -> Claim:
    """The free ring differs from the star just in the degree rows, which the paper blames.

    The measure is LP iterations. Times would include the GRASP, whose moves differ for the two.
    """

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        pairs = pair(by_seed(runs.with_columns(label="problem"), "case"), "free-ring-star", "star")
        counted = pairs.drop_nulls(["lp_iterations", "other.lp_iterations"])
        test = is_smaller_by_factor(
            deciding_runs.STAR_AND_RING_EFFORT,
            f"the LP iterations of `{WITH_GRASP}` for the star over those for the free ring",
            means_over_seeds(
                counted.filter("ended", "other.ended"), *_both_sides("lp_iterations", 1)
            ),
            "mean",
            "other_mean",
        )
        seeds = "An instance's ratio is the geometric mean over the seeds with which both runs end."
        return replace(test, rule=f"{test.rule} {seeds}")

    text = "A star is harder to prove than a ring, as its hubs may have any degree."
    caveat = (
        f"Both are solved by our rebuild (`{WITH_GRASP}`), the ring with (5) as an equation and "
        f"with no depot. {MOSTLY_LOW_ALPHA} {REBUILT}"
    )
    return Claim(
        "harder-than-ring", text, "§4.2", [stated_on(STATED_ON, rebuilt, evaluate)], caveat
    )


def model_does_not_scale(stars: pl.DataFrame) -> Claim:
    test = is_sometimes(
        deciding_runs.AN_HOUR,
        f"`{WITH_GRASP}` has no proof after an hour",
        stars.filter(label=WITH_GRASP),
        ~PROVEN_IN_AN_HOUR,
    )
    text = "The paper's model cannot prove its harder instances in an hour."
    caveat = f"{REBUILT} So ours may lack a proof that the paper's code would find."
    return Claim("limited-scale", text, "§5", [test], caveat)


def _more_proofs(stars: pl.DataFrame) -> ClaimTest:
    """A count of proofs depends on the limit, so only the paper's hour decides it either way."""
    scope = deciding_runs.GRASP_PROOFS
    rule = f"Within an hour, `{WITH_GRASP}` proves at least two more than `{WITHOUT_GRASP}`."
    known = stars.with_columns(in_time=PROVEN_IN_AN_HOUR).drop_nulls("in_time")
    pairs = pair(known, WITH_GRASP, WITHOUT_GRASP)
    against = pairs.filter(~pl.col("in_time"), "other.in_time")
    if len(pairs) < scope.min_cases:
        return too_few(scope, rule, pairs, against)
    warm, cold = pairs.select("in_time", "other.in_time").sum().row(0)
    evidence = f"{warm} against {cold}, of {len(pairs)}"
    return outcome(scope, rule, warm - cold >= MORE_PROOFS_WITH_GRASP, evidence, pairs, against)


def _both_sides(column: str, floor: float) -> tuple[pl.Expr, pl.Expr]:
    return pl.col(column).clip(floor), pl.col(f"other.{column}").clip(floor)
