"""Line and scatter charts, several to a figure."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, NullFormatter

from survnet.drawing.figures import COLOURS, DASHES, Figure
from survnet.lab.report.measures import SHORTEST_SECONDS
from survnet.lab.report.runs import Run, Runs

MARKERS = "osD^v<>"
MOST_COLUMNS = 2

Series = Sequence[tuple[Any, float | None]]


@dataclass(frozen=True)
class Chart:
    """Named series of (x, y). A point without a y is left out, and an x may be text."""

    title: str
    x: str
    y: str
    series: Mapping[str, Series]
    style: Literal["line", "step", "points"] = "line"
    log: Literal["", "x", "y", "xy"] = ""


def chart_figure(charts: Sequence[Chart], caption: str) -> Figure | None:
    """None if there is nothing to draw."""
    charts = [c for c in charts if any(y is not None for s in c.series.values() for _, y in s)]
    if not charts:
        return None
    columns = min(len(charts), MOST_COLUMNS)
    rows = -(-len(charts) // columns)
    canvas = Canvas(figsize=(7 if columns == 1 else 9, 3 * rows + 0.6), layout="constrained")
    names = dict.fromkeys(name for chart in charts for name in chart.series)
    looks = dict(zip(names, zip(cycle(COLOURS), cycle(DASHES), cycle(MARKERS)), strict=False))
    legend: dict[str, Any] = {}
    for position, chart in enumerate(charts, 1):
        legend |= _draw(canvas.add_subplot(rows, columns, position), chart, looks)
    box = canvas.legend(
        handles=list(legend.values()), loc="outside upper center", ncols=4, frameon=False
    )
    for text in box.get_texts():
        text.set_parse_math(False)
    return Figure.of(canvas, caption)


def bounds_chart(title: str, run: Run) -> Chart:
    """A run's lower bound and best solution over time, without the first, trivial bounds."""
    points = [*(run["timeline"] or []), (run["seconds"], run["bound"], run["objective"])]
    last = run["bound"] or 0
    floor = last - 0.3 * abs(last)
    lower = [(t, bound) for t, bound, _ in points if bound is not None and bound >= floor]
    series = {"Best solution": [(t, cost) for t, _, cost in points], "Lower bound": lower}
    return Chart(title, "Time (s)", "Objective", series, "step")


def solved_chart(title: str, runs: Runs) -> Chart:
    """For each method, the share of its runs that have a proof by each time."""
    series, end = {}, max(runs.values("charged"), default=0)
    for label, own in runs.by("label").items():
        times = sorted(max(run["seconds"], SHORTEST_SECONDS) for run in own if run["proven"])
        steps = [(t, 100 * (k + 1) / len(own)) for k, t in enumerate(times)]
        last = max(end, SHORTEST_SECONDS, *times), 100 * len(times) / len(own)
        series[label] = [(SHORTEST_SECONDS, 0.0), *steps, last]
    return Chart(title, "Time (s)", "Proven (%)", series, "step", "x")


def _draw(axes: Axes, chart: Chart, looks: Mapping[str, tuple[str, str, str]]) -> dict[str, Any]:
    lines = {}
    places = dict.fromkeys(x for series in chart.series.values() for x, _ in series)
    if any(isinstance(x, str) for x in places):
        order = {x: k for k, x in enumerate(places)}
        slanted = sum(map(len, places)) > 30
        labels: dict[str, Any] = {"rotation": 60, "ha": "right", "size": 7} if slanted else {}
        axes.set_xticks(range(len(order)), list(order), parse_math=False, **labels)
    else:
        order = {x: x for x in places}
    for name, series in chart.series.items():
        colour, dash, marker = looks[name]
        if points := [(order[x], y) for x, y in series if y is not None]:
            (lines[name],) = axes.plot(
                *zip(*points, strict=True),
                label=name,
                color=colour,
                linestyle="" if chart.style == "points" else dash,
                marker="" if chart.style == "step" else marker,
                markersize=3.5,
                drawstyle="steps-post" if chart.style == "step" else "default",
            )
    for letter in chart.log:
        axes.set(**{f"{letter}scale": "log"})
        axis = axes.xaxis if letter == "x" else axes.yaxis
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
        low, high = axis.get_view_interval()
        few_decades = FuncFormatter(lambda value, _: f"{value:,g}" * (f"{value:e}"[0] in "235"))
        axis.set_minor_formatter(few_decades if high < 30 * low else NullFormatter())
        axes.tick_params(which="minor", labelsize=8)
    axes.set_title(chart.title, fontsize=10, parse_math=False)
    axes.set(xlabel=chart.x, ylabel=chart.y)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="0.92")
    return lines
