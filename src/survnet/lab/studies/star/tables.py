"""Table 1 of Kurdyk, Rossi and Toubaline (2026), and our tables around it."""

import polars as pl

from survnet.lab.report.exhibits.columns import (
    Computed,
    known_outcome,
    marked,
    number,
    outcome,
    rebuild_heading,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import Cell, Column, Table, number_cell
from survnet.lab.report.frames.runs import distinct, field
from survnet.lab.report.statistics.measures import cuts, exceeds, method, of_best_run, percent_below
from survnet.lab.studies.star.measures import (
    IS_RING,
    IS_STAR,
    PROBLEM_NAMES,
    RING_RULED_OUT,
    RULED_OUT,
    WITH_GRASP,
    WITHOUT_GRASP,
    conflicts,
    lp_gaps,
)

CASE = [text("Instance", "instance"), Computed(Column("α"), ["alpha_text"], Cell)]
ITALIC = "Italic: not proven optimal."
EQUAL_LIMITS = "Both runs of a row had the same time limit, or both ended."


def table_1(runs: pl.DataFrame) -> Table:
    """Table 1: the published results, our rebuild of their method, and our best result."""
    stars = runs.filter(IS_STAR, "exact")
    rebuilt = []
    if WITH_GRASP in stars["label"]:
        own = method(WITH_GRASP)
        rebuilt = under(rebuild_heading(), outcome("Objective", own), *_effort(own))
    is_cheaper = exceeds("published.objective", "star_cost").any()
    is_open = ~pl.first("task_proven")
    ours = under(
        "Any method",
        known_outcome("Objective", mark=marked(unproven=is_open, better=is_cheaper)),
        number("Time (s)", _fastest_proof(), 2),
    )
    note = f"Any method: our least cost, and our fastest proof of it. {ITALIC}"
    if not stars["published"].any():
        caption = "Table 1, without published values"
        columns = [*CASE, *rebuilt, *ours]
        return tabulate(caption, stars, columns, by=["case"], note=note, origin="stand-ins")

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
            *rebuilt,
            *ours,
            number("Gain (%)", percent_below("star_cost", "published.previous_best"), 2),
        ],
        note="Published: Kurdyk, Rossi and Toubaline (2026), with Gurobi on 7 threads; TL is their "
        f"limit of an hour. {note} Bold: below the published objective. †: ruled out by our runs. "
        "Gain: our least cost's saving over the previous best, which the paper calls improvement.",
        origin="same instances",
    )


def other_methods(runs: pl.DataFrame) -> Table:
    """Table 1's columns for the exact methods that have no other table."""
    stars = runs.filter(IS_STAR, "exact", ~pl.col("label").is_in([WITH_GRASP, WITHOUT_GRASP]))
    columns = list(CASE)
    for label in distinct(stars, "label"):
        own = method(label)
        columns += under(f"`{label}`", outcome("Objective", own), *_effort(own))
    return tabulate("Stars by the other methods", stars, columns, by=["case"], note=ITALIC)


def _fastest_proof() -> pl.Expr:
    return pl.col("seconds").filter("proven").min()


def _time(published_seconds: float | None, was_proven: bool | None) -> Cell:
    return Cell("TL") if was_proven is False else number_cell(published_seconds, 2)


def _effort(among: pl.Expr) -> list[Computed]:
    return [
        number("Gap (%)", 100 * of_best_run("gap", among), 2),
        number("Nodes", of_best_run("nodes", among)),
        seconds(among=among),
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
            known_outcome("Our objective"),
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
                known_outcome("Objective"),
                number("Bound", "best_bound"),
                number("Time (s)", of_best_run("seconds"), 2),
            ),
        ],
        note="Published: Labbé et al. (2004) and Simonetti et al. (2011), as tabled by Calvete, "
        f"Galé and Iranzo (2013). {ITALIC} †: contradicted by our run.",
    )


