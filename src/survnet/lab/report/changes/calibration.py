"""Estimates the speed ratio of two settings from runs that did the same work in both.

A setting consists of one file's runs on one machine. The runs that the file took over through
`start_from` form a separate setting.
"""

import polars as pl

from survnet.lab.report.changes.pairing import IS_RERUN, IS_SAME_CODE, TASK, join_sides, other
from survnet.lab.report.changes.searches import is_same_search
from survnet.lab.report.statistics.intervals import TimeRatio, median_ratio, ratio_ranges

SETTINGS = ("other.setting", "setting", "is_cpu")  # what one calibration holds for
Calibrations = dict[tuple[str, str, bool], TimeRatio]


def calibrations(a: pl.DataFrame, b: pl.DataFrame, tasks: pl.DataFrame) -> Calibrations:
    """Estimate A's time over B's from all pairs with the same code and identical searches."""
    ended_a, ended_b = (runs.join(tasks, on=TASK, how="semi").filter("ended") for runs in (a, b))
    controls = join_sides(ended_a, ended_b, (*TASK, "code")).filter(
        IS_SAME_CODE,
        pl.col("setting") != other("setting"),
        is_same_search(),
        IS_RERUN,
    )
    groups = with_common_clock(controls).partition_by(SETTINGS, as_dict=True)
    return {key: ratio for key, own in groups.items() if (ratio := ratio_by_instance(own))}


def with_common_clock(pairs: pl.DataFrame) -> pl.DataFrame:
    """Convert the times to CPU time where both runs record it, and flag those pairs `is_cpu`.

    An external program keeps its wall-clock time, since it may pass work to another process.
    """
    is_cpu = pl.all_horizontal(
        pl.col(f"{side}cpu_seconds").is_not_null() & pl.col(f"{side}method").ne_missing("program")
        for side in ("", "other.")
    )
    times = []
    for side in ("", "other."):
        share = pl.col(f"{side}cpu_seconds") / pl.col(f"{side}seconds")
        factor = pl.when(is_cpu, share.is_finite()).then(share).otherwise(1)
        times += [pl.col(f"{side}seconds") * factor, pl.col(f"{side}capped_time") * factor]
    return pairs.with_columns(*times, is_cpu=is_cpu)


def ratio_by_instance(pairs: pl.DataFrame, factor: pl.Expr | float = 1) -> TimeRatio | None:
    """Like `time_ratio`, but each instance counts once, with the geometric mean of its pairs.

    Each pair's ratio is first multiplied by `factor`.
    """
    ends = pl.col("at_least", "at_most") * factor
    return median_ratio(ratio_ranges(pairs).group_by(TASK).agg(ends.pow(1 / pl.len()).product()))
