"""What the thesis measures about its preprocessing, and the sizes of its instances."""

import polars as pl

from survnet.core.pipeline import PREPROCESSING_SHARE
from survnet.lab.report.measures import mean, percent_below
from survnet.lab.report.runs import field, pair

UNREDUCED = "paper-no-preprocessing"
CLUSTERS = field("arguments.clusters")
DENSITY = field("arguments.density")
NODE_FACTOR = (field("arguments.nodes") / CLUSTERS).alias("node_factor")
MOST_SMALL = 20  # clusters; the thesis has smaller instances only in its appendix
MOST_MEDIUM = 50

# A preprocessing that used up its share of the time limit has left some nodes untested.
PREPROCESSING_ENDED = pl.col("preprocess_seconds") < PREPROCESSING_SHARE * pl.col("time_limit")
# The thesis's %RV, which is unknown after such a preprocessing.
NODES_REMOVED = pl.when(PREPROCESSING_ENDED).then(
    percent_below(field("sizes_after.nodes"), field("sizes_before.nodes"))
)


def preprocessing_pairs(runs: pl.DataFrame) -> pl.DataFrame:
    """Each run of `paper` whose preprocessing ended, beside the run without preprocessing."""
    pairs = pair(runs, "paper", UNREDUCED).filter(PREPROCESSING_ENDED)
    return pairs.filter(pl.col("status") != "error", pl.col("other.status") != "error")


def with_time_saved(runs: pl.DataFrame) -> pl.DataFrame:
    """Adds `time_saved`, the thesis's %TR: how far preprocessing cuts the scenario's mean time."""
    scenarios = preprocessing_pairs(runs).group_by("scenario")
    saved = scenarios.agg(time_saved=percent_below(mean("charged"), mean("other.charged")))
    return runs.join(saved, on="scenario", how="left", maintain_order="left")
