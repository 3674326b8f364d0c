"""What our runs show that Ljubić (2010) does not."""

import polars as pl

from survnet.lab.report.measures import percent_above, percent_of
from survnet.lab.report.runs import field, pair
from survnet.lab.studies.augment.measures import NO_CUTS, in_table_3

SOLVED_THERE = "d2103-2"  # the one graph of Table 3 that the paper proved


def news(derived: pl.DataFrame) -> list[str]:
    """`derived` has the runs on all graphs around a minimum spanning tree."""
    first_trees = derived.filter(replicate=0)
    sentences = [
        _open_graphs(first_trees),
        _engine_cuts(first_trees),
        _ties(derived),
        _columns(first_trees),
    ]
    return [sentence for sentence in sentences if sentence]


def _open_graphs(runs: pl.DataFrame) -> str | None:
    tried = in_table_3(runs).filter(pl.col("instance") != SOLVED_THERE, label="best")
    proofs = tried.filter(status="optimal")
    if proofs.is_empty():
        return None
    return (
        f"Of the graphs that the paper left open, best proves {len(proofs)} of the {len(tried)} "
        f"tried, with our spanning trees, in at most {max(proofs['seconds']):.1f} s each."
    )


def _engine_cuts(runs: pl.DataFrame) -> str | None:
    pairs = pair(in_table_3(runs), "paper", "paper" + NO_CUTS)
    if pairs.is_empty():
        return None
    with_cuts, without = pairs.select("ended", "other.ended").sum().row(0)
    return (
        f"The paper's own method proves {with_cuts} of {len(pairs)} graphs of its Table 3 with "
        f"the engine's general cuts, and {without} without them."
    )


def _ties(runs: pl.DataFrame) -> str | None:
    spreads = (
        runs.filter(label="best", status="optimal")
        .group_by("scenario", maintain_order=True)
        .agg(trees=pl.len(), spread=percent_above(pl.max("objective"), pl.min("objective")))
        .filter(pl.col("spread") > 0)
    )
    if spreads.is_empty():
        return None
    scenario, trees, spread = spreads.top_k(1, by="spread").row(0)
    return (
        f"Ties in the minimum spanning tree move the optimum by up to {spread:.1f}% "
        f"({trees} trees of {scenario})."
    )


def _columns(runs: pl.DataFrame) -> str | None:
    candidates = field("sizes_before.candidates")
    shares = runs.filter(label="paper").select(
        left=percent_of(field("sizes_after.candidates"), candidates),
        entered=percent_of(field("counts.root_lp_columns"), candidates),
    )
    shares = shares.drop_nulls()
    if shares.is_empty():
        return None
    left, entered = shares.median().row(0)
    return (
        f"Preprocessing leaves {left:.0f}% of the candidates, and pricing takes {entered:.0f}% "
        f"into the root LP (medians of {len(shares)} graphs)."
    )
