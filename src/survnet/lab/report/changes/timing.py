"""Decides whether B is faster than A, if their times are comparable.

docs/reproducing/compare.md gives the rules.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import polars as pl

from survnet.lab.report.changes.calibration import (
    SETTINGS,
    Calibrations,
    ratio_by_instance,
    with_common_clock,
)
from survnet.lab.report.changes.conditions import version_changes
from survnet.lab.report.changes.pairing import BOTH_ENDED, IS_SAME_CODE, METHOD, other
from survnet.lab.report.changes.searches import is_same_search
from survnet.lab.report.statistics.intervals import (
    MIN_PAIRS,
    MIN_TIMED_SECONDS,
    TimeRatio,
    informative_pairs,
)
from survnet.lab.report.wording import counted

# Other jobs slow a run down through shared caches and cores, even in CPU time. Where that may be
# all there is to see, a verdict needs a larger change than this.
LOAD_MARGIN = 1.5
# If the two sides' wall time per CPU second differs by more than this factor, one was busier.
MAX_LOAD_RATIO = 1.1
# If identical searches differ in time by more than this factor, the machine's speed may have
# changed. Searches shorter than `MIN_DRIFT_SECONDS` are too noisy to tell.
MAX_DRIFT = 1.2
MIN_DRIFT_SECONDS = 0.1

IS_CALIBRATED = pl.col("speed").is_not_null()
IS_COMPARABLE = IS_CALIBRATED | (
    pl.col("machine").eq_missing(other("machine")) & (pl.col("carried") == other("carried"))
)
HOW_TO_CALIBRATE = (
    "For a verdict, run both on one idle machine, without start_from. Or calibrate: give each of "
    f"two reports its own runs of some unchanged method, on {MIN_PAIRS} or more instances that "
    f"take {MIN_TIMED_SECONDS:g} s, and compare those reports."
)

Verdict = Literal["faster", "slower", "unclear", "same code", "not calibrated"]


@dataclass(frozen=True)
class Timing:
    """A's time over B's for one method. With too few `instances`, there is no ratio or verdict."""

    instances: int
    ratio: TimeRatio | None = None
    verdict: Verdict | None = None


Timings = dict[tuple[str, ...], Timing]  # by `METHOD`


def with_fair_times(pairs: pl.DataFrame, calibrations: Calibrations) -> pl.DataFrame:
    """Make the times comparable: use one clock, and scale A's times by the calibration, if any.

    `speed` is the calibration's ratio, and `slowest` and `fastest` are the ends of its interval.
    `is_timed` is false for an uncalibrated pair from two machines, if its method has enough other
    pairs.
    """
    speeds = pl.DataFrame(
        [(*key, each.estimate, each.lower, each.upper) for key, each in calibrations.items()],
        schema=dict(zip(SETTINGS, (pl.String, pl.String, pl.Boolean), strict=True))
        | dict.fromkeys(("speed", "slowest", "fastest"), pl.Float64),
        orient="row",
    )
    pairs = with_common_clock(pairs).join(speeds, on=SETTINGS, how="left", maintain_order="left")
    tasks = pl.col("task").filter("rerun")
    comparable = pl.col("task").filter("rerun", IS_COMPARABLE)
    has_enough = comparable.n_unique() >= tasks.n_unique().clip(upper_bound=MIN_PAIRS)
    return pairs.with_columns(
        pl.col("other.seconds", "other.capped_time") / pl.col("speed").fill_null(1),
        is_timed=IS_COMPARABLE | ~has_enough.over(METHOD),
        has_drifted=_drift().log().abs().fill_null(0) > math.log(MAX_DRIFT),
    )


def timings(pairs: pl.DataFrame) -> Timings:
    """Compute each method's ratio and verdict. `pairs` come from `with_fair_times`."""
    groups = pairs.group_by(METHOD, maintain_order=True)
    return {method: _timing(own.filter("is_timed")) for method, own in groups}


def remarks(pairs: pl.DataFrame, calibrations: Calibrations) -> Iterator[str]:
    """How the times were made comparable, and where they could not be."""
    timed = pairs.filter("is_timed")
    if in_cpu := len(timed.filter("is_cpu")):
        where = "" if in_cpu == len(timed) else f" in {in_cpu:,} of {len(timed):,} pairs"
        yield f"Times are CPU times{where}."
    for key in timed.filter(IS_CALIBRATED).select(SETTINGS).unique(maintain_order=True).rows():
        yield (
            f"A's times are divided by {calibrations[key]}, the ratio of the machines or of their "
            f"load, as unchanged code with identical searches shows on {calibrations[key].count:,} "
            "instances."
        )
    if left_out := len(pairs) - len(timed):
        yield f"Times leave out {counted(left_out, 'pair')} across machines without a calibration."
    if across := len(timed.filter(~IS_COMPARABLE)):
        yield f"The times of {counted(across, 'pair')} are across machines, without a calibration."


def _timing(pairs: pl.DataFrame) -> Timing:
    informative = informative_pairs(pairs)
    ratio = ratio_by_instance(informative)
    if ratio is None:
        return Timing(informative["task"].n_unique())
    # The interval also covers that of the calibration.
    low, high = (
        ratio_by_instance(informative, (pl.col("speed") / pl.col(end)).fill_null(1)) or ratio
        for end in ("fastest", "slowest")
    )
    ratio = replace(ratio, lower=low.lower, upper=high.upper)
    return Timing(ratio.count, ratio, _verdict(ratio, informative))


def _verdict(ratio: TimeRatio, pairs: pl.DataFrame) -> Verdict:
    # A method may choose its engine as it goes, so a few pairs can differ in that by chance.
    has_same_engine = pl.col("engine").eq_missing(other("engine")).mean() >= 0.5
    if _holds(pairs, IS_SAME_CODE.all() & has_same_engine) and not version_changes(pairs):
        return "same code"
    if not _holds(pairs, IS_COMPARABLE.all()):
        return "not calibrated"
    margin = 1.0
    uncalibrated = pairs.filter(~IS_CALIBRATED)
    if _may_be_load(uncalibrated):
        if not uncalibrated["is_cpu"].all():
            return "not calibrated"
        margin = LOAD_MARGIN
    if ratio.lower > margin:
        return "faster"
    return "slower" if ratio.upper < 1 / margin else "unclear"


def _drift() -> pl.Expr:
    """The median ratio of the times of identical searches, whichever methods they belong to."""
    is_informative = is_same_search() & BOTH_ENDED & pl.col("rerun") & IS_COMPARABLE
    is_long = pl.min_horizontal("seconds", other("seconds")) >= MIN_DRIFT_SECONDS
    return (pl.col("seconds") / other("seconds")).filter(is_informative & is_long).median()


def _may_be_load(pairs: pl.DataFrame) -> bool:
    """Whether most searches are identical, or the machine may have been busier during one side."""
    loads = [pl.col(name).median().fill_null(1) for name in ("load", "other.load")]
    was_busier = pl.max_horizontal(loads) > MAX_LOAD_RATIO * pl.min_horizontal(loads)
    was_busier |= pl.col("has_drifted").any()
    return _holds(pairs, was_busier | (is_same_search().filter(BOTH_ENDED).mean() >= 0.5))


def _holds(pairs: pl.DataFrame, condition: pl.Expr) -> bool:
    return bool(pairs.select(condition).item())
