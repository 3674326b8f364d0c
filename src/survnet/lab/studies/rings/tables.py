"""Tables 2 to 5 of Fortz and Labbé (2002)."""

import polars as pl

from survnet.lab.report.columns import (
    MEANS,
    Computed,
    fraction,
    mean_seconds,
    number,
    outcome,
    proven,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.measures import cuts, mean, method
from survnet.lab.report.published import with_published
from survnet.lab.report.runs import field
from survnet.lab.report.tables import Table
from survnet.lab.studies.rings.measures import NODES

CLASSES = ("cut", "subset", "ring_cut", "node_partition", "weighted_partition", "metric")
BELGACOM_SIZES = (12, 17, 30, 52)
GAP_NOTE = (
    "As in the paper, a gap is a share of the lower bound. The root gap is that of the six classes "
    "alone, against the best solution of any method."
)


def table_2(runs: pl.DataFrame) -> Table:
    """Table 2: branch-and-cut on real sites."""
    return _real_sites("Table 2: real sites", runs, table=2, label="paper")


def table_3(runs: pl.DataFrame) -> Table:
    """Table 3: how many inequalities of each class are separated on one network."""
    runs = runs.filter(label="paper")
    counts = [number(kind.replace("_", " ").capitalize(), cuts(kind)) for kind in CLASSES]
    return tabulate(
        f"Table 3: inequalities separated on {runs['instance'].first()!s}",
        runs.sort("K"),
        columns=[number("K", "K"), *counts],
        origin="stand-ins",
    )


def table_4(runs: pl.DataFrame) -> Table:
    """Table 4: as Table 2, without the paper's two new classes."""
    runs = runs.filter(method("paper-basic").any().over("task"))
    caption = "Table 4: without subset and ring-cut inequalities"
    return _real_sites(caption, runs, table=4, label="paper-basic")


def table_5(runs: pl.DataFrame) -> Table:
    """Table 5: means over the feasible random graphs of each size and K."""
    paper, best = method("paper"), method("best")
    runs = runs.with_columns(size=field("arguments.nodes")).sort("size", "K")
    return tabulate(
        "Table 5: random networks",
        with_published(runs, "rings-random", nodes="size", max_ring="K"),
        by=["size", "K"],
        columns=[
            number("Nodes", "size"),
            number("K", "K"),
            number("Links", mean(field("sizes_after.links")), 1),
            *under(
                "Published",
                fraction("Proven", "published.proven", "published.feasible"),
                *_published_gaps(),
            ),
            *under("paper", *_gaps(paper), proven(paper), mean_seconds(among=paper, decimals=1)),
            *under(
                "best",
                number("Gap (%)", mean("final_gap", best), 1),
                proven(best),
                mean_seconds(among=best, decimals=1),
            ),
        ],
        note=f"Feasible instances only. {GAP_NOTE} {MEANS}",
        origin="regenerated",
    )


def _real_sites(caption: str, runs: pl.DataFrame, table: int, label: str) -> Table:
    paper, best = method(label), method("best")
    nodes = NODES.max().over("instance").fill_null(0)
    distances = pl.concat_list((nodes - size).abs() for size in BELGACOM_SIZES)
    nearest_size = distances.list.arg_min().replace_strict(dict(enumerate(BELGACOM_SIZES)))
    runs = with_published(runs, "rings-real", table=pl.lit(table), nodes=nearest_size, max_ring="K")
    all_cuts = pl.sum_horizontal(pl.selectors.starts_with("cuts."), 0)
    return tabulate(
        caption,
        runs.with_columns(all_cuts=all_cuts).sort("instance", "K", maintain_order=True),
        by=["instance", "K"],
        columns=[
            text("Sites", "instance"),
            number("K", "K"),
            number("Links", field("sizes_after.links")),
            outcome("Cost"),
            *under("Belgacom", *_published_gaps()),
            *under(
                label,
                number("Cuts", mean("all_cuts", paper)),
                number("Nodes", mean("nodes", paper)),
                *_gaps(paper),
                seconds(among=paper),
            ),
            *under("best", number("Gap (%)", mean("final_gap", best), 1), seconds(among=best)),
        ],
        note=f"Belgacom: the paper's network of the nearest size. {GAP_NOTE}",
        origin="stand-ins",
    )


def _published_gaps() -> list[Computed]:
    return [
        number("Root gap (%)", "published.root_gap_percent", 1),
        number("Gap (%)", "published.final_gap_percent", 1),
    ]


def _gaps(among: pl.Expr) -> list[Computed]:
    return [
        number("Root gap (%)", mean("root_gap", among), 1),
        number("Gap (%)", mean("final_gap", among), 1),
    ]
