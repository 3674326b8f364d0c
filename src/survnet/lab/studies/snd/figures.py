"""Figures 4 to 6 of Chimani, Kandyba, Ljubić and Mutzel (2010), and pictures of optima."""

import json
from dataclasses import replace

import networkx as nx
import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.exhibits.charts import Chart, chart_figure
from survnet.lab.report.exhibits.tables import number_cell
from survnet.lab.report.section import StudyRuns
from survnet.lab.report.statistics.measures import mean
from survnet.lab.report.wording import counted
from survnet.lab.studies.snd.grid import PROBLEMS
from survnet.lab.studies.snd.measures import MODELS, NODES, feasible, on_equal_terms

STOPPED = "stopped at the limit"
TITLES = {"paper": "paper (our rebuild)", "best": "best"}


def figure_4(runs: pl.DataFrame, stand_ins: pl.DataFrame) -> Figure | None:
    origin = "TSPLIB+ (regenerated)"
    if runs.is_empty():
        runs, origin = stand_ins, "Grid (stand-ins)"
    runs = on_equal_terms(feasible(runs), list(TITLES))
    tasks = pl.col("problem").n_unique()
    runs = runs.filter(tasks.over("instance") == tasks)
    charts = [_times(title, runs.filter(label=label), "problem") for label, title in TITLES.items()]
    seconds = runs.select(pl.min("capped_time").alias("least"), pl.max("capped_time")).row(0)
    charts = [replace(chart, y_range=seconds) for chart in charts]
    return chart_figure(charts, f"Figure 4: time to a proof on {origin}. {_shown(runs)}")


def figure_5(runs: pl.DataFrame, stand_ins: pl.DataFrame) -> Figure | None:
    origin = "PCSTLib+ (regenerated)"
    if runs.is_empty():
        runs, origin = stand_ins, "Grid (stand-ins)"
    labels = ("paper", "dcut-lp", "dflow", "dflow-lp")
    runs = on_equal_terms(feasible(runs).filter(problem="2ncon"), labels)
    caption = f"Figure 5: our rebuilds of the ILPs, and their LPs, on {origin}. {_shown(runs)}"
    return chart_figure([_times("2NCON", runs, "label")], caption)


def _shown(runs: pl.DataFrame) -> str:
    instances = counted(runs["instance"].n_unique(), "feasible instance")
    return (
        f"It has the {instances} that all of these methods ran on, at the shortest of their time "
        "limits. An instance's stopped runs share one point."
    )


def _times(title: str, runs: pl.DataFrame, series: str) -> Chart:
    """Chart each run's time by instance. A run that ended in an error has no point."""
    ended = runs.select(series=series, x="instance", y=pl.when("ended").then("seconds"))
    stopped = runs.filter(~pl.col("ended"), pl.col("status") != "error")
    at_limit = stopped.select(series=pl.lit(STOPPED), x="instance", y="time_limit")
    points = pl.concat([ended, at_limit.unique(maintain_order=True)])
    return Chart(title, "", "Time (s)", points, "points", log="y")


def figure_6(grids: pl.DataFrame) -> Figure | None:
    sizes = _model_runs(grids).group_by("x", maintain_order=True).agg(pl.n_unique("task"))
    counts = ", ".join(f"{count} of {nodes:,} nodes" for nodes, count in sizes.drop_nulls().rows())
    caption = (
        "Figure 6: directed and undirected models for 2RPCSN on Grid (regenerated). Each size has "
        f"the grids that all of its methods ran on ({counts}), at the shortest of their time "
        "limits. A stopped run counts at that limit, so a mean is a lower bound where less than "
        "100% is proven, and is not drawn where nothing is. A method has no share of proofs at a "
        "size that it did not run on."
    )
    return chart_figure(model_charts(grids), caption)


def model_charts(grids: pl.DataFrame) -> list[Chart]:
    """Each method's mean time and share of proofs, by the size of the grid."""
    sizes = _model_runs(grids).group_by("series", "x", maintain_order=True)
    seconds = pl.when(pl.col("ended").any()).then(mean("capped_time"))
    return [
        Chart("Time", "Nodes", "Mean time (s)", sizes.agg(y=seconds), log="xy"),
        Chart("Proofs", "Nodes", "Proven (%)", sizes.agg(y=100 * mean("ended")), log="x"),
    ]


def _model_runs(grids: pl.DataFrame) -> pl.DataFrame:
    runs = on_equal_terms(grids.filter(problem="2rpcsn"), ("best", *MODELS), "scenario")
    nodes = NODES.max().over("scenario")  # a run that ended in an error has no size
    return runs.with_columns(series="label", x=nodes).sort("x", maintain_order=True)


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
