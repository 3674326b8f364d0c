"""What the runs show that chapter 5 of Laureana (2019) does not."""

import polars as pl

from survnet.lab.report.frames.evidence import Statement
from survnet.lab.report.frames.runs import field, pair
from survnet.lab.report.laureana_thesis import rebuild_against_thesis
from survnet.lab.report.section import NewProofs
from survnet.lab.report.statistics.measures import cuts, exceeds, percent_of
from survnet.lab.studies.ecmbv.optima import COVERAGE, beside_ours, published_sizes
from survnet.lab.studies.ecmbv.scenarios import (
    IS_SMALL,
    WITH_ENGINE_CUTS,
    WITHOUT_ENGINE_CUTS,
    as_in_thesis,
)

LARGE_PROOFS = 189  # of the thesis's 280 Large instances. It proves all Small ones.


def findings(generated: pl.DataFrame, real: pl.DataFrame) -> list[Statement]:
    described = as_in_thesis(generated)
    sentences = [
        _published_optima(described),
        _what_the_engines_cuts_do(described),
        _what_dense_sets_do(described),
        _preprocessing_of_real_networks(real),
    ]
    return [sentence for sentence in sentences if sentence]


def new_proofs(runs: pl.DataFrame) -> list[NewProofs]:
    """Report the Large instances if `best` proves more than the thesis. `runs` are counterparts."""
    large = runs.filter(~IS_SMALL)
    if len(large.filter("ended", label="best")) <= LARGE_PROOFS:
        return []
    instances = "Branch vertices, 2-edge-connected, cliques of 35 to 50"
    return [NewProofs(instances, large, f"{LARGE_PROOFS} of 280, in 1 h", _attribution(large))]


def _attribution(large: pl.DataFrame) -> str:
    graphs = "The thesis's graphs with a clique of 50 may differ from ours, since their optima do."
    paper = as_in_thesis(large).filter(label="paper")
    if paper.is_empty():
        return graphs
    rebuild, is_ahead = rebuild_against_thesis(paper, "that it ran on")
    if is_ahead:
        rebuild += " That much of the gain is due to the engine and the machine, and not to `best`."
    return f"{rebuild} {graphs}"


def _published_optima(runs: pl.DataFrame) -> Statement | None:
    sizes = beside_ours(runs)
    if len(sizes) < len(published_sizes()):
        return None
    is_largest = pl.col("clique") == pl.max("clique")
    parts = []
    for cliques, own in {
        "cliques up to 45": sizes.filter(~is_largest),
        "the clique of 50": sizes.filter(is_largest),
    }.items():
        published, ours = own.select("mean", "ours").mean().row(0)
        parts.append(
            f"{own['fits'].sum()} of the {len(own)} sizes with {cliques} (they average "
            f"{published:.2f}, and ours {ours:.2f})"
        )
    return Statement(
        f"The published mean optima lie in the {COVERAGE:.0%} range of the thesis's generator for "
        f"{' and for '.join(parts)}.",
        sizes,
    )


def _what_the_engines_cuts_do(runs: pl.DataFrame) -> Statement | None:
    pairs = pair(runs, WITH_ENGINE_CUTS[0], WITHOUT_ENGINE_CUTS[0])
    pairs = pairs.filter(_has_complete_root(), _has_complete_root("other."))
    if pairs.is_empty():
        return None
    closed, closed_without = pairs.select(
        (pl.col("root_bound", "other.root_bound") >= pl.col("best_objective")).sum()
    ).row(0)
    return Statement(
        f"The root bound of our rebuild (`paper`) meets the optimum on {closed} of {len(pairs)} "
        f"graphs with the engine's cuts, and on {closed_without} without them.",
        pairs,
    )


def _what_dense_sets_do(runs: pl.DataFrame) -> Statement | None:
    pairs = pair(runs, *WITHOUT_ENGINE_CUTS).filter(
        _has_complete_root(), _has_complete_root("other.")
    )
    if pairs.is_empty():
        return None
    found = len(pairs.filter(cuts("dense_set") > 0))
    raised = len(pairs.filter(exceeds("root_bound", "other.root_bound")))
    return Statement(
        f"With the engine's cuts off, a violated (5.8) is found on {found} of {len(pairs)} graphs, "
        f"and the root bound rises on {raised}.",
        pairs,
    )


def _preprocessing_of_real_networks(runs: pl.DataFrame) -> Statement | None:
    share = percent_of(field("sizes_after.essential"), field("sizes_before.links"))
    paper = runs.filter(label="paper").with_columns(share=share).drop_nulls("share")
    if paper.is_empty():
        return None
    shares = paper["share"].to_list()
    return Statement(
        f"On real networks, which the thesis does not try, its preprocessing fixes "
        f"{sum(shares) / len(shares):.0f}% of the links (mean of {len(shares)} networks).",
        paper,
    )


def _has_complete_root(prefix: str = "") -> pl.Expr:
    """Whether the run ended or branched, so that the limit did not interrupt its root node."""
    return pl.col(f"{prefix}ended") | (pl.col(f"{prefix}nodes") > 1)
