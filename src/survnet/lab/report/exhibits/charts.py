"""Line, step and scatter charts, several to a figure."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import polars as pl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.ticker import FixedLocator, LogLocator, NullLocator
from matplotlib.transforms import ScaledTranslation, Transform

from survnet.drawing.figures import COLOURS, Figure
from survnet.lab.report.frames.programs import CLAIMED, IS_PROGRAM
from survnet.lab.report.frames.runs import distinct, grouped_by, timelines
from survnet.lab.report.statistics.measures import SHORTEST_SECONDS, performance_profile

MARKERS = "osD^v<>P"  # one more than there are colours, so that the two repeat out of step
DASHES = ((), (4, 1.5), (6, 1.5, 1, 1.5), (1, 1.5))  # lengths of ink and gap; the first is solid
MAX_COLUMNS = 2
MAX_TICK_CHARACTERS = 30  # longer tick labels would overlap, so they are slanted
MAX_LINE_CHARACTERS = 52  # of a title or a row of a legend, in the width of one chart
X_LABEL_POINTS, LEGEND_POINTS = 21, 32  # how far these lie below their chart
TRIVIAL_BOUND = 0.3  # a bound this far below the last one would flatten the rest of the chart


@dataclass(frozen=True)
class Chart:
    """The data and the look of one chart.

    `points` has the columns `series`, `x` and `y`, and a line joins them in their order. A point
    without a y is left out, and an x may be text. `log` names the logarithmic axes. The style
    `versus` is a square scatter plot with its diagonal. The y axis is extended to cover `y_range`,
    so that neighbouring charts can share one scale.
    """

    title: str
    x: str
    y: str
    points: pl.DataFrame
    style: Literal["line", "step", "points", "versus"] = "line"
    log: Literal["", "x", "y", "xy"] = ""
    y_range: Sequence[float] = ()


def chart_figure(charts: Sequence[Chart], caption: str) -> Figure | None:
    """The charts in a grid, or None if there is nothing to draw.

    They share a legend if there is a colour for each series, and else each has its own.
    """
    charts = [chart for chart in charts if len(chart.points.drop_nulls(["x", "y"]))]
    if not charts:
        return None
    names = list(dict.fromkeys(name for chart in charts for name in chart.points["series"]))
    shares_legend = len(names) <= len(COLOURS)
    columns = min(len(charts), MAX_COLUMNS)
    rows = math.ceil(len(charts) / columns)
    size = (5.2 if columns == 1 else 9, 3 * rows + 0.6 if shares_legend else 4 * rows)
    canvas = Canvas(figsize=(5.5, 5.5) if charts[0].style == "versus" else size)
    lines: dict[str, Line2D] = {}
    for position, chart in enumerate(charts, 1):
        axes = canvas.add_subplot(rows, columns, position)
        drawn = _plot(axes, chart, names if shares_legend else distinct(chart.points, "series"))
        _label(axes, chart)
        lines |= drawn
        if not shares_legend:
            below = _below(axes, LEGEND_POINTS)
            place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
            _legend(axes, drawn, MAX_LINE_CHARACTERS, fontsize=8, **place)
    if shares_legend:
        # No wider than one chart, since a narrow window shows it above them at the same scale.
        _legend(canvas, lines, MAX_LINE_CHARACTERS, loc="upper center")
    return Figure.of(canvas, caption)


def as_series(frame: pl.DataFrame, x: str, *series: str) -> pl.DataFrame:
    """A chart's points from a frame that has a column for each series."""
    return frame.unpivot(series, index=x, variable_name="series", value_name="y").rename({x: "x"})


def bounds_chart(title: str, run: pl.DataFrame) -> Chart:
    """One run's lower bound and best solution over time, without the first, trivial bounds."""
    end = run.select(time="seconds", lower="bound", upper="objective")
    history = pl.concat([timelines(run).select(end.columns), end])
    last = run["bound"].item() or 0
    informative = pl.col("lower") >= last - TRIVIAL_BOUND * abs(last)
    curves = history.with_columns(
        pl.col("upper").alias("Best solution"),
        pl.when(informative).then("lower").alias("Lower bound"),
    )
    points = as_series(curves, "time", "Best solution", "Lower bound")
    return Chart(title, "Time (s)", "Objective", points, "step")


