"""What Ljubić (2010) measures."""

import polars as pl

from survnet.lab.report.measures import percent_above
from survnet.lab.report.runs import field, pair


def with_gaps(runs: pl.DataFrame) -> pl.DataFrame:
    """Adds `final_gap`, in percent of the lower bound."""
    return runs.with_columns(final_gap=percent_above("objective", "bound"))


def lp_pairs(runs: pl.DataFrame) -> pl.DataFrame:
    """The tasks on which both models' LPs were solved, with their bounds as `ucut` and `dcut`."""
    bounded = runs.with_columns(lp_bound=field("counts.lp_bound")).drop_nulls("lp_bound")
    return pair(bounded, "ucut-lp", "dcut-lp").rename(
        {"lp_bound": "ucut", "other.lp_bound": "dcut"}
    )
