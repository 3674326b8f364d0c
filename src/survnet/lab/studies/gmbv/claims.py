"""What chapter 4 of Laureana (2019) claims."""

import polars as pl

from survnet.lab.report.claims import Claim, is_faster, is_smaller
from survnet.lab.report.measures import mean
from survnet.lab.report.runs import field
from survnet.lab.studies.gmbv.measures import CLUSTERS, NODES_REMOVED, UNREDUCED


def judge(runs: pl.DataFrame) -> list[Claim]:
    extremes = _sparsest_and_densest(runs.filter(label="paper"))
    return [
        is_faster("Preprocessing saves time", runs, "paper", UNREDUCED),
        is_smaller(
            "Sparse instances are easier",
            "time (s) at the lowest density",
            extremes,
            "sparse_seconds",
            than="dense_seconds",
        ),
        is_smaller(
            "Dense instances lose fewer nodes",
            "%RV at the highest density",
            extremes,
            "dense_removed",
            than="sparse_removed",
        ),
    ]


def _sparsest_and_densest(runs: pl.DataFrame) -> pl.DataFrame:
    """A row for each size and replicate that ran at several densities."""
    density = field("arguments.density")
    sparse, dense = density == density.min(), density == density.max()
    sizes = runs.group_by(CLUSTERS, field("arguments.nodes"), "replicate", maintain_order=True)
    extremes = sizes.agg(
        densities=density.n_unique(),
        sparse_seconds=mean("charged", sparse),
        dense_seconds=mean("charged", dense),
        sparse_removed=mean(NODES_REMOVED, sparse),
        dense_removed=mean(NODES_REMOVED, dense),
    )
    return extremes.filter(pl.col("densities") > 1)
