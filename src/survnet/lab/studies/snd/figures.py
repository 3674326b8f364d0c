"""Figures 4 to 6 of Chimani, Kandyba, Ljubić and Mutzel (2010), and pictures of optima."""

import json

import networkx as nx
import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.charts import Chart, chart_figure
from survnet.lab.report.measures import (
    mean,
)
from survnet.lab.report.runs import field
from survnet.lab.report.section import StudyRuns
from survnet.lab.report.tables import number_cell
from survnet.lab.studies.snd.grid import PROBLEMS
from survnet.lab.studies.snd.measures import FINISHING_SECONDS


def figure_4(runs: pl.DataFrame, stand_ins: pl.DataFrame) -> Figure | None:
    origin = "TSPLIB+ (regenerated)"
    if runs.is_empty():
        runs, origin = stand_ins, "Grid (stand-ins)"
    charts = [_times(label, runs.filter(label=label), "problem") for label in ("paper", "best")]
    return chart_figure(charts, f"Figure 4: time to a proof on {origin}.")


def figure_5(runs: pl.DataFrame, stand_ins: pl.DataFrame) -> Figure | None:
    origin = "PCSTLib+ (regenerated)"
    if runs.is_empty():
        runs, origin = stand_ins, "Grid (stand-ins)"
    models = pl.col("label").is_in(["paper", "dcut-lp", "dflow", "dflow-lp"])
    chart = _times("2NCON", runs.filter(models, problem="2ncon"), "label")
    return chart_figure([chart], f"Figure 5: the ILPs and their LPs on {origin}.")


def _times(title: str, runs: pl.DataFrame, series: str) -> Chart:
    points = runs.select(series=series, x="instance", y=FINISHING_SECONDS)
    return Chart(title, "", "Time (s)", points, "points", log="y")


def figure_6(grids: pl.DataFrame) -> Figure | None:
    sizes = grids.filter(problem="2rpcsn").group_by(
        series="label", x=field("sizes_before.nodes"), maintain_order=True
    )
    points = sizes.agg(y=pl.when(pl.all("proven")).then(mean("seconds")))
    caption = "Figure 6: directed and undirected models on Grid (regenerated), where all is proven."
    return chart_figure([Chart("2RPCSN", "Nodes", "Mean time (s)", points, log="xy")], caption)


def designs(study: StudyRuns, runs: pl.DataFrame, caption: str) -> Figure | None:
    optima = runs.filter(pl.col("problem").is_in(PROBLEMS), label="best", status="optimal")
    panels = []
    for run in optima.iter_rows(named=True):
        graph = study.graph(run["instance"])
        needs = nx.get_node_attributes(graph, "requirement").items()
        layers = [
            Layer("Candidate", list(graph.edges), "0.85", 0.6),
            Layer("Built", json.loads(run["solution"])["edges"]),
        ]
        marks = [
            Marks("One path", [node for node, need in needs if need == 1], COLOURS[2], "o"),
            Marks("Two", [node for node, need in needs if need == 2], COLOURS[1], "s"),
        ]
        title = f"{run['task']}: {number_cell(run['objective']).text}"
        panels.append(Panel(title, graph, layers, marks))
    return picture(panels, caption) if panels else None
