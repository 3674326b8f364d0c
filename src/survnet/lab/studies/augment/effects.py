"""How the effect of one component of the method is measured, and how large it must be.

A test that asked only for a ratio above 1 could never fail where there is no effect at all. So
the threshold lies halfway, on a logarithmic scale, between 1 and the ratio that the paper reports.
"""

import math
from collections.abc import Callable
from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.claim_tests import is_smaller_by_factor, stated_on
from survnet.lab.report.claims.verdicts import ClaimTest, Scope
from survnet.lab.report.statistics.measures import Value, expression

STATED_ON = "2027-01-02"  # the day on which the newer tests were stated; see `stated_on`
# Where the paper prints no figure, its smallest gain stands in: a tree of 71 nodes against 88.
SMALLEST_GAIN = 88 / 71

Cases = Callable[[pl.DataFrame], pl.DataFrame]
"""From single runs to a row for each instance, with the columns `value` and `than`."""


def paired_means(
    runs: pl.DataFrame, label: str, rival: str, measure: Value, usable: pl.Expr
) -> pl.DataFrame:
    """For each instance, the mean measure of `label` as `value`, and that of `rival` as `than`.

    Both means are over the solver's seeds with which both runs are `usable`.
    """
    known = runs.filter(usable).with_columns(value=expression(measure)).drop_nulls("value")
    others = known.filter(label=rival).select(
        "task", "repeat", pl.col("run").alias("other.run"), than="value"
    )
    pairs = known.filter(label=label).join(others, on=["task", "repeat"], maintain_order="left")
    return pairs.group_by("instance", "scenario", maintain_order=True).agg(
        pl.mean("value", "than"), "run", "other.run"
    )


def geometric_ratio(frame: pl.DataFrame, value: str, than: str, shift: float = 0) -> float:
    """The geometric mean of (`than` + shift) / (`value` + shift)."""
    ratio = (pl.col(than) + shift) / (pl.col(value) + shift)
    return float(frame.select(ratio.log().mean().exp()).item())


def has_effect(
    scope: Scope,
    measure: str,
    runs: pl.DataFrame,
    cases: Cases,
    published: float | None = None,
    shift: float = 0,
) -> ClaimTest:
    """Test that the geometric mean of `than` / `value` is nearer to `published` than to 1."""
    reason = f"the paper's smallest gain, {SMALLEST_GAIN:.2f}, as it gives no figure for this one"
    if published is not None:
        reason = f"the paper's {published:.2f}"
    factor = _halfway(published or SMALLEST_GAIN)
    remark = f"That is halfway between no effect and {reason}."
    return _exceeds(scope, measure, runs, cases, factor, shift, remark)


def has_no_effect(
    scope: Scope, measure: str, runs: pl.DataFrame, cases: Cases, shift: float = 0
) -> ClaimTest:
    """Test that `value` exceeds `than` by less than the factor that `has_effect` would require."""
    factor = round(1 / _halfway(SMALLEST_GAIN), 2)
    remark = "A smaller ratio would be an effect of over half of the paper's smallest gain."
    return _exceeds(scope, measure, runs, cases, factor, shift, remark)


def _halfway(ratio: float) -> float:
    return round(math.sqrt(ratio), 2)


def _exceeds(
    scope: Scope,
    measure: str,
    runs: pl.DataFrame,
    cases: Cases,
    factor: float,
    shift: float,
    remark: str,
) -> ClaimTest:
    def evaluate(later: pl.DataFrame) -> ClaimTest:
        test = is_smaller_by_factor(scope, measure, cases(later), "value", "than", factor, shift)
        return replace(test, rule=f"{test.rule} {remark}")

    return stated_on(STATED_ON, runs, evaluate)
