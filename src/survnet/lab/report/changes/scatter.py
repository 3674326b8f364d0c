"""The scatter plot of a comparison: A's time against B's, with a point for each instance."""

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.lab.report.changes.pairing import BOTH_ENDED, METHOD
from survnet.lab.report.exhibits.charts import Chart, chart_figure
from survnet.lab.report.statistics.measures import SHORTEST_SECONDS

STOPPED = "Not both ended"


def scatter_plot(pairs: pl.DataFrame, names: tuple[str, str], remarks: list[str]) -> Figure | None:
    """Plot the times of `pairs`, which come from `with_fair_times`."""
    timed = pairs.filter("is_timed")
    has_colours = timed["problem"].n_unique() < len(COLOURS)
    ended = pl.first("problem") if has_colours else pl.lit("Both ended")
    points = timed.group_by(*METHOD, "task", maintain_order=True).agg(
        series=pl.when(BOTH_ENDED.all()).then(ended).otherwise(pl.lit(STOPPED)),
        x=_geometric_mean("other.capped_time"),
        y=_geometric_mean("capped_time"),
    )
    points = points.sort(pl.col("series") == STOPPED, maintain_order=True)
    unit = "CPU time (s)" if timed["is_cpu"].all() else "time (s)"
    chart = Chart("", f"{names[0]}: {unit}", f"{names[1]}: {unit}", points, "versus", "xy")
    caption = (
        f"A point is one instance. Below the diagonal, {names[1]} took less time. A "
        "run that did not end counts at its limit."
    )
    return chart_figure([chart], " ".join([caption, *remarks]))


def _geometric_mean(seconds: str) -> pl.Expr:
    return pl.col(seconds).clip(SHORTEST_SECONDS).log().mean().exp()
