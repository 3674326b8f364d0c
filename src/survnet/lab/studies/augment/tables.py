"""Tables 1 to 3 of Ljubić (2010), and three of our own."""

import polars as pl

from survnet.lab.report.columns import number, outcome, seconds, tabulate, text, under
from survnet.lab.report.measures import mean, method, percent_above, task_mean
from survnet.lab.report.published import read_published, with_published
from survnet.lab.report.runs import distinct, field, pair
from survnet.lab.report.tables import Table
from survnet.lab.studies.augment.measures import lp_pairs

OTHER_TREE = "The paper's spanning trees are lost, so its optima are those of other instances."


def table_1(runs: pl.DataFrame) -> Table:
    """Table 1: the memetic algorithm and branch-and-cut on the random groups."""
    memetic, branch_and_cut = method("memetic"), method("paper-bc")
    return tabulate(
        "Table 1: random graphs",
        with_published(runs, "augment-random", group="scenario"),
        by=["scenario"],
        columns=[
            text("Group", "scenario"),
            number("Nodes", field("sizes_before.nodes")),
            number("Proven", pl.col("task").filter(status="optimal").n_unique()),
            *under(
                "Published",
                number("Optimum", "published.optimum", 2),
                number("MA gap (%)", "published.memetic_gap_percent", 2),
                number("MA (s)", "published.memetic_seconds", 2),
                number("BC (s)", "published.seconds", 2),
                number("BC nodes", "published.nodes", 2),
            ),
            *under(
                "Ours",
                number("Optimum", task_mean("optimum"), 2),
                number("MA gap (%)", mean(percent_above("objective", "optimum"), memetic), 2),
                number("MA (s)", mean("seconds", memetic), 2),
                number("BC (s)", mean("seconds", branch_and_cut), 2),
                number("BC nodes", mean("nodes", branch_and_cut), 2),
                number("best (s)", mean("seconds", method("best")), 3),
            ),
        ],
        note="Means over a group. MA is the method memetic, and BC is paper-bc.",
        origin="regenerated",
    )


def table_2(runs: pl.DataFrame, origin: str) -> Table:
    """Table 2: without pricing, with it, and with a strong start, on all graphs but Table 3's."""
    left_open = distinct(read_published("augment-open"), "instance")
    runs = runs.filter(~pl.col("instance").is_in(left_open))
    columns = [
        text("Instance", "instance"),
        *under(
            "Published",
            number("Optimum", "published.optimum"),
            number("BC (s)", "published.bc_seconds", 1),
            number("BCP (s)", "published.bcp_seconds", 1),
            number("Strong (s)", "published.strong_seconds", 1),
        ),
        *under("Ours", outcome("Optimum"), number("Prep. (s)", "preprocess_seconds", 2)),
    ]
    for label in ("paper-bc", "paper", "paper-strong", "best"):
        own = method(label)
        columns += under(label, seconds(among=own), number("Nodes", pl.col("nodes").filter(own)))
    return tabulate(
        "Table 2: graphs around a minimum spanning tree",
        with_published(runs, "augment-solved", instance="instance"),
        columns,
        by=["instance"],
        note=OTHER_TREE,
        origin=origin,
    )


def table_3(runs: pl.DataFrame) -> Table:
    """Table 3: start solutions and final gaps on the graphs that the paper left open."""
    start, gap = field("counts.memetic_objective"), pl.col("final_gap")
    weak, strong, best = method("paper"), method("paper-strong"), method("best")
    return tabulate(
        "Table 3: the graphs that the paper left open",
        with_published(runs, "augment-open", instance="instance").filter("published"),
        by=["instance"],
        columns=[
            text("Instance", "instance"),
            *under(
                "Published",
                number("Strong MA", "published.strong_start"),
                number("No heur. (%)", "published.plain_gap", 1),
                number("BCP (%)", "published.bcp_gap", 1),
                number("Strong (%)", "published.strong_gap", 1),
            ),
            *under(
                "Ours",
                number("Weak MA", start.filter(weak)),
                number("Strong MA", start.filter(strong)),
                number("No heur. (%)", gap.filter(method("paper-no-heuristic")), 1),
                number("BCP (%)", gap.filter(weak), 1),
                number("Strong (%)", gap.filter(strong), 1),
            ),
            *under("best", outcome("Cost", best), seconds(among=best)),
        ],
        note=f"Final gaps, as a share of the lower bound. {OTHER_TREE}",
        origin="regenerated",
    )


def tie_breaks(runs: pl.DataFrame) -> Table:
    """Not in the paper: how far an optimum moves with the choice of minimum spanning tree."""
    optima = runs.filter(label="best", status="optimal").filter(pl.len().over("scenario") > 1)
    return tabulate(
        "Optima over tie-breaks of the spanning tree",
        with_published(optima, "augment-solved", instance="scenario"),
        by=["scenario"],
        columns=[
            text("Graph", "scenario"),
            number("Trees", pl.len()),
            number("Least", pl.min("objective")),
            number("Most", pl.max("objective")),
            number("Published", "published.optimum"),
        ],
        note=OTHER_TREE,
    )


def beside_networkx(runs: pl.DataFrame) -> Table:
    """Not in the paper: what a user of networkx would get."""
    biconnected = pl.col("other.objective").is_not_null()
    return tabulate(
        "Beside networkx's k_edge_augmentation",
        pair(runs, "best", "networkx"),
        columns=[
            text("Instance", "instance"),
            *under("best", outcome("Cost"), seconds()),
            *under(
                "networkx",
                number("Cost", field("other.counts.edge_augmentation_cost")),
                text(
                    "Biconnected", pl.when(biconnected).then(pl.lit("yes")).otherwise(pl.lit("no"))
                ),
                number("Time (s)", "other.seconds", 2),
            ),
        ],
        note="networkx approximates the easier problem of surviving a link's failure, "
        "not a node's.",
    )


def lp_bounds(runs: pl.DataFrame) -> Table:
    """Not in the paper: the LP bounds of the undirected and the directed model."""
    columns = [
        text("Group", "scenario"),
        number("Graphs", pl.len()),
        number("UCUT", mean("ucut"), 3),
        number("DCUT", mean("dcut"), 3),
        number("Largest difference", (pl.col("ucut") - pl.col("dcut")).abs().max(), 3),
    ]
    return tabulate("Mean LP bounds of the two models", lp_pairs(runs), columns, by=["scenario"])
