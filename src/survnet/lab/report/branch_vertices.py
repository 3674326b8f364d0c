"""What the sections on the two branch-vertex problems share."""

import json
from collections.abc import Mapping

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.columns import (
    Computed,
    fraction,
    marked,
    mean_seconds,
    number,
    proven,
    under,
)
from survnet.lab.report.measures import cuts, mean, method, task_mean
from survnet.lab.report.runs import winners
from survnet.lab.report.section import StudyRuns
from survnet.lab.report.tables import number_cell

PAPER = "Laureana 2019"
THESIS_REPLICATES = 5
MOST_PICTURES = 3


def result_columns(classes: Mapping[str, str]) -> list[Computed]:
    """A scenario's means, for runs that are joined to the thesis's rows.

    `classes` maps each class of cuts in the records to its number in the thesis.
    """
    paper, best = method("paper"), method("best")
    unsolved = pl.col("published.unsolved").fill_null(0)
    replicates = pl.when("published").then(THESIS_REPLICATES)
    return [
        *under(
            "Published",
            number("Opt", "published.optimum", 1, marked(unproven=unsolved > 0)),
            fraction("Proven", replicates - unsolved, replicates),
            number("Time (s)", "published.seconds", 1),
        ),
        number("Our opt", task_mean("best_objective"), 1, marked(unproven=~pl.all("task_proven"))),
        *under(
            "paper",
            number("Nodes", mean("nodes", paper), 0),
            *(number(name, mean(cuts(kind), paper), 0) for kind, name in classes.items()),
            proven(paper),
            mean_seconds(among=paper),
        ),
        *under("best", proven(best), mean_seconds(among=best)),
    ]


def designs(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    panels = []
    for run in winners(runs).filter(status="optimal").head(MOST_PICTURES).iter_rows(named=True):
        graph, solution = study.graph(run["instance"]), json.loads(run["solution"])
        layers = [
            Layer("Candidate", list(graph.edges), "0.85", 0.6),
            Layer("Built", solution["edges"]),
        ]
        marks = [Marks("Branch vertex", solution["branch_vertices"], COLOURS[1], "s")]
        title = f"{run['instance']}: {number_cell(run['objective']).text}"
        panels.append(Panel(title, graph, layers, marks))
    return picture(panels, "Optima, with their numbers of branch vertices.") if panels else None
