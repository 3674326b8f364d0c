"""What the sections on the two branch-vertex problems share."""

import json
from collections.abc import Mapping
from typing import Any

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.runs import Runs
from survnet.lab.report.section import StudyRuns
from survnet.lab.report.tables import (
    Cell,
    Column,
    columns,
    mean_optimum,
    number,
    outcome,
    proven_and_time,
    ratio,
)

PAPER = "Laureana 2019"
THESIS_REPLICATES = 5
MOST_PICTURES = 3


def result_columns(cuts: Mapping[str, str]) -> list[Column]:
    """`cuts` maps each class of the records to its name in the thesis."""
    return [
        *columns("Published", "Opt", "Proven", "Time (s)"),
        Column("Our opt"),
        *columns("paper", "Nodes", *cuts.values(), "Proven", "Time (s)"),
        *columns("best", "Proven", "Time (s)"),
    ]


def result_cells(runs: Runs, theirs: Mapping[str, Any], cuts: Mapping[str, str]) -> list[Cell]:
    paper, unsolved = runs.where(label="paper"), theirs.get("unsolved")
    row = [number(theirs.get("optimum"), 1, "unproven" if unsolved else None)]
    row += [ratio(THESIS_REPLICATES - (unsolved or 0), THESIS_REPLICATES * bool(theirs))]
    row += [number(theirs.get("seconds"), 1), mean_optimum(runs), number(paper.mean("nodes"), 0)]
    row += [number(paper.mean_cuts(kind), 0) for kind in cuts]
    return row + proven_and_time(paper) + proven_and_time(runs.where(label="best"))


def designs(study: StudyRuns, runs: Runs) -> Figure | None:
    panels = []
    for run in runs.winners().where(status="optimal")[:MOST_PICTURES]:
        graph, solution = study.graph(run["instance"]), json.loads(run["solution"])
        layers = [Layer("Candidate", list(graph.edges), "0.85", 0.6)]
        layers += [Layer("Built", solution["edges"])]
        marks = [Marks("Branch vertex", solution["branch_vertices"], COLOURS[1], "s")]
        panels.append(Panel(f"{run['instance']}: {outcome(run).text}", graph, layers, marks))
    return picture(panels, "Optima, with their numbers of branch vertices.") if panels else None
