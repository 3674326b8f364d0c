"""What the thesis measures about its preprocessing."""

import polars as pl

from survnet.lab.report.measures import mean, percent_below
from survnet.lab.report.runs import field, pair

UNREDUCED = "paper-no-preprocessing"
CLUSTERS = field("arguments.clusters")
NODES_REMOVED = percent_below(field("sizes_after.nodes"), field("sizes_before.nodes"))  # its %RV


def with_time_saved(runs: pl.DataFrame) -> pl.DataFrame:
    """Adds `time_saved`, the thesis's %TR: how far preprocessing cuts the scenario's mean time."""
    scenarios = pair(runs, "paper", UNREDUCED).group_by("scenario")
    saved = scenarios.agg(time_saved=percent_below(mean("charged"), mean("other.charged")))
    return runs.join(saved, on="scenario", how="left", maintain_order="left")
