"""What Chimani, Kandyba, Ljubić and Mutzel (2010) measure."""

import polars as pl

from survnet.lab.report.measures import percent_below
from survnet.lab.report.runs import field, timelines

LP_BOUND = field("counts.lp_bound")
ROOT_GAP = percent_below("root_bound", "objective")
# A run of an LP alone has finished once it has its bound.
FINISHING_SECONDS = pl.when(pl.col("proven") | LP_BOUND.is_not_null()).then("seconds")


def with_root_seconds(runs: pl.DataFrame) -> pl.DataFrame:
    """Adds `root_seconds`: when the run's lower bound first reached its root bound."""
    reached = timelines(runs).filter(pl.col("lower") >= pl.col("root_bound"))
    times = reached.group_by("task", "label").agg(root_seconds=pl.first("time"))
    return runs.join(times, on=["task", "label"], how="left", maintain_order="left")
