"""What Fortz and Labbé (2002) claim of ring-cut and subset inequalities, from Tables 2 and 4.

Each test sets `paper` beside `paper-basic`, which does without them, on the stand-ins.
"""

from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.claim_tests import (
    is_smaller,
    is_smaller_by_factor,
    is_usual,
    stated_on,
)
from survnet.lab.report.claims.verdicts import Claim, ClaimTest
from survnet.lab.report.comparison.seeds import by_seed, means_over_seeds
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.statistics.measures import SHORTEST_SECONDS, exceeds
from survnet.lab.report.wording import limit_text
from survnet.lab.studies.rings.deciding_runs import (
    ALL_STAND_INS,
    LARGE_STAND_INS,
    SMALL_STAND_INS,
    STATED_ON,
)
from survnet.lab.studies.rings.measures import MAX_SMALL_NODES

MIN_SEEDS = 5  # the small problems end within a second, so a single time is mostly noise
SOURCE = "§8, Tables 2 and 4"
REBUILT = "The tabu search and the separation of metric inequalities are our own."
ON_STAND_INS = f"Scaled SNDlib sites stand in for Belgacom's networks. {REBUILT}"


def judge(stand_ins: pl.DataFrame) -> list[Claim]:
    """Judge these claims on the feasible stand-ins in the paper's range, with every seed."""
    pairs = _seed_pairs(stand_ins.filter(repeat=0))
    is_small = pl.col("size") <= MAX_SMALL_NODES
    return [
        _tighter_root(pairs),
        _smaller_tree(stand_ins.filter(repeat=0)),
        _pay_when_hard(stand_ins.filter(~is_small)),
        _cost_when_small(stand_ins.filter(is_small)),
    ]


def _tighter_root(pairs: pl.DataFrame) -> Claim:
    """More cuts can hardly lower a bound, so a test of the mean gap against zero could not fail."""
    test = is_usual(
        ALL_STAND_INS,
        "the root gap is smaller with them",
        pairs.drop_nulls(["root_gap", "other.root_gap"]),
        exceeds("other.root_gap", "root_gap"),
        share=0.7,  # in the paper's tables the root's bound is higher in 22 rows of 30
    )
    text = "Ring-cut and subset inequalities narrow the root gap."
    return Claim("tighter-root", text, SOURCE, [test], ON_STAND_INS)


def _smaller_tree(runs: pl.DataFrame) -> Claim:
    """Only pairs in which both runs end count, since a stopped run's nodes measure its speed."""

    def both_ended(some: pl.DataFrame) -> pl.DataFrame:
        return _seed_pairs(some).filter("ended", "other.ended")

    def almost_all(some: pl.DataFrame) -> ClaimTest:
        condition = "the tree has fewer nodes with them, where both runs end"
        is_smaller_tree = pl.col("nodes") < pl.col("other.nodes")
        share = 0.7  # the paper's tables have a smaller tree in 17 of 21 such rows
        return is_usual(ALL_STAND_INS, condition, both_ended(some), is_smaller_tree, share)

    # Trees differ by orders of magnitude, so the largest would decide a plain mean.
    nodes, other_nodes = (pl.col(name).clip(1).log10() for name in ("nodes", "other.nodes"))
    measure = "the decimal logarithm of the tree's nodes is smaller with them, where both runs end"
    return Claim(
        "smaller-tree",
        "Ring-cut and subset inequalities shrink the search tree on almost every problem.",
        SOURCE,
        [
            is_smaller(ALL_STAND_INS, measure, both_ended(runs), nodes, than=other_nodes),
            stated_on(STATED_ON, runs, almost_all),
        ],
        ON_STAND_INS,
    )


def _pay_when_hard(large: pl.DataFrame) -> Claim:
    """The sixteen such rows of Tables 2 and 4 pass this test."""
    one_ends = pl.any_horizontal("ended", "other.ended")

    def effort(side: str) -> pl.Expr:
        return pl.when(one_ends).then(_seconds(side)).otherwise(f"{side}final_gap")

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        same_limit = pl.col("time_limit") == pl.col("other.time_limit")
        pairs = _seed_pairs(runs).filter(
            one_ends | same_limit, effort("") > 0, effort("other.") > 0
        )
        test = is_smaller_by_factor(
            LARGE_STAND_INS,
            "the time of `paper-basic` over that of `paper`, or the ratio of their final gaps "
            "where neither ends,",
            means_over_seeds(pairs, effort(""), effort("other.")),
            "mean",
            than="other_mean",
        )
        seeds = "A problem's ratio is the geometric mean over its seeds."
        rule = f"{test.rule} {seeds} A stopped run counts at its limit."
        limits = f"; the runs had {limit_text(pairs['time_limit'])}" if len(pairs) else ""
        return replace(test, rule=rule, evidence=test.evidence + limits)

    return Claim(
        "pay-when-hard",
        "On hard networks, ring-cut and subset inequalities save time or narrow the final gap.",
        SOURCE,
        [stated_on(STATED_ON, large, evaluate)],
        f"The paper's runs had 10 h, at 166 MHz. {ON_STAND_INS}",
    )


def _cost_when_small(small: pl.DataFrame) -> Claim:
    """The measure is time, since the paper blames the separation, which no count of LPs shows."""

    def evaluate(runs: pl.DataFrame) -> ClaimTest:
        pairs = _seed_pairs(runs).filter("ended", "other.ended")
        repeated = pairs.filter(pl.len().over("case") >= MIN_SEEDS)
        test = is_smaller_by_factor(
            SMALL_STAND_INS,
            "the time of `paper` over that of `paper-basic`",
            means_over_seeds(repeated, _seconds(""), _seconds("other.")),
            "other_mean",
            than="mean",
        )
        seeds = f"A problem's ratio is the geometric mean over {MIN_SEEDS} seeds or more."
        return replace(test, rule=f"{test.rule} {seeds}")

    return Claim(
        "cost-when-small",
        "On small networks, ring-cut and subset inequalities cost more time than they save.",
        SOURCE,
        [stated_on(STATED_ON, small, evaluate)],
        f"{ON_STAND_INS} Our test for a ring-cut is cheaper than the paper's.",
    )


def _seconds(side: str) -> pl.Expr:
    return pl.col(f"{side}capped_time").clip(SHORTEST_SECONDS)


def _seed_pairs(runs: pl.DataFrame) -> pl.DataFrame:
    """`paper` beside `paper-basic`, for each problem and solver seed."""
    return pair(by_seed(runs), "paper", "paper-basic")
