"""Tables 1 to 3 of Chimani, Kandyba, Ljubić and Mutzel (2010), and their Corollary 4."""

import polars as pl

from survnet.lab.report.columns import (
    MEANS,
    marked,
    mean_seconds,
    number,
    outcome,
    proven,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.measures import mean, method
from survnet.lab.report.published import read_published, with_published
from survnet.lab.report.runs import distinct
from survnet.lab.report.tables import Table
from survnet.lab.studies.snd.grid import HIERARCHY
from survnet.lab.studies.snd.measures import LP_BOUND, ROOT_GAP, with_root_seconds

ORIGIN = "regenerated; Clg are stand-ins"
MODEL_NAMES = ("UCut", "UFlow", "UCut+", "MFlow", "DFlow", "DCut", "DCut+")  # as in HIERARCHY
STRICTLY_ABOVE = 1e-4  # well beyond the error of an LP's value


def table_1(runs: pl.DataFrame) -> Table:
    """Table 1: mean times of the cut and the flow model, on the groups that Table 2 lacks."""
    columns = [
        text("Group", "scenario"),
        text("Problem", "problem"),
        *under(
            "Published",
            number("DCut (s)", "published.dcut_seconds", 2),
            number("DFlow (s)", "published.dflow_seconds", 2),
        ),
    ]
    for label in ("paper", "dflow", "best"):
        columns += under(label, proven(method(label)), mean_seconds("Mean (s)", method(label)))
    runs = _with_published_times(runs.filter(~_in_table_2()))
    caption = "Table 1: DCUT against DFLOW"
    return tabulate(caption, runs, columns, by=["scenario", "problem"], note=MEANS, origin=ORIGIN)


def table_2(runs: pl.DataFrame) -> Table:
    """Table 2: mean and median times of the cut model on the larger groups."""
    columns = [
        text("Group", "scenario"),
        text("Problem", "problem"),
        *under("Published", number("DCut (s)", "published.dcut_seconds", 2)),
    ]
    for label in ("paper", "best"):
        own = method(label)
        median = number("Median (s)", pl.col("charged").filter(own).median(), 2)
        columns += under(label, proven(own), mean_seconds("Mean (s)", own), median)
    runs = _with_published_times(runs.filter(_in_table_2()))
    caption = "Table 2: the larger instances"
    return tabulate(caption, runs, columns, by=["scenario", "problem"], note=MEANS, origin=ORIGIN)


def _in_table_2() -> pl.Expr:
    return pl.col("scenario").is_in(distinct(read_published("snd-times").filter(table=2), "group"))


def _with_published_times(runs: pl.DataFrame) -> pl.DataFrame:
    return with_published(runs, "snd-times", group="scenario", problem="problem")


def table_3(runs: pl.DataFrame) -> Table:
    """Table 3: how good the root of DCUT is, and how often it must branch."""
    solved = with_root_seconds(runs.filter(problem="2ncon", label="paper", status="optimal"))
    return tabulate(
        "Table 3: the root of DCUT for 2NCON",
        with_published(solved, "snd-roots", group="scenario"),
        by=["scenario"],
        columns=[
            text("Group", "scenario"),
            *under(
                "Published",
                number("Root gap (%)", "published.gap_percent", 2),
                number("Branched (%)", "published.branched_percent", 2),
                number("Nodes", "published.nodes", 2),
            ),
            *under(
                "paper",
                number("Time (s)", mean("seconds"), 2),
                number("Root (s)", mean("root_seconds"), 2),
                number("Root gap (%)", mean(ROOT_GAP), 2),
                number("Branched (%)", 100 * mean(pl.col("nodes") > 1), 1),
                number("Nodes", mean("nodes"), 1),
            ),
        ],
        note="Means over the proven instances. Our roots include the engine's own cuts.",
        origin=ORIGIN,
    )


def hierarchy(runs: pl.DataFrame) -> Table:
    """Corollary 4: each model's LP bound, from the weakest model to the strongest."""
    bounds = []
    weaker = pl.lit(None, pl.Float64)
    for model, name in zip(HIERARCHY, MODEL_NAMES, strict=True):
        bound = LP_BOUND.filter(method(f"{model}-lp")).first()
        bounds.append(number(name, bound, 3, marked(better=bound > weaker + STRICTLY_ABOVE)))
        weaker = bound
    return tabulate(
        "Corollary 4: the hierarchy of LP bounds for 2NCON",
        runs,
        by=["instance"],
        columns=[text("Graph", "instance"), *under("LP bound", *bounds), outcome("Optimum")],
        note="Bold: strictly above the model to its left. "
        "Each strict step has a graph that shows it.",
    )


def spanning(runs: pl.DataFrame) -> Table:
    """Not in the paper: every node needs two paths."""
    columns = [
        text("Graph", "instance"),
        outcome("Cost"),
        seconds("best (s)", method("best")),
        seconds("paper (s)", method("paper")),
    ]
    return tabulate("Two-connected spanning networks on TSPLIB", runs, columns, by=["instance"])
