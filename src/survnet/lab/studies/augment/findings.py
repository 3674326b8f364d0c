"""What our runs show that Ljubić (2010) does not."""

import polars as pl

from survnet.lab.report.frames.evidence import Statement
from survnet.lab.report.frames.runs import field, pair
from survnet.lab.report.section import NewProofs
from survnet.lab.report.statistics.measures import percent_above, percent_of
from survnet.lab.studies.augment.measures import HAS_COMPLETE_START, NO_CUTS, in_table_3

SOLVED_IN_PAPER = "d2103-2"  # the one graph of Table 3 that the paper proved


def new_proofs(first_trees: pl.DataFrame) -> list[NewProofs]:
    """Table 3's graphs, if one that the paper left open is proven here."""
    large = in_table_3(first_trees)
    if large.filter("proven", pl.col("instance") != SOLVED_IN_PAPER).is_empty():
        return []
    instances = "Augmentation, 561 to 2,103 nodes"
    return [NewProofs(instances, large, "1 of 17, until memory ran out", _attribution(large))]


def _attribution(large: pl.DataFrame) -> str:
    trees = "The spanning trees are ours."
    pairs = pair(large, "paper", "best")
    if pairs.is_empty() or pairs["ended"].sum() < max(1, pairs["other.ended"].sum()):
        return trees
    attribution = (
        "Our rebuild proves as many as `best`, so the gain is the engine's and the machine's. "
        f"{trees}"
    )
    twins = pair(large, "paper", f"paper{NO_CUTS}")
    if twins.is_empty():
        return attribution
    with_cuts, without = twins.select("ended", "other.ended").sum().row(0)
    limit = twins.select(pl.min_horizontal("time_limit", "other.time_limit").max()).item()
    return (
        f"{attribution} Within {limit:g} s, `paper` proves {with_cuts} of {len(twins)} with the "
        f"engine's general cuts, and {without} without them."
    )


def findings(derived: pl.DataFrame) -> list[Statement]:
    """List the findings. `derived` has the runs on all graphs built on a minimum spanning tree."""
    first_trees = derived.filter(replicate=0)
    sentences = [_ties(derived), _columns(first_trees), _starts(first_trees)]
    return [sentence for sentence in sentences if sentence]


def _ties(runs: pl.DataFrame) -> Statement | None:
    spreads = (
        runs.filter(label="best", status="optimal")
        .group_by("scenario", maintain_order=True)
        .agg("run", trees=pl.len(), spread=percent_above(pl.max("objective"), pl.min("objective")))
        .filter(pl.col("spread") > 0)
    )
    if spreads.is_empty():
        return None
    widest = spreads.top_k(1, by="spread")
    scenario, trees, spread = widest.select("scenario", "trees", "spread").row(0)
    return Statement(
        f"Ties in the minimum spanning tree move the optimum by up to {spread:.1f}% "
        f"({trees} trees of {scenario}).",
        widest,
    )


def _columns(runs: pl.DataFrame) -> Statement | None:
    candidates = field("sizes_before.candidates")
    shares = runs.filter(label="paper").select(
        "run",
        left=percent_of(field("sizes_after.candidates"), candidates),
        entered=percent_of(field("counts.root_lp_columns"), candidates),
    )
    shares = shares.drop_nulls()
    if shares.is_empty():
        return None
    left, entered = shares.select("left", "entered").median().row(0)
    return Statement(
        f"In our rebuild, preprocessing leaves {left:.0f}% of the candidates, and pricing takes "
        f"{entered:.0f}% into the root LP (medians of {len(shares)} graphs).",
        shares,
    )


def _starts(runs: pl.DataFrame) -> Statement | None:
    """Compare the weak and the strong start, on the graphs where both ran to completion."""
    starts = in_table_3(runs).filter(HAS_COMPLETE_START)
    starts = starts.with_columns(start=field("counts.memetic_objective")).drop_nulls("start")
    pairs = pair(starts, "paper", "paper-strong")
    if pairs.is_empty():
        return None
    ours, theirs = pairs.select(
        ours=percent_above("start", "other.start").mean(),
        theirs=percent_above("published.weak_start", "published.strong_start").mean(),
    ).row(0)
    return Statement(
        f"The weak start costs {ours:.1f}% more than the strong one in our rebuild, against "
        f"{theirs:.1f}% in the paper (means over the same {len(pairs)} graphs of Table 3).",
        pairs,
    )
