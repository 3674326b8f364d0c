"""Polars expressions over flattened runs. Those that aggregate work in `agg`, `over` or `select`.

Where a function takes `among`, that condition picks the runs of the group that count.
"""

import polars as pl

from survnet.lab.report.frames.runs import field

SHORTEST_SECONDS = 0.01  # a shorter run counts as this long, since its ratio would be noise
ROUNDING = 1e-9  # relative
EVERY_RUN = pl.col("label").is_not_null()

Value = str | pl.Expr  # a column's name, or an expression


def expression(value: Value) -> pl.Expr:
    return pl.col(value) if isinstance(value, str) else value


def method(label: str) -> pl.Expr:
    """Whether a run is one of this method."""
    return pl.col("label") == label


def mean(value: Value, among: pl.Expr = EVERY_RUN) -> pl.Expr:
    """The mean of the values that are known."""
    return expression(value).filter(among).mean()


def shifted_mean(value: Value, among: pl.Expr = EVERY_RUN) -> pl.Expr:
    """The geometric mean with a shift of 1, which neither tiny nor huge times dominate."""
    return expression(value).filter(among).log1p().mean().exp() - 1


def task_mean(value: Value) -> pl.Expr:
    """The mean of a task's value, such as `optimum`, however many methods ran on each task."""
    return mean(value, among=pl.col("task").is_first_distinct())


def of_best_run(value: Value, among: pl.Expr = EVERY_RUN) -> pl.Expr:
    """The value in a run with a proof, else in that with the cheapest solution."""
    return expression(value).filter(among).sort_by(pl.col("rank").filter(among)).first()


def cuts(kind: str) -> pl.Expr:
    """How many rows of this class a run separated. A run that found none does not name it."""
    return field(f"cuts.{kind}").fill_null(0)


def percent_of(part: Value, whole: Value) -> pl.Expr:
    """100 part / whole, and null where the whole is zero."""
    whole = expression(whole)
    return pl.when(whole != 0).then(100 * expression(part) / whole)


def percent_above(value: Value, base: Value) -> pl.Expr:
    """100 (value − base) / base: the gap of the papers that divide by the lower bound."""
    return percent_of(expression(value) - expression(base), base)


def percent_below(value: Value, base: Value) -> pl.Expr:
    """100 (base − value) / |base|: a saving, or a gap as a share of the solution."""
    base = expression(base)
    return percent_of(base - expression(value), base.abs())


def is_close(value: Value, other: Value, tolerance: float = ROUNDING) -> pl.Expr:
    """Whether two values agree within a relative tolerance; null if one is unknown."""
    value, other = expression(value), expression(other)
    return (value - other).abs() <= tolerance * pl.max_horizontal(value.abs(), other.abs())


def exceeds(value: Value, other: Value) -> pl.Expr:
    """Whether both are known and the first is larger by more than rounding."""
    larger = expression(value) > expression(other)
    return (larger & ~is_close(value, other)).fill_null(False)


def performance_profile(runs: pl.DataFrame) -> pl.DataFrame:
    """Dolan and Moré's profile: each `label` proves a `share` within a `factor` of the fastest.

    Every task in `runs` is in each method's denominator, also those that no method proved.
    """
    seconds = pl.col("seconds").clip(lower_bound=SHORTEST_SECONDS)
    proofs = runs.filter("proven").select("label", factor=seconds / seconds.min().over("task"))
    steps = proofs.group_by("label", "factor").len().sort("label", "factor")
    share = pl.col("len").cum_sum().over("label") / runs["task"].n_unique()
    return steps.select("label", "factor", share=share)
