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
from survnet.lab.report.measures import cuts, mean, method, task_mean
from survnet.lab.report.published import with_published
from survnet.lab.report.tables import Table
from survnet.lab.studies.rings.measures import LINKS

# Each class of Table 3, by its number in the paper, with our count of it.
CLASSES = {
    "cut": ("(3)", cuts("cut")),
    "subset": ("(1)", cuts("subset") + cuts("metric_subset")),
    "ring_cut": ("(4)", cuts("ring_cut")),
    "node_partition": ("§6", cuts("node_partition")),
    "weighted_partition": ("(8)", cuts("weighted_partition")),
    "metric": ("(6)", cuts("metric")),
}
GAP_NOTE = (
    "As in the paper, a gap is a share of the lower bound. The root gap is that of the paper's own "
    "cuts, against the best solution of any method. Links are those on a short ring."
)
PAPER, BEST = method("paper"), method("best")


def table_2(runs: pl.DataFrame) -> Table:
    """Table 2: branch-and-cut on the stand-ins."""
    return _beside_belgacom("Table 2: real sites", runs, table=2, label="paper")


def table_3(runs: pl.DataFrame) -> Table:
    """Table 3: how many inequalities of each class are separated on one network."""
    runs = runs.filter(PAPER, pl.col("status") != "error").sort("K")
    theirs = [number(heading, f"published.{kind}") for kind, (heading, _) in CLASSES.items()]
    ours = [number(heading, count) for heading, count in CLASSES.values()]
    runs = with_published(runs, "rings-inequalities", nodes="size", max_ring="K")
    belgacom = under("Belgacom", *theirs) if runs["published"].any() else []
    return tabulate(
        f"Table 3: inequalities separated on {runs['instance'].first()!s}",
        runs,
        columns=[number("K", "K"), *belgacom, *under("paper", *ours)],
        note="(3) cut, (1) subset, (4) ring-cut, §6 node-partition, (8) weighted partition and "
        "(6) metric inequalities. Counts grow with the time limit, which was 10 h in the paper.",
        origin="stand-ins",
    )


def table_4(runs: pl.DataFrame) -> Table:
    """Table 4: as Table 2, without the paper's two new classes."""
    caption = "Table 4: without subset and ring-cut inequalities"
    return _beside_belgacom(caption, runs, table=4, label="paper-basic")


def table_5(runs: pl.DataFrame) -> Table:
    """Table 5: means over the feasible random graphs of each size and K."""
    return _by_size_and_k(
        "Table 5: random networks",
        runs,
        [
            *under(
                "Published",
                number("Links", "published.links", 1),
                fraction("Proven", "published.proven", "published.feasible"),
                *_published_gaps(),
            ),
            *under(
                "paper",
                number("Links", task_mean(LINKS), 1),
                proven(PAPER),
                *_gaps(PAPER),
                mean_seconds(among=PAPER, decimals=1),
            ),
            *under(
                "best",
                proven(BEST),
                number("Gap (%)", mean("final_gap", BEST), 1),
                mean_seconds(among=BEST, decimals=1),
            ),
        ],
        note=f"Feasible instances only. {GAP_NOTE} {MEANS}",
    )


def table_5_effort(runs: pl.DataFrame) -> Table:
    """The other columns of Table 5."""
    return _by_size_and_k(
        "Table 5, continued: inequalities and tree nodes",
        runs.filter(PAPER),
        [
            *under(
                "Published",
                number("Cuts", "published.cuts", 0),
                number("Tree", "published.tree_nodes", 0),
                number("Time (s)", "published.seconds"),
            ),
            *under(
                "paper",
                number("Cuts", mean("all_cuts"), 0),
                number("Tree", mean("nodes"), 0),
                mean_seconds(decimals=1),
            ),
        ],
        note=f"Feasible instances only. The paper's processor ran at 166 MHz. {MEANS}",
    )


def real_sites(runs: pl.DataFrame) -> Table:
    """`best` beside `paper`, on the stand-ins and on any other real sites."""
    return tabulate(
        "Both methods on real sites",
        _by_sites_and_k(runs),
        by=["instance", "K"],
        columns=[
            text("Sites", "instance"),
            number("K", "K"),
            number("Links", LINKS),
            outcome("Cost"),
            *under("paper", *_gaps(PAPER), seconds(among=PAPER)),
            *under("best", number("Gap (%)", mean("final_gap", BEST), 1), seconds(among=BEST)),
        ],
        note=GAP_NOTE,
    )


def _beside_belgacom(caption: str, runs: pl.DataFrame, table: int, label: str) -> Table:
    among = method(label)
    runs = _by_sites_and_k(runs.filter(among.any().over("task")))
    return tabulate(
        caption,
        with_published(runs, "rings-real", table=pl.lit(table), nodes="size", max_ring="K"),
        by=["instance", "K"],
        columns=[
            text("Sites", pl.col("instance").str.strip_suffix("-scaled")),
            number("K", "K"),
            *under(
                "Belgacom",
                number("Links", "published.links"),
                number("Cost", "published.cost"),
                number("Tree", "published.tree_nodes"),
                *_published_gaps(),
            ),
            *under("Stand-in", number("Links", LINKS), outcome("Cost")),
            *under(
                label,
                number("Cuts", mean("all_cuts", among)),
                number("Tree", mean("nodes", among)),
                *_gaps(among),
                seconds(among=among),
            ),
        ],
        note="Each stand-in is scaled to its Belgacom network's optimum at K = 500, so the costs "
        f"agree there by design. {GAP_NOTE}",
        origin="stand-ins",
    )


def _by_sites_and_k(runs: pl.DataFrame) -> pl.DataFrame:
    return runs.sort("size", "instance", "K", nulls_last=True, maintain_order=True)


def _by_size_and_k(caption: str, runs: pl.DataFrame, columns: list[Computed], note: str) -> Table:
    return tabulate(
        caption,
        with_published(runs.sort("size", "K"), "rings-random", nodes="size", max_ring="K"),
        by=["size", "K"],
        columns=[number("Nodes", "size"), number("K", "K"), *columns],
        note=note,
        origin="regenerated",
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
