"""Figures 2 and 3 of Ljubić (2010), and a picture of an optimum."""

import json

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Panel, picture
from survnet.lab.report.exhibits.charts import Chart, chart_figure
from survnet.lab.report.frames.runs import field, timelines
from survnet.lab.report.frames.subsets import on_shared_tasks
from survnet.lab.report.section import StudyRuns
from survnet.lab.report.statistics.measures import percent_above
from survnet.lab.studies.augment.measures import DENSITY, NET_SECONDS, POINTS

THRESHOLDS = {
    "paper-no-heuristic": "No primal heuristic",
    "paper-p0": "p = 0",
    "paper-p0.2": "p = 0.2",
    "paper": "p = 0.5",
    "paper-p0.8": "p = 0.8",
}
PRICING = {"paper-bc": "Without pricing", "paper-no-heuristic": "With pricing"}
AFTER_START = "Time after the memetic start (s)"
WIDEST_GAP = 20  # percent; the first LPs' gaps would flatten the rest, and Table 3's reach 15


def figure_2(runs: pl.DataFrame, origin: str) -> Figure | None:
    points = times_by_density(runs)
    charts = [
        Chart(graph, "Nearest neighbours (%)", "Time (s)", own)
        for (graph,), own in points.group_by("graph", maintain_order=True)
    ]
    caption = (
        "Figure 2: our rebuild's time to a proof without pricing (`paper-bc`) and with it "
        f"(`paper-no-heuristic`), preprocessing aside ({origin}). It shows the "
        f"{points.n_unique(['graph', 'x'])} graphs that both prove."
    )
    return chart_figure(charts, caption)


def times_by_density(runs: pl.DataFrame) -> pl.DataFrame:
    """Figure 2's points. A graph is in both curves or in neither."""
    compared = on_shared_tasks(runs, list(PRICING))
    return compared.filter(pl.col("ended").all().over("task")).select(
        graph=POINTS, series=pl.col("label").replace(PRICING), x=DENSITY, y=NET_SECONDS
    )


def figure_3(runs: pl.DataFrame, traced: list[str], origin: str) -> Figure | None:
    charts = [
        Chart(name, AFTER_START, "Gap (%)", gap_curves(runs.filter(instance=name)), "step")
        for name in traced
    ]
    caption = (
        "Figure 3: our rebuild's gap as a share of the lower bound, by the primal heuristic's "
        f"threshold p, once it is within {WIDEST_GAP}%"
    )
    return chart_figure(charts, f"{caption} ({origin}).")


def gap_curves(runs: pl.DataFrame) -> pl.DataFrame:
    """A chart's points: the gap of each threshold's run over time, up to the run's end.

    All thresholds have the same start, so noise in its time would only shift their curves apart.
    """
    start = pl.sum_horizontal("preprocess_seconds", field("counts.memetic_seconds"))
    runs = runs.filter(pl.col("label").is_in(list(THRESHOLDS))).with_columns(start=start)
    ends = runs.select("label", "start", time="seconds", lower="bound", upper="objective")
    history = pl.concat([timelines(runs).select(ends.columns), ends])
    history = history.sort(pl.col("label").cast(pl.Enum(list(THRESHOLDS))), maintain_order=True)
    points = history.select(
        series=pl.col("label").replace(THRESHOLDS),
        x=pl.col("time") - pl.col("start"),
        y=percent_above("upper", "lower"),
    )
    return points.filter(pl.col("y").is_between(0, WIDEST_GAP))


def design(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    optima = runs.filter(label="best", status="optimal")
    if optima.is_empty():
        return None
    run = optima.row(0, named=True)
    graph = study.graph(run["instance"])
    tree = [link for link in graph.edges if graph.edges[link]["existing"]]
    layers = [
        Layer("Existing", tree, "0.6", 1.0),
        Layer("Added", json.loads(run["solution"])["edges"], COLOURS[1]),
    ]
    return picture([Panel(run["instance"], graph, layers, [])], "An optimal augmentation.")
