"""Figures 2 and 3 of Ljubić (2010), and a picture of an optimum."""

import json

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Panel, picture
from survnet.lab.report.charts import Chart, bounds_chart, chart_figure
from survnet.lab.report.section import StudyRuns

THRESHOLDS = {
    "paper-no-heuristic": "No primal heuristic",
    "paper-p0": "p = 0",
    "paper-p0.2": "p = 0.2",
    "paper": "p = 0.5",
    "paper-p0.8": "p = 0.8",
}


def figure_2(runs: pl.DataFrame, origin: str) -> Figure | None:
    # A scenario is named like pr226-20, or like pr226 where the graph is complete.
    parts = pl.col("scenario").str.splitn("-", 2).struct
    points = runs.filter(pl.col("label").is_in(["paper-bc", "paper-no-heuristic"])).select(
        graph=parts[0],
        series="label",
        x=parts[1].fill_null("100"),
        y=pl.when("proven").then(pl.col("seconds") - pl.col("preprocess_seconds")),
    )
    charts = [
        Chart(graph, "Nearest neighbours (%)", "Time (s)", own)
        for (graph,), own in points.group_by("graph", maintain_order=True)
    ]
    caption = "Figure 2: time to a proof without pricing and with it, preprocessing aside"
    return chart_figure(charts, f"{caption} ({origin}).")


def figure_3(runs: pl.DataFrame, traced: list[str], origin: str) -> Figure | None:
    solved = runs.drop_nulls("objective")
    charts = []
    for name in traced:
        for label, title in THRESHOLDS.items():
            run = solved.filter(instance=name, label=label)
            if len(run):
                charts.append(bounds_chart(f"{name}: {title}", run))
    return chart_figure(charts, f"Figure 3: the gap over time, by primal heuristic ({origin}).")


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
