"""What the thesis measures about its preprocessing, and the sizes of its instances."""

import polars as pl

from survnet.core.pipeline import PREPROCESSING_SHARE
from survnet.lab.report.frames.runs import field, pair
from survnet.lab.report.laureana_thesis import THESIS_REPLICATES
from survnet.lab.report.statistics.measures import percent_below

UNREDUCED = "paper-no-preprocessing"
CLUSTERS = field("arguments.clusters")
DENSITY = field("arguments.density")
NODE_FACTOR = (field("arguments.nodes") / CLUSTERS).alias("node_factor")
MAX_SMALL_CLUSTERS = 20  # clusters; the thesis has smaller instances only in its appendix
MAX_MEDIUM_CLUSTERS = 50

# The 135 scenarios of §4.7.1, and their 675 instances.
IN_THESIS_GRID = (
    CLUSTERS.is_in([12, 16, 20, 30, 40, 50, 60, 70, 80])
    & NODE_FACTOR.is_in([3.0, 4.0, 6.0, 8.0, 10.0])
    & DENSITY.is_in([1, 3, 5])
)
IS_THESIS_INSTANCE = IN_THESIS_GRID & (pl.col("replicate") < THESIS_REPLICATES)

# A preprocessing that used up its share of the time limit has left some nodes untested.
PREPROCESSING_ENDED = pl.col("preprocess_seconds") < PREPROCESSING_SHARE * pl.col("time_limit")
# The thesis's %RV, which is unknown after such a preprocessing.
NODES_REMOVED = pl.when(PREPROCESSING_ENDED).then(
    percent_below(field("sizes_after.nodes"), field("sizes_before.nodes"))
)
# The thesis's %TR, of a group of `preprocessing_pairs`: 100 (TNP − TP) / TNP, for the total times
# with and without preprocessing. Only totals give Figure 4.8's trend from Tables 4.1 to 4.3.
TIME_SAVED = percent_below(pl.sum("capped_time"), pl.sum("other.capped_time"))


def preprocessing_pairs(runs: pl.DataFrame) -> pl.DataFrame:
    """Each run of `paper` beside the run without preprocessing, unless either is an error."""
    return pair(runs.filter(pl.col("status") != "error"), "paper", UNREDUCED)
