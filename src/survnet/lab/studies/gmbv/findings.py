"""What our runs on GMBV show that the thesis does not."""

import polars as pl

from survnet.lab.report.frames.evidence import Statement
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import field, pair
from survnet.lab.report.section import NewProofs
from survnet.lab.report.statistics.intervals import MIN_TIMED_SECONDS, informative_pairs, time_ratio
from survnet.lab.report.statistics.measures import is_close
from survnet.lab.studies.gmbv import difficulty
from survnet.lab.studies.gmbv.measures import PREPROCESSING_ENDED, UNREDUCED, preprocessing_pairs

MEDIUM_AND_LARGE_PROOFS = 365  # of 450. The thesis also proves all 225 Small instances.


def new_proofs(runs: pl.DataFrame) -> list[NewProofs]:
    if len(runs.filter("ended", label="best")) <= MEDIUM_AND_LARGE_PROOFS:
        return []
    there = f"{MEDIUM_AND_LARGE_PROOFS} of 450, in 1 h"
    return [
        NewProofs("Branch vertices, 30 to 80 clusters", runs, there, difficulty.attribution(runs))
    ]


def findings(clustered: pl.DataFrame, plain: pl.DataFrame) -> list[Statement]:
    found = (_quick_tests(clustered), _preprocessing_gain(clustered), _plain_optima(plain))
    return [sentence for sentence in found if sentence]


def _quick_tests(runs: pl.DataFrame) -> Statement | None:
    removed = field("sizes_before.nodes") - field("sizes_after.nodes")
    whole = runs.filter(PREPROCESSING_ENDED).with_columns(removed=removed).drop_nulls("removed")
    pairs = pair(whole, "best", "paper")
    quick, exact = pairs.select("removed", "other.removed").sum().row(0)
    if not exact:
        return None
    return Statement(
        f"A test of reachability alone finds {quick:,} of the {exact:,} nodes that the thesis's "
        f"exact preprocessing removes from {len(pairs)} of our instances.",
        pairs,
    )


def _preprocessing_gain(runs: pl.DataFrame) -> Statement | None:
    pairs = informative_pairs(preprocessing_pairs(runs))
    ratio = time_ratio(pairs)
    if ratio is None:
        return None
    return Statement(
        f"Over all sizes, `{UNREDUCED}` takes {ratio} the time of `paper`, in the median of the "
        f"{ratio.count} pairs in which one run ends and one takes {MIN_TIMED_SECONDS} s.",
        pairs,
    )


def _plain_optima(plain: pl.DataFrame) -> Statement | None:
    known = with_published(plain.filter(status="optimal"), "mbv", instance="instance")
    known = known.drop_nulls("published.optimum")
    if known.is_empty():
        return None
    equal = known.filter(is_close("optimum", "published.optimum"))["task"].n_unique()
    return Statement(
        f"On plain MBV, we prove the optimum of {known['task'].n_unique()} graphs that have a "
        f"published one, and {equal} of ours equal it.",
        known,
    )
