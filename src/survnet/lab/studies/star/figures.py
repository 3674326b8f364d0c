"""Pictures of stars and ring-stars."""

import json

import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.runs import field, winners
from survnet.lab.report.section import StudyRuns
from survnet.lab.report.tables import number_cell
from survnet.lab.studies.star.measures import IS_STAR, PROBLEM_NAMES


def backbones(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    """The three problems on the case where a general backbone saves most."""
    savings = pl.col("shape_saving", "depot_saving").fill_null(0)
    ranked = runs.drop_nulls("star_cost").sort(savings, descending=True, maintain_order=True)
    shown = winners(ranked.filter(pl.col("case") == pl.first("case"))).drop_nulls("solution")
    if len(shown) < 2:
        return None
    shown = shown.sort(pl.col("problem").cast(pl.Enum(list(PROBLEM_NAMES))))
    caption = f"From a ring to a general backbone on {shown['case'][0]}."
    return picture(_panels(study, shown), caption)


def alphas(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    """The stars on the largest instance, at each α."""
    stars = winners(runs.filter(IS_STAR)).drop_nulls("solution")
    if stars.is_empty():
        return None
    nodes = field("sizes_before.nodes").fill_null(0)
    largest = stars.select(pl.col("instance").get(nodes.arg_max())).item()
    caption = f"Stars on {largest}. A higher α makes backbone links dearer."
    return picture(_panels(study, stars.filter(instance=largest)), caption)


def _panels(study: StudyRuns, runs: pl.DataFrame) -> list[Panel]:
    """A panel for each of these runs on one instance."""
    graph, panels = study.graph(runs["instance"][0]), []
    for run in runs.iter_rows(named=True):
        design = json.loads(run["solution"])
        layers = [
            Layer("Access link", design["access"], "0.65", 0.8),
            Layer("Backbone", design["edges"]),
        ]
        # Runs of version 0.1 do not name their depot, which was the first node.
        depot = [design.get("root", next(iter(graph)))] if run["problem"] == "ring-star" else []
        marks = [Marks("Hub", design["hubs"]), Marks("Depot", depot, COLOURS[1], "s")]
        name = f"{PROBLEM_NAMES[run['problem']]}, α = {run['alpha_text']}"
        cost = f"cost {number_cell(run['objective']).text}, {run['status']}"
        panels.append(Panel(f"{name}\n{cost}", graph, layers, marks))
    return panels
