"""What Fortz and Labbé (2002) measure."""

import polars as pl

from survnet.lab.report.frames.runs import field, timelines
from survnet.lab.report.statistics.measures import percent_above
from survnet.lab.studies.rings.generators import STAND_INS

NODES = field("sizes_before.nodes")
LINKS = field("sizes_after.links")  # those of G_K, the paper's |E|
RANDOM_SIZES, GRAPHS_OF_A_SIZE = (10, 20, 30, 40, 50), 5
RING_LIMITS = range(150, 501, 50)
MAX_SMALL_NODES = 20  # §8 tells problems up to this size from the larger ones


def with_measures(runs: pl.DataFrame) -> pl.DataFrame:
    """Adds these columns. As in the paper, gaps are in percent of the lower bound.

    `K`: the longest ring. `case`: the problem's name, such as "random30-1, K = 250".
    `size`: the nodes of a random graph, or of the Belgacom network that a stand-in replaces.
    `root_gap`: that of the paper's own cuts, against the best solution of any method. It is null
        where the time limit ended the root.
    `final_gap`: that of the run itself.
    `all_cuts`: the inequalities of all classes.
    """
    belgacom_nodes = {name: each.belgacom_nodes for name, each in STAND_INS.items()}
    stand_in = field("arguments.name").cast(pl.String)
    replaced = stand_in.replace_strict(belgacom_nodes, default=None, return_dtype=pl.Int64)
    has_complete_root = field("counts.root_cut_short").is_null()
    root_gap = percent_above("best_objective", field("counts.cut_bound"))
    all_cuts = pl.sum_horizontal(pl.selectors.starts_with("cuts."), 0)
    return runs.with_columns(
        K=field("parameters.max_ring"),
        case=pl.format("{}, K = {}", "instance", field("parameters.max_ring")),
        size=pl.coalesce(field("arguments.nodes"), replaced),
        root_gap=pl.when(has_complete_root).then(root_gap),
        final_gap=percent_above("objective", "bound"),
        all_cuts=pl.when(pl.col("objective").is_not_null()).then(all_cuts),
    )


def in_papers_range(runs: pl.DataFrame) -> pl.DataFrame:
    """Select the runs on our counterparts of the paper's problems."""
    is_random = (
        (pl.col("family") == "random")
        & pl.col("size").is_in(RANDOM_SIZES)
        & (pl.col("replicate") < GRAPHS_OF_A_SIZE)
    )
    is_stand_in = pl.col("family") == "stand-in"
    return runs.filter(is_random | is_stand_in, pl.col("K").is_in(list(RING_LIMITS)))


def gap_after(runs: pl.DataFrame, seconds: pl.Expr) -> pl.Series:
    """Each run's gap after so many seconds, by its timeline, or its final gap if it is over."""
    runs = runs.with_columns(moment=seconds)
    entries = timelines(runs).filter(pl.col("time") <= pl.col("moment"))
    latest = entries.group_by("run").agg(gap_then=percent_above("upper", "lower").last())
    is_over = pl.col("moment") >= pl.col("seconds")
    joined = runs.join(latest, on="run", how="left", maintain_order="left")
    return joined.select(pl.when(is_over).then("final_gap").otherwise("gap_then")).to_series()


def feasible(runs: pl.DataFrame) -> pl.DataFrame:
    """Drop the tasks that are proven infeasible, because their K is too small."""
    return runs.filter(~(pl.col("status") == "infeasible").any().over("task"))


def on_largest(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on the first instance with the most nodes."""
    largest = pl.col("instance").filter(NODES.eq_missing(NODES.max())).first()
    return runs.filter(pl.col("instance") == largest)
