"""What Ljubić (2010) measures."""

import polars as pl

from survnet.lab.report.measures import is_close, percent_above
from survnet.lab.report.published import with_published
from survnet.lab.report.runs import field, pair, timelines

NO_CUTS = "-no-engine-cuts"  # ends the name of a method's twin that has only the paper's cuts
GOOD_PERCENT = 1  # above the optimum; the paper speaks of good solutions, and gives no figure
NET_SECONDS = pl.col("seconds") - pl.col("preprocess_seconds").fill_null(0)

# A scenario is named like pr226-20, or like pr226 where the graph is complete.
POINTS = pl.col("scenario").str.splitn("-", 2).struct[0]
DENSITY = pl.col("scenario").str.splitn("-", 2).struct[1].fill_null("100")


def with_measures(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs with these columns, each null where the run did not get so far.

    `final_gap`: in percent of the lower bound, if the design is the method's own.
    `optimum_seconds`: when it first had an optimal solution.
    `good_seconds`: when it first had one within `GOOD_PERCENT` of that.
    """
    is_own_design = field("counts.first_design_kept").is_null()
    runs = runs.with_columns(
        final_gap=pl.when(is_own_design).then(percent_above("objective", "bound"))
    )
    entries = timelines(runs)
    is_optimal = is_close("upper", "optimum")
    is_good = is_optimal | (percent_above("upper", "optimum") <= GOOD_PERCENT)
    firsts = entries.group_by("rank").agg(
        optimum_seconds=pl.col("time").filter(is_optimal).min(),
        good_seconds=pl.col("time").filter(is_good).min(),
    )
    return runs.join(firsts, on="rank", how="left", maintain_order="left")


def in_table_2(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on the graphs of the paper's Table 2, beside its row."""
    return with_published(runs, "augment-solved", instance="instance").filter("published")


def in_table_3(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs on the graphs of the paper's Table 3, beside its row."""
    return with_published(runs, "augment-open", instance="instance").filter("published")


def without_preprocessing(runs: pl.DataFrame) -> pl.DataFrame:
    """The runs with preprocessing taken out of `charged`, as in Figure 2 and Table 2."""
    return runs.with_columns(pl.col("charged") - pl.col("preprocess_seconds").fill_null(0))


def lp_pairs(runs: pl.DataFrame) -> pl.DataFrame:
    """The tasks on which both models' LPs were solved, with their bounds as `ucut` and `dcut`."""
    bounded = runs.with_columns(lp_bound=field("counts.lp_bound")).drop_nulls("lp_bound")
    return pair(bounded, "ucut-lp", "dcut-lp").rename(
        {"lp_bound": "ucut", "other.lp_bound": "dcut"}
    )
