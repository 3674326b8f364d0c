"""Table 1 of Kurdyk, Rossi and Toubaline (2026), and our tables around it."""

import polars as pl

from survnet.lab.report.columns import Computed, marked, number, outcome, tabulate, text, under
from survnet.lab.report.measures import exceeds, method, of_best_run, percent_below
from survnet.lab.report.tables import Cell, Column, Table, number_cell
from survnet.lab.studies.star.measures import (
    IS_RING,
    IS_STAR,
    PROBLEM_NAMES,
    RING_RULED_OUT,
    RULED_OUT,
    WITH_GRASP,
    WITHOUT_GRASP,
    conflicts,
)

CASE = [text("Instance", "instance"), Computed(Column("α"), ["alpha_text"], Cell)]
ITALIC = "Italic: not proven optimal."


def table_1(runs: pl.DataFrame, labels: list[str]) -> Table:
    """Table 1: each method's star beside the paper's. The ablation has a table of its own."""
    stars = runs.filter(IS_STAR)
    ours = []
    if WITH_GRASP in labels:
        labels = [label for label in labels if label != WITHOUT_GRASP]
    for label in labels:
        own = method(label)
        cheaper = exceeds(pl.first("published.objective"), of_best_run("objective", own))
        ours += under(label, outcome("Objective", own, marked(better=cheaper)), *_effort(own))
    if not stars["published"].any():
        caption = "Table 1, without published values"
        return tabulate(caption, stars, CASE + ours, by=["case"], note=ITALIC, origin="stand-ins")

    objective_mark = marked(conflict=RULED_OUT["objective"], unproven=~pl.col("published.proven"))
    previous_mark = marked(conflict=RULED_OUT["previous_best"])
    return tabulate(
        "Table 1: the 2-vertex-connected star problem on TSPLIB",
        stars,
        by=["case"],
        columns=[
            *CASE,
            *under(
                "Published",
                number("Objective", "published.objective", mark=objective_mark),
                number("Bound", "published.bound", mark=marked(conflict=RULED_OUT["bound"])),
                number("Nodes", "published.nodes"),
                Computed(Column("Time (s)"), ["published.seconds", "published.proven"], _time),
                number("Prev. best", "published.previous_best", mark=previous_mark),
            ),
            *ours,
            number("Gain (%)", percent_below("star_cost", "published.objective"), 2),
        ],
        note="Published: Kurdyk, Rossi and Toubaline (2026), with Gurobi on 7 threads; TL is their "
        f"limit of an hour. Bold: below the published objective. {ITALIC} "
        "†: ruled out by our runs. Gain: our least objective's saving over the published one.",
        origin="same instances",
    )


def _time(published_seconds: float | None, was_proven: bool | None) -> Cell:
    return Cell("TL") if was_proven is False else number_cell(published_seconds, 2)


def _effort(among: pl.Expr) -> list[Computed]:
    return [
        number("Gap (%)", 100 * of_best_run("gap", among), 2),
        number("Nodes", of_best_run("nodes", among)),
        number("Time (s)", of_best_run("seconds", among), 2),
    ]


def ruled_out(runs: pl.DataFrame) -> Table:
    """The values of Table 1 that cannot be right."""
    return tabulate(
        "Values of Table 1 that our runs rule out",
        conflicts(runs),
        by=["case", "column"],
        columns=[
            *CASE,
            text("Column", "column"),
            number("Published", "value", mark=pl.lit("conflict")),
            number("Our bound", "star_bound"),
            outcome("Our objective"),
        ],
        note="A published cost lies below our lower bound, "
        "or a published bound above our solution.",
    )


def ring_stars(runs: pl.DataFrame) -> Table:
    """Not in the paper: our ring-stars, checked against other people's optima."""
    return tabulate(
        "Ring-stars beside the published optima",
        runs.filter(IS_RING, "ring"),
        by=["case"],
        columns=[
            *CASE,
            *under(
                "Published",
                number("Optimum", "ring.optimum", mark=marked(conflict=RING_RULED_OUT)),
                text("Source", "ring.source"),
            ),
            *under(
                "Ours",
                outcome("Objective"),
                number("Bound", of_best_run("bound")),
                number("Time (s)", of_best_run("seconds"), 2),
            ),
        ],
        note="Published: Labbé et al. (2004) and Simonetti et al. (2011), as tabled by Calvete, "
        f"Galé and Iranzo (2013). {ITALIC} †: contradicted by our run.",
    )


def savings(runs: pl.DataFrame) -> Table:
    """Not in the paper: a star's saving over a ring-star, split into its two causes."""
    costs = [outcome(name, pl.col("problem") == key) for key, name in PROBLEM_NAMES.items()]
    steps = [
        number(heading, saving, 2, marked(better=pl.col(saving) != 0))
        for heading, saving in (("No depot", "depot_saving"), ("Any shape", "shape_saving"))
    ]
    return tabulate(
        "What a general backbone saves over a ring",
        runs.filter(pl.col("problem").n_unique().over("case") > 1),
        by=["case"],
        columns=[*CASE, *under("Cost", *costs), *under("Saving (%)", *steps)],
        note="Each saving is a share of the cost before that step, and is given only where both "
        f"costs are proven. {ITALIC}",
    )


def grasp(runs: pl.DataFrame) -> Table:
    """The paper's ablation of its warm start."""
    warm, cold = method(WITH_GRASP), method(WITHOUT_GRASP)
    return tabulate(
        "The paper's method with and without its warm start",
        runs.filter(IS_STAR, (warm.any() & cold.any()).over("task")),
        by=["case"],
        columns=[
            *CASE,
            *under("With GRASP", outcome("Objective", warm), *_effort(warm)),
            *under("Without GRASP", outcome("Objective", cold), *_effort(cold)),
        ],
        note=ITALIC,
    )
