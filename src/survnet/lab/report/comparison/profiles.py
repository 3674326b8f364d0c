"""Performance profiles and related figures. All curves of a chart are on the same instances."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.lab.report.exhibits.charts import (
    Chart,
    bounds_chart,
    chart_figure,
    profile_chart,
    solved_chart,
)
from survnet.lab.report.frames.programs import CLAIM_NOTE, IS_PROGRAM
from survnet.lab.report.frames.runs import distinct
from survnet.lab.report.frames.subsets import Subset, comparable_subsets, subsets

MAX_CURVES = len(COLOURS)  # in one chart
MAX_CHARTS = 6  # in one figure, which then still fits a page

T = TypeVar("T")


def profile_figures(runs: pl.DataFrame) -> dict[str, Figure | None]:
    """Draw the figures for runs of exact methods. A large one continues as `profile-2`."""
    note = "Unproven and failed runs stay in the denominator."
    if len(runs.filter(IS_PROGRAM)):
        note += f" {CLAIM_NOTE}"
    shown = comparable_subsets(subsets(runs))
    with_rivals = [subset for subset in shown if len(subset.labels) > 1]
    equal_sets = "Each chart has the methods that ran on all of its instances."
    return {
        **_figures(
            "profile",
            subset_charts(with_rivals or shown, profile_chart),
            f"Performance profiles (Dolan and Moré). {equal_sets} {note}",
        ),
        **_figures(
            "solved",
            subset_charts(shown, solved_chart),
            f"Proven over time. A curve ends at its time limit. {note}",
        ),
        "bounds": chart_figure(
            _slowest_proof(runs),
            "Bounds over time, on the instance whose proof took `best` the longest.",
        ),
    }


def subset_charts(
    shown: Sequence[Subset], draw: Callable[[str, pl.DataFrame], Chart]
) -> list[Chart]:
    """A chart for each subset, or several if it has many methods."""
    return [part for subset in shown for part in _parts(draw(subset.title, subset.runs))]


def _parts(chart: Chart) -> list[Chart]:
    """Split a chart with too many curves evenly. Each part repeats the first curve."""
    first, *others = distinct(chart.points, "series")
    count = math.ceil(len(others) / (MAX_CURVES - 1))
    if count <= 1:
        return [chart]
    return [
        replace(
            chart,
            title=f"{chart.title} ({place}/{count})",
            points=chart.points.filter(pl.col("series").is_in([first, *names])),
        )
        for place, names in enumerate(_batches(others, math.ceil(len(others) / count)), 1)
    ]


def _figures(key: str, charts: list[Chart], caption: str) -> dict[str, Figure | None]:
    first, *rest = _batches(charts, MAX_CHARTS) or [[]]
    figures = {key: chart_figure(first, caption)}
    for place, batch in enumerate(rest, 2):
        figures[f"{key}-{place}"] = chart_figure(batch, caption.replace(".", f", part {place}.", 1))
    return figures


def _batches(items: list[T], size: int) -> list[list[T]]:
    return [items[start : start + size] for start in range(0, len(items), size)]


def _slowest_proof(runs: pl.DataFrame) -> list[Chart]:
    slowest = runs.filter(label="best", status="optimal").top_k(1, by="seconds")
    traced = runs.join(slowest, on="task", how="semi", maintain_order="left").filter(
        pl.col("label").is_in(["best", "paper"]), pl.col("timeline").list.len() > 0
    )
    return [
        bounds_chart(f"{task}, {label}", run)
        for (task, label), run in traced.group_by("task", "label", maintain_order=True)
    ]
