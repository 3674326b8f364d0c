"""What the runs show that chapter 5 of Laureana (2019) does not."""

import polars as pl

from survnet.lab.report.measures import cuts, exceeds, percent_of
from survnet.lab.report.runs import field, pair
from survnet.lab.studies.ecmbv.scenarios import (
    WITH_ENGINE_CUTS,
    WITHOUT_ENGINE_CUTS,
    as_in_thesis,
)


def findings(generated: pl.DataFrame, real: pl.DataFrame) -> list[str]:
    described = as_in_thesis(generated)
    sentences = [
        _best_beside_paper(generated),
        _what_the_engines_cuts_do(described),
        _what_dense_sets_do(described),
        _preprocessing_of_real_networks(real),
    ]
    return [sentence for sentence in sentences if sentence]


def _best_beside_paper(runs: pl.DataFrame) -> str | None:
    pairs = pair(runs, "best", "paper")
    if pairs.is_empty():
        return None
    return (
        f"On the same {len(pairs)} generated graphs, best proves {pairs['ended'].sum()} "
        f"and our build of the thesis's method {pairs['other.ended'].sum()}."
    )


def _what_the_engines_cuts_do(runs: pl.DataFrame) -> str | None:
    pairs = pair(runs, WITH_ENGINE_CUTS[0], WITHOUT_ENGINE_CUTS[0])
    pairs = pairs.filter(_has_whole_root(), _has_whole_root("other."))
    if pairs.is_empty():
        return None
    closed, closed_without = pairs.select(
        (pl.col("root_bound", "other.root_bound") >= pl.col("best_objective")).sum()
    ).row(0)
    return (
        f"The root bound of paper meets the optimum on {closed} of {len(pairs)} graphs "
        f"with the engine's cuts, and on {closed_without} without them."
    )


def _what_dense_sets_do(runs: pl.DataFrame) -> str | None:
    pairs = pair(runs, *WITHOUT_ENGINE_CUTS).filter(_has_whole_root(), _has_whole_root("other."))
    if pairs.is_empty():
        return None
    found = len(pairs.filter(cuts("dense_set") > 0))
    raised = len(pairs.filter(exceeds("root_bound", "other.root_bound")))
    return (
        f"With the engine's cuts off, a violated (5.8) is found on {found} of {len(pairs)} graphs, "
        f"and the root bound rises on {raised}."
    )


def _preprocessing_of_real_networks(runs: pl.DataFrame) -> str | None:
    share = percent_of(field("sizes_after.essential"), field("sizes_before.links"))
    shares = runs.filter(label="paper").with_columns(share=share)["share"].drop_nulls().to_list()
    if not shares:
        return None
    return (
        f"On real networks, which the thesis does not try, its preprocessing fixes "
        f"{sum(shares) / len(shares):.0f}% of the links (mean of {len(shares)} networks)."
    )


def _has_whole_root(prefix: str = "") -> pl.Expr:
    """The run ended or branched, so the limit did not cut its root short."""
    return pl.col(f"{prefix}ended") | (pl.col(f"{prefix}nodes") > 1)
