"""What the studies of GMBV and 2ECMBV share, since both are from Laureana's thesis."""

import json

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.exhibits.tables import number_cell
from survnet.lab.report.frames.runs import best_runs
from survnet.lab.report.section import StudyRuns
from survnet.lab.report.wording import limit_text

PAPER = "Laureana 2019"
TITLE = (
    "Polyhedral Analysis and Branch and Cut Algorithms for Some NP-hard Spanning Subgraph Problems"
)
THESIS_REPLICATES = 5
MAX_PICTURES = 3


def rebuild_against_thesis(paper: pl.DataFrame, instances: str) -> tuple[str, bool]:
    """Say how many instances `paper` proves, and whether its share exceeds the thesis's.

    Args:
        paper: Some runs of `paper`, each beside its scenario's published row. So the thesis's share
            is over the same mix of scenarios.
        instances: The words that follow their number, such as "that it ran on".
    """
    proofs, share, published_share = paper.select(
        pl.sum("ended"),
        share=pl.mean("ended"),
        published_share=1 - pl.mean("published.unsolved") / THESIS_REPLICATES,
    ).row(0)
    limits = limit_text(paper["time_limit"])
    sentence = (
        f"Within {limits}, our rebuild (`paper`) proves {proofs} of the {len(paper)} {instances} "
        f"({share:.0%}); at the same sizes the thesis proves {published_share:.0%} in an hour."
    )
    return sentence, share > published_share


def designs(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    """Draw the first few optimal designs, with their branch vertices marked."""
    panels = []
    for run in best_runs(runs).filter(status="optimal").head(MAX_PICTURES).iter_rows(named=True):
        graph, solution = study.graph(run["instance"]), json.loads(run["solution"])
        layers = [
            Layer("Candidate", list(graph.edges), "0.85", 0.6),
            Layer("Built", solution["edges"]),
        ]
        marks = [Marks("Branch vertex", solution["branch_vertices"], COLOURS[1], "s")]
        title = f"{run['instance']}: {number_cell(run['objective']).text}"
        panels.append(Panel(title, graph, layers, marks))
    return picture(panels, "Optima, with their numbers of branch vertices.") if panels else None
