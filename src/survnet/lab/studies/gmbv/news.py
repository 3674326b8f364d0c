"""What our runs on GMBV show that the thesis does not."""

import polars as pl

from survnet.lab.report.intervals import time_ratio
from survnet.lab.report.measures import is_close
from survnet.lab.report.published import with_published
from survnet.lab.report.runs import field, pair
from survnet.lab.studies.gmbv.measures import PREPROCESSING_ENDED, UNREDUCED, preprocessing_pairs


def news(clustered: pl.DataFrame, plain: pl.DataFrame) -> list[str]:
    runs = with_published(clustered, "gmbv", scenario="scenario")
    found = (_hard_sizes(runs), _quick_tests(runs), _preprocessing_gain(runs), _plain_optima(plain))
    return [sentence for sentence in found if sentence]


def _hard_sizes(runs: pl.DataFrame) -> str | None:
    hard = runs.filter(pl.col("published.unsolved") > 0, label="best")
    proofs = hard.filter("ended")
    if proofs.is_empty():
        return None
    return (
        f"At sizes where the thesis left instances open after an hour, best proves {len(proofs)} "
        f"of our {len(hard)} regenerated ones, in at most {max(proofs['seconds']):.1f} s each."
    )


def _quick_tests(runs: pl.DataFrame) -> str | None:
    removed = field("sizes_before.nodes") - field("sizes_after.nodes")
    whole = runs.filter(PREPROCESSING_ENDED).with_columns(removed=removed).drop_nulls("removed")
    pairs = pair(whole, "best", "paper")
    quick, exact = pairs.select("removed", "other.removed").sum().row(0)
    if not exact:
        return None
    return (
        f"A test of reachability alone finds {quick:,} of the {exact:,} nodes that the thesis's "
        f"exact preprocessing removes from {len(pairs)} of our instances."
    )


def _preprocessing_gain(runs: pl.DataFrame) -> str | None:
    ratio = time_ratio(preprocessing_pairs(runs))
    if ratio is None:
        return None
    return (
        f"Over all sizes, {UNREDUCED} takes {ratio} the time of paper, "
        f"in the median of {ratio.count} pairs."
    )


def _plain_optima(plain: pl.DataFrame) -> str | None:
    known = with_published(plain.unique("task"), "mbv", instance="instance")
    known = known.drop_nulls(["optimum", "published.optimum"])
    if known.is_empty():
        return None
    equal = len(known.filter(is_close("optimum", "published.optimum")))
    return f"On plain MBV, {equal} of our {len(known)} proven optima equal the published ones."
