"""Line, step and scatter charts, several to a figure, drawn by seaborn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal

import pandas as pd
import polars as pl
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, NullFormatter

from survnet.drawing.figures import COLOURS, Figure
from survnet.lab.report.measures import SHORTEST_SECONDS, performance_profile
from survnet.lab.report.runs import distinct, timelines, together

MARKERS = "osD^v<>"
DASHES = ("", (4, 1.5), (6, 1.5, 1, 1.5), (1, 1.5))  # lengths of ink and gap; the first is solid
MOST_COLUMNS = 2
MOST_LEVEL_CHARACTERS = 30  # longer tick labels would overlap, so they are slanted
TRIVIAL_BOUND = 0.3  # a bound this far below the last one would flatten the rest of the chart


@dataclass(frozen=True)
class Chart:
    """`points` has the columns `series`, `x` and `y`, and a line joins them in their order.

    A point without a y is left out, and an x may be text. `log` names the logarithmic axes.
    """

    title: str
    x: str
    y: str
    points: pl.DataFrame
    style: Literal["line", "step", "points"] = "line"
    log: Literal["", "x", "y", "xy"] = ""


def chart_figure(charts: Sequence[Chart], caption: str) -> Figure | None:
    """The charts under one legend, or None if there is nothing to draw."""
    charts = [chart for chart in charts if len(chart.points.drop_nulls(["x", "y"]))]
    if not charts:
        return None
    columns = min(len(charts), MOST_COLUMNS)
    rows = math.ceil(len(charts) / columns)
    canvas = Canvas(figsize=(7 if columns == 1 else 9, 3 * rows + 0.6), layout="constrained")
    names = list(dict.fromkeys(name for chart in charts for name in chart.points["series"]))
    legend: dict[str, Any] = {}
    for position, chart in enumerate(charts, 1):
        axes = canvas.add_subplot(rows, columns, position)
        _plot(axes, chart, names)
        _label(axes, chart)
        handles, labels = axes.get_legend_handles_labels()
        legend.update(zip(labels, handles, strict=True))
        axes.legend().remove()
    box = canvas.legend(
        handles=list(legend.values()), loc="outside upper center", ncols=4, frameon=False
    )
    for text in box.get_texts():
        text.set_parse_math(False)
    return Figure.of(canvas, caption)


def as_series(frame: pl.DataFrame, x: str, *series: str) -> pl.DataFrame:
    """A chart's points from a frame that has a column for each series."""
    return frame.unpivot(series, index=x, variable_name="series", value_name="y").rename({x: "x"})


def bounds_chart(title: str, run: pl.DataFrame) -> Chart:
    """One run's lower bound and best solution over time, without the first, trivial bounds."""
    end = run.select(time="seconds", lower="bound", upper="objective")
    history = pl.concat([timelines(run).select(end.columns), end])
    last = run["bound"].item() or 0
    telling = pl.col("lower") >= last - TRIVIAL_BOUND * abs(last)
    curves = history.with_columns(
        pl.col("upper").alias("Best solution"), pl.when(telling).then("lower").alias("Lower bound")
    )
    points = as_series(curves, "time", "Best solution", "Lower bound")
    return Chart(title, "Time (s)", "Objective", points, "step")


def solved_chart(title: str, runs: pl.DataFrame) -> Chart:
    """For each method, the share of its runs that have a proof by each time."""
    share = 100 * pl.col("proven").cum_sum() / pl.len()
    proofs = runs.sort("seconds").with_columns(y=share.over("label")).filter("proven")
    steps = proofs.select("y", series="label", x=pl.col("seconds").clip(SHORTEST_SECONDS))
    end = runs.select(pl.col("charged").clip(SHORTEST_SECONDS).max()).item()
    points = _from_zero(steps, runs, SHORTEST_SECONDS, end)
    return Chart(title, "Time (s)", "Proven (%)", points, "step", "x")


def profile_chart(title: str, runs: pl.DataFrame) -> Chart:
    """For each method, the share of tasks that it proves within a factor of the fastest time."""
    steps = performance_profile(runs).select(series="label", x="factor", y=100 * pl.col("share"))
    points = _from_zero(steps, runs, 1, 2 * max(steps["x"], default=1))
    return Chart(title, "Time, as a multiple of the fastest", "Proven (%)", points, "step", "x")


def _from_zero(steps: pl.DataFrame, runs: pl.DataFrame, start: float, end: float) -> pl.DataFrame:
    """Rising steps, drawn from 0 at `start` and on to `end`, also for a method with none."""
    methods = runs.select(series="label").unique(maintain_order=True)
    first = methods.with_columns(x=pl.lit(start, pl.Float64), y=0.0)
    rising = pl.concat([first, steps.select(first.columns)])
    last = rising.group_by("series").agg(x=pl.lit(end, pl.Float64), y=pl.col("y").max())
    return pl.concat([rising, last])


def _plot(axes: Axes, chart: Chart, names: list[str]) -> None:
    """A series looks the same in all charts of a figure, by its place in `names`."""
    points = together(chart.points, "series")
    if points.schema["x"] == pl.String:
        ticks = distinct(points, "x")
        points = points.with_columns(pl.col("x").replace_strict(ticks, range(len(ticks))))
        slant: dict[str, Any] = {}
        if sum(map(len, ticks)) > MOST_LEVEL_CHARACTERS:
            slant = {"rotation": 60, "ha": "right", "size": 7}
        axes.set_xticks(range(len(ticks)), ticks, parse_math=False, **slant)

    # Going through lists spares us pyarrow, which `to_pandas` needs.
    data = pd.DataFrame(points.select("series", "x", "y").drop_nulls().to_dict(as_series=False))
    shared = {"x": "x", "y": "y", "hue": "series", "style": "series", "ax": axes}
    colours = dict(zip(names, cycle(COLOURS)))
    markers = dict(zip(names, cycle(MARKERS)))
    if chart.style == "points":
        sns.scatterplot(data, palette=colours, markers=markers, s=22, linewidth=0, **shared)
        return
    sns.lineplot(
        data,
        palette=colours,
        dashes=dict(zip(names, cycle(DASHES))),
        markers=False if chart.style == "step" else markers,
        markersize=4,
        markeredgewidth=0,
        drawstyle="steps-post" if chart.style == "step" else "default",
        estimator=None,
        sort=False,
        **shared,
    )


def _label(axes: Axes, chart: Chart) -> None:
    if "x" in chart.log:
        axes.set_xscale("log")
        _plain_log_ticks(axes.xaxis)
    if "y" in chart.log:
        axes.set_yscale("log")
        _plain_log_ticks(axes.yaxis)
    axes.set_title(chart.title, fontsize=10, parse_math=False)
    axes.set(xlabel=chart.x, ylabel=chart.y)
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    sns.despine(ax=axes)


def _plain_log_ticks(axis: Axis) -> None:
    """0.1, 1, 10 in place of powers, and 2, 3, 5 between them on an axis of few decades."""

    def between(value: float, _: int) -> str:
        leading_digit = f"{value:e}"[0]
        return f"{value:,g}" if leading_digit in "235" else ""

    low, high = axis.get_view_interval()
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axis.set_minor_formatter(FuncFormatter(between) if high < 30 * low else NullFormatter())
    axis.set_tick_params(which="minor", labelsize=8)
