"""Pictures of stars and ring-stars."""

import json
from collections import Counter
from dataclasses import replace
from typing import Any

import networkx as nx
import polars as pl

from survnet.drawing.figures import COLOURS, Figure
from survnet.drawing.pictures import Layer, Marks, Panel, picture
from survnet.lab.report.exhibits.tables import number_cell
from survnet.lab.report.frames.runs import best_runs, distinct, field
from survnet.lab.report.section import StudyRuns
from survnet.lab.runner.paths import slug
from survnet.lab.studies.star.measures import BEATS_EVERY_RING, IS_STAR, PROBLEM_NAMES, star_cases


def backbones(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    """The three problems on the case where a general backbone saves most."""
    savings = pl.col("shape_saving", "depot_saving").fill_null(0)
    ranked = runs.drop_nulls("star_cost").sort(savings, descending=True, maintain_order=True)
    shown = best_runs(ranked.filter(pl.col("case") == pl.first("case"))).drop_nulls("solution")
    if len(shown) < 2:
        return None
    shown = shown.sort(pl.col("problem").cast(pl.Enum(list(PROBLEM_NAMES))))
    caption = f"From a ring to a general backbone on {shown['case'][0]}."
    return picture(_panels(study, shown), caption)


def alphas(study: StudyRuns, runs: pl.DataFrame) -> Figure | None:
    """The stars on the largest instance, at each α."""
    stars = best_runs(runs.filter(IS_STAR)).drop_nulls("solution")
    if stars.is_empty():
        return None
    nodes = field("sizes_before.nodes").fill_null(0)
    largest = stars.select(pl.col("instance").get(nodes.arg_max())).item()
    caption = f"Stars on {largest}. A higher α makes backbone links more expensive."
    return picture(_panels(study, stars.filter(instance=largest)), caption)


def stars_beside_rings(study: StudyRuns, runs: pl.DataFrame) -> dict[str, Figure]:
    """By its key, a figure for each star that beats every ring, beside the cheapest ring."""
    stars = star_cases(runs).filter(BEATS_EVERY_RING)
    graphs = {name: study.graph(name) for name in distinct(stars, "instance")}
    figures = {}
    for star in stars.iter_rows(named=True):
        # Of equally cheap rings, that of the free ring's run has the proof that no ring is cheaper.
        rings = runs.filter("is_ring", case=star["case"])
        rings = rings.sort("objective", pl.col("problem") != "free-ring-star", "rank")
        shown = [star, *rings.head(1).to_dicts()]
        designs = [json.loads(run["solution"]) for run in shown]
        shared = set.intersection(
            *({frozenset(link) for link in each["edges"]} for each in designs)
        )
        graph = graphs[star["instance"]]
        panels = [
            _marking_differences(_panel(graph, run), design["edges"], shared)
            for run, design in zip(shown, designs, strict=True)
        ]
        caption = f"On {star['case']}, this star costs less than every ring."
        if len(rings):
            caption += " Beside it is the cheapest ring that we found."
        key = f"beats-ring-{slug(star['instance'])}-{star['alpha_text']}"
        figures[key] = picture(panels, caption)
    return figures


def _marking_differences(panel: Panel, links: list[Any], shared: set[frozenset[Any]]) -> Panel:
    """Highlight the links outside `shared`, and the hubs that have more links than on a ring."""
    own = [link for link in links if frozenset(link) not in shared]
    degrees = Counter(node for link in links for node in link)
    branching = [node for node, degree in degrees.items() if degree > 2]
    return replace(
        panel,
        layers=[*panel.layers, Layer("Only here", own, COLOURS[1], 2.2)],
        marks=[Marks("Degree above 2", branching, COLOURS[-1], around=True)],
    )


def _panels(study: StudyRuns, runs: pl.DataFrame) -> list[Panel]:
    """A panel for each of these runs on one instance."""
    graph = study.graph(runs["instance"][0])
    return [_panel(graph, run) for run in runs.iter_rows(named=True)]


def _panel(graph: nx.Graph, run: dict[str, Any]) -> Panel:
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
    return Panel(f"{name}\n{cost}", graph, [each for each in layers if each.links], marks)
