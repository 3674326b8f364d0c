"""Paired tests between two kinds of instance, such as sparse and dense ones, for one method."""

from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.verdicts import ClaimTest
from survnet.lab.studies.gmbv.measures import CLUSTERS, DENSITY, NODE_FACTOR

# Parts of the name of a case, such as "k = 30, δ = 1, replicate 2".
SAME_CLUSTERS = pl.format("k = {}", CLUSTERS)
SAME_FACTOR = pl.format("n = {}k", NODE_FACTOR.cast(pl.Int64))
SAME_DENSITY = pl.format("δ = {}", DENSITY)
SAME_REPLICATE = pl.format("replicate {}", pl.col("replicate") + 1)


def as_sides(runs: pl.DataFrame, sides: dict[str, pl.Expr], *equal: pl.Expr) -> pl.DataFrame:
    """Relabel one method's runs on two kinds of instance, so that `pair` can join them.

    A run's label becomes the name of its side, and its task the parts that must be `equal`.
    """
    label = pl.coalesce(pl.when(is_on).then(pl.lit(side)) for side, is_on in sides.items())
    return runs.with_columns(label=label, task=pl.concat_str(*equal, separator=", "))


def counting(test: ClaimTest, cases: str) -> ClaimTest:
    """Reword a test whose cases are not instances but, for example, "scenarios"."""
    return replace(
        test,
        rule=test.rule.replace("the instances", f"the {cases}"),
        evidence=test.evidence.replace("instances", cases),
    )
