"""What Fortz and Labbé (2002) measure."""

import polars as pl

from survnet.lab.report.measures import percent_above
from survnet.lab.report.runs import field

NODES = field("sizes_before.nodes")


def with_gaps(runs: pl.DataFrame) -> pl.DataFrame:
    """Adds `K`, and the paper's two gaps, in percent of the lower bound.

    `root_gap` is that of the paper's own cuts, against the best solution of any method.
    `final_gap` is that of the run itself.
    """
    return runs.with_columns(
        K=field("parameters.max_ring"),
        root_gap=percent_above("best_objective", field("counts.cut_bound")),
        final_gap=percent_above("objective", "bound"),
    )


def on_largest(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on the first instance with the most nodes."""
    largest = pl.col("instance").filter(NODES.eq_missing(NODES.max())).first()
    return runs.filter(pl.col("instance") == largest)
