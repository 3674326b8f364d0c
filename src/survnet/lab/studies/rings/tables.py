"""Tables 2 to 5 of Fortz and Labbé (2002)."""

import polars as pl

from survnet.lab.report.exhibits.columns import (
    CAPPED_MEAN_NOTE,
    Computed,
    fraction,
    mean_seconds,
    number,
    outcome,
    proven,
    rebuild_heading,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.exhibits.tables import Table
from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import under_one_limit
from survnet.lab.report.statistics.measures import Value, cuts, expression, mean, method
from survnet.lab.studies.rings.measures import LINKS, gap_after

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
BELGACOM = "Published (Belgacom)"
PUBLISHED_LIMIT = "The paper's runs had 10 h, on a processor of 166 MHz."
MEANS_OF_TABLE_5 = (
    "Each side's means are over its own feasible graphs, whose number it gives. The paper's runs "
    "had 10 h, or 3 h from 40 nodes, on a processor of 166 MHz."
)
LIMIT = number("Limit (s)", "time_limit")


def table_2(runs: pl.DataFrame) -> Table:
    """Table 2: branch-and-cut on the stand-ins."""
    return _beside_belgacom("Table 2: real sites", runs, table=2, label="paper")


def table_3(runs: pl.DataFrame) -> Table:
    """Table 3: how many inequalities of each class are separated on one network."""
    runs = runs.filter(PAPER, pl.col("status") != "error").sort("K")
    theirs = [number(heading, f"published.{kind}") for kind, (heading, _) in CLASSES.items()]
    ours = [number(heading, count) for heading, count in CLASSES.values()]
    runs = with_published(runs, "rings-inequalities", nodes="size", max_ring="K")
    belgacom = under(BELGACOM, *theirs) if runs["published"].any() else []
    return tabulate(
        f"Table 3: inequalities separated on {runs['instance'].first()!s}",
        runs,
        columns=[number("K", "K"), *belgacom, *under(rebuild_heading(), *ours, seconds())],
        note="(3) cut, (1) subset, (4) ring-cut, §6 node-partition, (8) weighted partition and "
        "(6) metric inequalities. Counts grow with time, so those of a stopped run, whose time is "
        f"in italics, do not compare with the published ones. {PUBLISHED_LIMIT}",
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
        runs.filter(PAPER),
        [
            *under(
                "Published",
                number("Links", "published.links", 1),
                fraction("Proven", "published.proven", "published.feasible"),
                *_published_gaps(),
            ),
            *under(
                rebuild_heading(),
                number("Links", _mean_of_all(LINKS, PAPER), 1),
                proven(),
                *_gaps(PAPER),
                mean_seconds(decimals=1),
                LIMIT,
            ),
        ],
        note=f"{MEANS_OF_TABLE_5} {GAP_NOTE} {CAPPED_MEAN_NOTE}",
    )


def table_5_effort(runs: pl.DataFrame) -> Table:
    """The other columns of Table 5."""
    return _by_size_and_k(
        "Table 5, continued: inequalities and tree nodes",
        runs.filter(PAPER),
        [
            *under(
                "Published",
                number("Graphs", "published.feasible"),
                number("Cuts", "published.cuts", 0),
                number("Tree", "published.tree_nodes", 0),
                number("Time (s)", "published.seconds"),
            ),
            *under(
                rebuild_heading(),
                number("Graphs", pl.len()),
                number("Cuts", _mean_of_all("all_cuts", PAPER), 0),
                number("Tree", _mean_of_all("nodes", PAPER), 0),
                mean_seconds(decimals=1),
                LIMIT,
            ),
        ],
        note=f"{MEANS_OF_TABLE_5} {CAPPED_MEAN_NOTE}",
    )


def table_5_best(runs: pl.DataFrame) -> Table:
    """`best` has a table of its own, since it may have more graphs and more time than `paper`."""
    return _by_size_and_k(
        "Random networks by `best`, beside Table 5",
        runs.filter(BEST),
        [
            *under(
                "Published",
                fraction("Proven", "published.proven", "published.feasible"),
                number("Gap (%)", "published.final_gap_percent", 1),
            ),
            *under(
                "`best`",
                proven(),
                number("Gap (%)", _mean_of_all("final_gap", BEST), 1),
                mean_seconds(decimals=1),
                LIMIT,
            ),
        ],
        note=f"{MEANS_OF_TABLE_5} A gap is a share of the lower bound. {CAPPED_MEAN_NOTE}",
    )


def real_sites(runs: pl.DataFrame) -> Table:
    """`best` beside `paper`, on the stand-ins and on any other real sites."""
    runs = under_one_limit(runs.filter(PAPER | BEST))
    limit = pl.min("time_limit").over("task")
    moment = pl.when(pl.col("time_limit") > limit).then(limit).otherwise("seconds")
    runs = runs.with_columns(final_gap=gap_after(runs, moment), limit=limit)
    return tabulate(
        "Both methods on real sites",
        _by_sites_and_k(runs),
        by=["instance", "K"],
        columns=[
            text("Sites", "instance"),
            number("K", "K"),
            number("Links", LINKS),
            outcome("Cost"),
            number("Limit (s)", "limit"),
            *under(rebuild_heading(), *_gaps(PAPER), mean_seconds(among=PAPER)),
            *under(
                "`best`", number("Gap (%)", mean("final_gap", BEST), 1), mean_seconds(among=BEST)
            ),
        ],
        note="Gaps and times are as they were at the shorter of the two limits, and a time in "
        f"italics is that limit. The cost is the best that either run found in the end. {GAP_NOTE}",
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
                BELGACOM,
                number("Links", "published.links"),
                number("Cost", "published.cost"),
                number("Tree", "published.tree_nodes"),
                *_published_gaps(),
            ),
            *under("Stand-in", number("Links", LINKS), outcome("Cost")),
            *under(
                rebuild_heading(label),
                number("Cuts", mean("all_cuts", among)),
                number("Tree", mean("nodes", among)),
                *_gaps(among),
                seconds(among=among),
            ),
        ],
        note="Each stand-in is scaled to its Belgacom network's optimum at K = 500, so the costs "
        f"agree there by design. {GAP_NOTE} {PUBLISHED_LIMIT} A time in italics is that of a "
        "stopped run.",
        origin="stand-ins",
    )


def _by_sites_and_k(runs: pl.DataFrame) -> pl.DataFrame:
    return runs.sort("size", "instance", "K", nulls_last=True, maintain_order=True)


def _by_size_and_k(caption: str, runs: pl.DataFrame, columns: list[Computed], note: str) -> Table:
    """Tabulate one method's runs. Those with different time limits get different rows."""
    by = ["size", "K", "time_limit"]
    return tabulate(
        caption,
        with_published(runs.sort(by), "rings-random", nodes="size", max_ring="K"),
        by=by,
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
        number("Root gap (%)", _mean_of_all("root_gap", among), 1),
        number("Gap (%)", _mean_of_all("final_gap", among), 1),
    ]


def _mean_of_all(value: Value, among: pl.Expr) -> pl.Expr:
    """The mean, or null if a run lacks the value, since it would then cover fewer graphs."""
    return pl.when(expression(value).filter(among).null_count() == 0).then(mean(value, among))
