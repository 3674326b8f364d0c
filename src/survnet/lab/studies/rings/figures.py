"""What short rings cost, and how they look. None of these figures is in the paper."""

import json
import math

import polars as pl

from survnet.drawing.figures import Figure
from survnet.drawing.pictures import Layer, Panel, picture
from survnet.lab.report.exhibits.charts import Chart, as_series, chart_figure
from survnet.lab.report.exhibits.tables import number_cell
from survnet.lab.report.frames.runs import best_runs
from survnet.lab.report.section import StudyRuns

MAX_PICTURES = 4


def cost_against_k(runs: pl.DataFrame) -> Figure | None:
    charts = []
    for (name,), own in runs.filter(replicate=0).group_by("instance", maintain_order=True):
        costs = own.group_by("K").agg(
            pl.min("objective").alias("Best network"), pl.max("bound").alias("Lower bound")
        )
        points = as_series(costs.sort("K"), "K", "Best network", "Lower bound")
        charts.append(Chart(name, "Longest ring K", "Cost", points))
    caption = "The price of short rings. Left of its curve, a graph has no design."
    return chart_figure(charts, caption)


def designs(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    """The best networks on the first instance, spread over the range of K."""
    on_first = runs.filter(pl.col("instance") == pl.first("instance"))
    solved = best_runs(on_first.drop_nulls("solution")).sort("K")
    if solved.is_empty():
        return None
    shown = solved.gather_every(math.ceil(len(solved) / MAX_PICTURES))
    return picture(_panels(study, shown), f"The best networks on {solved['instance'][0]}.")


def price_of_short_rings(study: StudyRuns, ends: pl.DataFrame) -> Figure | None:
    """Draw the two designs of `findings.highest_price`."""
    if ends.is_empty():
        return None
    caption = f"Optimal networks on {ends['instance'][0]}, where short rings add most to the cost."
    return picture(_panels(study, ends), caption)


def _panels(study: StudyRuns, runs: pl.DataFrame) -> list[Panel]:
    """A panel for each of these runs on one instance."""
    graph, panels = study.graph(runs["instance"][0]), []
    for run in runs.iter_rows(named=True):
        built = Layer("Built", json.loads(run["solution"])["edges"])
        title = f"K = {run['K']}\ncost {number_cell(run['objective']).text}, {run['status']}"
        panels.append(Panel(title, graph, [built], []))
    return panels
