"""Confidence intervals for what the report compares: paired times, means and shares."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.special import betaincinv  # scipy.stats takes a second to import

from survnet.graph.arrays import Floats
from survnet.lab.report.statistics.measures import SHORTEST_SECONDS

CONFIDENCE = 0.95
RESAMPLES = 2000  # of the bootstrap, which leaves 50 beyond each end of the interval
# The median of five pairs has their whole range as its interval. So all five must agree, which
# happens by chance once in 32. With fewer pairs, no result would be significant.
MIN_PAIRS = 5
MIN_TIMED_SECONDS = 0.5  # if both runs are shorter, they mostly time the start of an engine


@dataclass(frozen=True)
class Interval:
    """An estimate from `count` cases, with its 95% interval."""

    estimate: float
    lower: float
    upper: float
    count: int


@dataclass(frozen=True)
class TimeRatio(Interval):
    """The median of the other method's time over this one's. Above 1, this one is faster.

    With time-outs, the median is only known to lie between `estimate` and `estimate_at_most`.
    """

    estimate_at_most: float

    def __str__(self) -> str:
        if self.estimate == self.estimate_at_most:
            median = factor_text(self.estimate)
        elif self.estimate == 0:
            median = f"at most {factor_text(self.estimate_at_most)}"
        else:
            median = f"at least {factor_text(self.estimate)}"
        return f"{median} ({factor_text(self.lower)} to {factor_text(self.upper)})"


def informative_pairs(pairs: pl.DataFrame, min_seconds: float = MIN_TIMED_SECONDS) -> pl.DataFrame:
    """Select the pairs without an error in which one run ended and one took `min_seconds`."""
    return pairs.filter(
        pl.any_horizontal("ended", "other.ended"),
        pl.max_horizontal("capped_time", "other.capped_time") >= min_seconds,
        pl.col("status") != "error",
        pl.col("other.status") != "error",
    )


def time_ratio(pairs: pl.DataFrame) -> TimeRatio | None:
    """The median ratio over the informative pairs, or None if there are fewer than `MIN_PAIRS`."""
    return median_ratio(ratio_ranges(pairs))


def ratio_ranges(pairs: pl.DataFrame, min_seconds: float = MIN_TIMED_SECONDS) -> pl.DataFrame:
    """The informative pairs, with the bounds `at_least` and `at_most` on their ratio of times.

    A time-out is only a lower bound on its run's time, so its range reaches infinity or zero.
    """
    own, other = (
        pl.col(name).clip(SHORTEST_SECONDS) for name in ("capped_time", "other.capped_time")
    )
    return informative_pairs(pairs, min_seconds).with_columns(
        at_least=pl.when("ended").then(other / own).otherwise(0.0),
        at_most=pl.when("other.ended").then(other / own).otherwise(math.inf),
    )


def median_ratio(ranges: pl.DataFrame) -> TimeRatio | None:
    """The median of `ratio_ranges`, or None if there are fewer than `MIN_PAIRS`.

    The interval's lower end comes from the ranges' lower ends, and its upper end from their upper
    ends. So it holds whatever the stopped runs would have needed.
    """
    if len(ranges) < MIN_PAIRS:
        return None
    low = _bootstrap(ranges["at_least"].to_numpy(), _median)
    high = _bootstrap(ranges["at_most"].to_numpy(), _median)
    return TimeRatio(low.estimate, low.lower, high.upper, len(ranges), high.estimate)


def speed_up(own: Sequence[float], other: Sequence[float]) -> str:
    """The ratio of two methods' geometric mean times with a shift of 1 s, on the same instances.

    Above 1, `own` is the faster. The interval resamples the instances, each with both its times.
    """
    pairs = sorted(zip(own, other, strict=True))
    logarithms = np.log1p(np.array(pairs)).T

    def ratio(places: Floats) -> Floats:
        ours, theirs = np.expm1(logarithms[:, places.astype(int)].mean(axis=-1))
        return np.asarray(theirs / np.maximum(ours, np.finfo(float).eps))

    found = _bootstrap(np.arange(len(pairs), dtype=float), ratio)
    if len(pairs) < MIN_PAIRS:
        return factor_text(found.estimate)
    return "{} ({} to {})".format(*map(factor_text, (found.estimate, found.lower, found.upper)))


def mean_interval(values: pl.Series) -> Interval:
    """The mean of at least one value, with its bootstrap interval."""
    return _bootstrap(values.cast(pl.Float64).to_numpy(), lambda rows: rows.mean(axis=-1))


def share_interval(some: int, count: int) -> Interval:
    """`some` of `count`, with the interval of Clopper and Pearson."""
    tail = (1 - CONFIDENCE) / 2
    lower = betaincinv(some, count - some + 1, tail) if some > 0 else 0
    upper = betaincinv(some + 1, count - some, 1 - tail) if some < count else 1
    return Interval(some / count, float(lower), float(upper), count)


def _median(rows: Floats) -> Floats:
    """The median of each row. For an even count it is the geometric mean of the middle two."""
    ordered = np.sort(rows, axis=-1)
    count = rows.shape[-1]
    below = ordered[..., (count - 1) // 2]
    above = ordered[..., count // 2]
    return np.where(below == above, below, np.sqrt(below * above))


def _bootstrap(values: Floats, statistic: Callable[[Floats], Floats]) -> Interval:
    """The percentile bootstrap. scipy's interpolates, which fails where values are infinite."""
    random = np.random.default_rng(0)  # the same runs always get the same verdict
    resamples = random.choice(np.sort(values), (RESAMPLES, len(values)))
    tail = (1 - CONFIDENCE) / 2
    lower, upper = np.quantile(statistic(resamples), [tail, 1 - tail], method="nearest")
    return Interval(float(statistic(values)), float(lower), float(upper), len(values))


def factor_text(ratio: float) -> str:
    if ratio in (0, math.inf):
        return "0" if ratio == 0 else "∞"
    decimals = 0 if ratio >= 9.95 else 1 if ratio >= 2 else 2 if ratio >= 0.1 else 3
    return f"{ratio:,.{decimals}f}×"
