"""What Ljubić (2010) measures."""

import polars as pl

from survnet.lab.report.frames.published import with_published
from survnet.lab.report.frames.runs import field, pair, timelines
from survnet.lab.report.statistics.measures import is_close, percent_above

NO_CUTS = "-no-engine-cuts"  # the suffix of a method's variant that has only the paper's cuts
NET_SECONDS = pl.col("seconds") - pl.col("preprocess_seconds").fill_null(0)
HAS_COMPLETE_START = field("counts.memetic_cut_short").is_null()
# A simplex iteration takes time in proportion to the columns. Older runs have the second name.
ROOT_WORK = field("counts.root_lp_columns") * pl.coalesce(
    field("counts.cut_loop_iterations"), field("counts.lp_iterations")
)

MANY_TREES = "Table 2's four graphs sp, each with many spanning trees"
MIN_SPANNING_TREES = 40  # ten for each graph; one tree's count of nodes is mostly chance

# A scenario is named like pr226-20, or like pr226 where the graph is complete.
POINTS = pl.col("scenario").str.splitn("-", 2).struct[0]
DENSITY = pl.col("scenario").str.splitn("-", 2).struct[1].fill_null("100")


def with_measures(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs with these columns, each null where the run did not get so far.

    `final_gap`: in percent of the lower bound, if the design is the method's own.
    `optimum_seconds`: when it first had an optimal solution.
    """
    is_own_design = field("counts.first_design_kept").is_null()
    runs = runs.with_columns(
        final_gap=pl.when(is_own_design).then(percent_above("objective", "bound"))
    )
    optimal_entries = timelines(runs).filter(is_close("upper", "optimum"))
    firsts = optimal_entries.group_by("rank").agg(optimum_seconds=pl.min("time"))
    return runs.join(firsts, on="rank", how="left", maintain_order="left")


def in_table_2(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on the graphs of the paper's Table 2, beside its row."""
    return with_published(runs, "augment-solved", instance="instance").filter("published")


def in_table_3(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on the graphs of the paper's Table 3, beside its row."""
    return with_published(runs, "augment-open", instance="instance").filter("published")


def on_many_trees(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on Table 2's graphs sp, with every tie-break of their spanning trees.

    The denser graphs on the same points have the same tree, so they would only repeat these cases.
    """
    medium = with_published(runs, "augment-solved", instance="scenario")
    return medium.filter("published", DENSITY == "sp")


def without_preprocessing(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs with preprocessing taken out of `capped_time`, as in Figure 2 and Table 2."""
    return runs.with_columns(pl.col("capped_time") - pl.col("preprocess_seconds").fill_null(0))


def lp_pairs(runs: pl.DataFrame) -> pl.DataFrame:
    """The tasks on which both models' LPs were solved, with their bounds as `ucut` and `dcut`."""
    bounded = runs.with_columns(lp_bound=field("counts.lp_bound")).drop_nulls("lp_bound")
    return pair(bounded, "ucut-lp", "dcut-lp").rename(
        {"lp_bound": "ucut", "other.lp_bound": "dcut"}
    )
