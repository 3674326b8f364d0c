"""What the sections on the two branch-vertex problems share."""

import json

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.exhibits.tables import number_cell
from survnet.lab.report.frames.runs import winners
from survnet.lab.report.section import StudyRuns

PAPER = "Laureana 2019"
TITLE = (
    "Polyhedral Analysis and Branch and Cut Algorithms for Some NP-hard Spanning Subgraph Problems"
)
THESIS_REPLICATES = 5
MAX_PICTURES = 3


def rebuild_against_thesis(paper: pl.DataFrame, instances: str) -> tuple[str, bool]:
    """A sentence on what `paper` proves, and whether its share is above the thesis's.

    Args:
        paper: Some runs of `paper`, each beside its scenario's published row. So the thesis's share
            is over the same mix of scenarios.
        instances: What follows their number, such as "that it ran on".
    """
    proofs, share, share_there = paper.select(
        pl.sum("ended"),
        share=pl.mean("ended"),
        share_there=1 - pl.mean("published.unsolved") / THESIS_REPLICATES,
    ).row(0)
    limits = " or ".join(f"{limit:g}" for limit in paper["time_limit"].unique().sort())
    sentence = (
        f"Within {limits} s, our rebuild (`paper`) proves {proofs} of the {len(paper)} {instances} "
        f"({share:.0%}); at the same sizes the thesis proves {share_there:.0%} in an hour."
    )
    return sentence, share > share_there


def designs(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    panels = []
    for run in winners(runs).filter(status="optimal").head(MAX_PICTURES).iter_rows(named=True):
        graph, solution = study.graph(run["instance"]), json.loads(run["solution"])
        layers = [
            Layer("Candidate", list(graph.edges), "0.85", 0.6),
            Layer("Built", solution["edges"]),
        ]
        marks = [Marks("Branch vertex", solution["branch_vertices"], COLOURS[1], "s")]
        title = f"{run['instance']}: {number_cell(run['objective']).text}"
        panels.append(Panel(title, graph, layers, marks))
    return picture(panels, "Optima, with their numbers of branch vertices.") if panels else None