def solved_chart(title: str, runs: pl.DataFrame) -> Chart:
    """For each method, the share of its runs that have a proof by each time.

    A curve ends where a limit first stopped one of its runs, since the share is unknown from there.
    """
    share = 100 * pl.col("proven").cum_sum() / pl.len()
    proofs = _with_claims(runs).sort("seconds").with_columns(y=share.over("label")).filter("proven")
    steps = proofs.select("y", series="label", x=pl.col("seconds").clip(SHORTEST_SECONDS))
    seconds = pl.col("capped_time").clip(SHORTEST_SECONDS)
    longest = runs.select(seconds.max()).item()
    end = seconds.filter(~pl.col("ended")).min().fill_null(longest)
    ends = runs.group_by(series="label", maintain_order=True).agg(end=end)
    points = _from_zero(steps, ends, SHORTEST_SECONDS)
    return Chart(title, "Time (s)", _share_heading(runs), points, "step", "x")


def profile_chart(title: str, runs: pl.DataFrame) -> Chart:
    """For each method, the share of tasks that it proves within a factor of the fastest time."""
    profile = performance_profile(_with_claims(runs))
    steps = profile.select(series="label", x="factor", y=100 * pl.col("share"))
    methods = runs.select(series="label").unique(maintain_order=True)
    points = _from_zero(steps, methods.with_columns(end=2.0 * max(steps["x"], default=1)), 1)
    factor = "Time, as a multiple of the fastest"
    return Chart(title, factor, _share_heading(runs), points, "step", "x")


def _with_claims(runs: pl.DataFrame) -> pl.DataFrame:
    """Count an external program's claims as proofs. The axis and the legend say so."""
    return runs.with_columns(pl.col("proven") | CLAIMED)


def _share_heading(runs: pl.DataFrame) -> str:
    return "Proven or claimed (%)" if len(runs.filter(IS_PROGRAM)) else "Proven (%)"


def _from_zero(steps: pl.DataFrame, ends: pl.DataFrame, start: float) -> pl.DataFrame:
    """Extend each series' step curve from 0 at `start` to its `end`, even if it has no step."""
    first = ends.select("series", x=pl.lit(start, pl.Float64), y=0.0)
    rising = pl.concat([first, steps.select(first.columns)])
    rising = rising.join(ends, on="series", maintain_order="left").filter(
        pl.col("x") <= pl.col("end")
    )
    last = rising.group_by("series", maintain_order=True).agg(x=pl.first("end"), y=pl.max("y"))
    return pl.concat([rising.drop("end"), last])


def _plot(axes: Axes, chart: Chart, names: list[str]) -> dict[str, Line2D]:
    """Draw a line for each series, styled by its position in `names`."""
    points = grouped_by(chart.points, "series")
    if points.schema["x"] == pl.String:
        ticks = distinct(points, "x")
        points = points.with_columns(pl.col("x").replace_strict(ticks, range(len(ticks))))
        slant: dict[str, Any] = {}
        if sum(map(len, ticks)) > MAX_TICK_CHARACTERS:
            slant = {"rotation": 60, "ha": "right", "size": 8}
        axes.set_xticks(range(len(ticks)), ticks, parse_math=False, **slant)

    lines = {}
    for (name,), own in points.drop_nulls(["x", "y"]).group_by("series", maintain_order=True):
        look = _look(chart, names.index(name))
        (lines[name],) = axes.plot(own["x"].to_numpy(), own["y"].to_numpy(), **look)
    return lines