def savings(runs: pl.DataFrame) -> Table:
    """Not in the paper: a star's saving over a ring-star, split into its two causes."""
    is_open = exceeds("ring_cost", "ring_bound")
    costs = [
        outcome(PROBLEM_NAMES["ring-star"], IS_RING),
        number(PROBLEM_NAMES["free-ring-star"], "ring_cost", mark=marked(unproven=is_open)),
        outcome(PROBLEM_NAMES["star"], IS_STAR),
    ]
    steps = [
        number(heading, saving, 2, marked(better=pl.col(saving) != 0))
        for heading, saving in (("No depot", "depot_saving"), ("Any shape", "shape_saving"))
    ]
    return tabulate(
        "What a general backbone saves over a ring",
        runs.filter(pl.col("ring_cost").is_not_null() | ~IS_STAR.all().over("case")),
        by=["case"],
        columns=[
            *CASE,
            *under("Cost", *costs),
            number("Hubs", of_best_run("hubs", IS_STAR)),
            *under("Saving (%)", *steps),
        ],
        note="Each saving is a share of the cost before that step, and is given only where both "
        "costs are proven. An optimal star that is a ring is an optimal free ring too. "
        f"Hubs: those of the star. {ITALIC}",
    )


def grasp(runs: pl.DataFrame) -> Table:
    """The paper's ablation of its warm start."""
    warm, cold = method(WITH_GRASP), method(WITHOUT_GRASP)
    return tabulate(
        "Our rebuild of the paper's method, with and without its warm start",
        _comparable(runs.filter(IS_STAR), warm, cold),
        by=["case"],
        columns=[
            *CASE,
            number("GRASP alone", of_best_run(field("counts.grasp_objective"), warm)),
            *under(f"With GRASP (`{WITH_GRASP}`)", outcome("Objective", warm), *_effort(warm)),
            *under(f"Without (`{WITHOUT_GRASP}`)", outcome("Objective", cold), *_effort(cold)),
        ],
        note=f"{EQUAL_LIMITS} {ITALIC}",
    )


def star_and_ring(runs: pl.DataFrame) -> Table:
    """Not in the paper: what the same method needs for a star, and for a free ring."""
    is_free_ring = pl.col("problem") == "free-ring-star"
    columns = list(CASE)
    for problem, own in (("star", IS_STAR), ("free-ring-star", is_free_ring)):
        iterations = number("LP iterations", of_best_run("lp_iterations", own))
        columns += under(PROBLEM_NAMES[problem], *_effort(own), iterations)
    return tabulate(
        f"Stars and free rings by our rebuild (`{WITH_GRASP}`)",
        _comparable(runs.filter(label=WITH_GRASP), IS_STAR, is_free_ring),
        columns,
        by=["case"],
        note=f"{EQUAL_LIMITS} Italic: stopped at the limit.",
    )


def _comparable(runs: pl.DataFrame, one: pl.Expr, other: pl.Expr) -> pl.DataFrame:
    """Keep the cases that have both runs, if their time limits are equal or both ended."""
    is_fair = (pl.n_unique("time_limit") == 1) | pl.col("ended").all()
    return runs.filter(one | other).filter((one.any() & other.any() & is_fair).over("case"))


def hub_pair_cuts(runs: pl.DataFrame) -> Table:
    """Not in the paper: what (11) adds to the LP bound."""
    return tabulate(
        "The LP bound without and with the cuts (11)",
        lp_gaps(runs),
        columns=[
            *CASE,
            number("Optimum", "optimum"),
            *under(
                "Without (11)",
                number("Bound", "lp_without", 1),
                number("Gap (%)", "gap_without", 2),
            ),
            *under(
                "With (11)",
                number("Bound", "lp_with", 1),
                number("Gap (%)", "gap_with", 2),
                number("Cuts", cuts("hub_pair")),
            ),
        ],
        note="These are plain LPs, so no engine adds cuts of its own. An LP that ran out of time, "
        "or whose instance has no proven optimum, is left out.",
    )