def _look(chart: Chart, place: int) -> dict[str, Any]:
    colour = {"color": COLOURS[place % len(COLOURS)]}
    line = {"dashes": DASHES[place % len(DASHES)]}
    marker = {"marker": MARKERS[place % len(MARKERS)], "markeredgewidth": 0}
    looks: dict[str, dict[str, Any]] = {
        "line": {**line, **marker, "markersize": 4},
        "step": {**line, "drawstyle": "steps-post"},
        "points": {**marker, "markersize": 4.7, "linestyle": ""},
        "versus": {**marker, "markersize": 4.7, "linestyle": "", "alpha": 0.7},
    }
    return colour | looks[chart.style]


def _legend(owner: Axes | Canvas, lines: dict[str, Line2D], room: int, **options: Any) -> None:
    """Add a legend with as many columns as fit into `room` characters."""
    names = [textwrap.fill(name, MAX_LINE_CHARACTERS) for name in lines]
    columns = min(max(room // (max(map(len, names)) + 4), 1), 4)
    box = owner.legend(list(lines.values()), names, ncols=columns, frameon=False, **options)
    for text in box.get_texts():
        text.set_parse_math(False)


def _label(axes: Axes, chart: Chart) -> None:
    if chart.y_range:
        axes.update_datalim([(0, y) for y in chart.y_range], updatex=False)
    if "x" in chart.log:
        axes.set_xscale("log")
    if "y" in chart.log:
        axes.set_yscale("log")
    if chart.style == "versus":
        ends = (*axes.get_xlim(), *axes.get_ylim())
        span = min(ends), max(ends)
        axes.plot(span, span, color="0.5", linewidth=0.8, zorder=1)
        axes.set(xlim=span, ylim=span, box_aspect=1)
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            _plain_log_ticks(axes, axis)
        _fix_ticks(axis)
    # A given y spares matplotlib the search for the title's place.
    title = textwrap.fill(chart.title, MAX_LINE_CHARACTERS)
    axes.set_title(title, y=1, fontsize=10, parse_math=False)
    axes.set_xlabel(textwrap.fill(chart.x, MAX_LINE_CHARACTERS), parse_math=False)
    axes.set_ylabel(textwrap.fill(chart.y, MAX_LINE_CHARACTERS), parse_math=False)
    # So does a given place for the x label, which is known unless the ticks are slanted.
    if chart.points.schema["x"] != pl.String:
        axes.xaxis.set_label_coords(0.5, 0, _below(axes, X_LABEL_POINTS))
    axes.grid(color="0.92")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _below(axes: Axes, points: float) -> Transform:
    return axes.transAxes + ScaledTranslation(0, -points / 72, axes.figure.dpi_scale_trans)


def _plain_log_ticks(axes: Axes, axis: Axis) -> None:
    """Label the axis 0.1, 1, 10 instead of with powers, and add 2, 3, 5 if its range is short."""
    low, high = axis.get_view_interval()
    axis.set_minor_locator(LogLocator(subs=(2, 3, 5)) if high < 30 * low else NullLocator())
    axis.set_major_formatter("{x:,g}")
    axis.set_minor_formatter("{x:,g}")
    axis.set_tick_params(which="minor", labelsize=8)
    # The unlabelled ticks are the markers of one line, which is far quicker than a tick for each.
    steps = LogLocator(subs="auto", numticks=99).tick_values(low, high)
    steps = [at for at in steps if low <= at <= high]
    edge = [0] * len(steps)
    if axis is axes.xaxis:
        line = Line2D(steps, edge, transform=axes.get_xaxis_transform())
    else:
        line = Line2D(edge, steps, transform=axes.get_yaxis_transform())
    line.set(marker=TICKDOWN if axis is axes.xaxis else TICKLEFT)
    line.set(linestyle="", color="black", markersize=2, markeredgewidth=0.6, clip_on=False)
    axes.add_artist(line)


def _fix_ticks(axis: Axis) -> None:
    """Freeze the visible ticks, which matplotlib would otherwise recompute on every pass."""
    low, high = axis.get_view_interval()
    major, minor = axis.get_majorticklocs(), axis.get_minorticklocs()
    axis.set_major_locator(FixedLocator([at for at in major if low <= at <= high]))
    axis.set_minor_locator(FixedLocator([at for at in minor if low <= at <= high]))
