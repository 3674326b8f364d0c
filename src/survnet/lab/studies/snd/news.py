"""What the runs show that Chimani, Kandyba, Ljubić and Mutzel (2010) do not."""

import polars as pl

from survnet.lab.report.intervals import time_ratio
from survnet.lab.report.measures import percent_above
from survnet.lab.report.runs import pair
from survnet.lab.studies.snd.measures import LP_GAP, NODES, feasible


def findings(runs: pl.DataFrame) -> list[str]:
    """Each sentence is left out if the runs lack what it needs."""
    runs = feasible(runs)
    sentences = [_speed(runs), _undirected_gap(runs), _largest(runs), _price_of_nodes(runs)]
    return [sentence for sentence in sentences if sentence]


def _speed(runs: pl.DataFrame) -> str | None:
    pairs = pair(runs, "best", "paper")
    ratio = time_ratio(pairs)
    if ratio is None:
        return None
    ours, theirs = pairs.select("ended", "other.ended").sum().row(0)
    return (
        f"Of {len(pairs):,} tasks, best proves {ours:,} and the paper's DCUT {theirs:,}. "
        f"DCUT takes {ratio} as long, in the median of {ratio.count:,} pairs."
    )


def _undirected_gap(runs: pl.DataFrame) -> str | None:
    lps = runs.filter(problem="2ncon").with_columns(lp_gap=LP_GAP)
    gaps = pair(lps, "dcut-lp", "ucut-lp").select("lp_gap", "other.lp_gap").drop_nulls()
    if gaps.is_empty():
        return None
    directed, undirected = gaps.mean().row(0)
    return (
        f"Directing the links takes the mean LP gap of 2NCON from {undirected:z.1f}% to "
        f"{directed:z.2f}%, on {_instances(len(gaps))}."
    )


def _largest(runs: pl.DataFrame) -> str | None:
    proofs = runs.filter("ended", NODES.is_not_null(), label="best").with_columns(size=NODES)
    if proofs.is_empty():
        return None
    largest = proofs.filter(pl.col("size") == pl.max("size"))
    nodes, slowest = largest.select(pl.max("size", "seconds")).row(0)
    return (
        f"The largest graphs that best proves have {nodes:,} nodes, and take up to {slowest:.1f} s."
    )


def _price_of_nodes(runs: pl.DataFrame) -> str | None:
    optima = runs.select("instance", "problem", "optimum").drop_nulls().unique()
    both = optima.filter(problem="2ncon").join(optima.filter(problem="2econ"), on="instance")
    extra = both.select(percent_above("optimum", "optimum_right")).drop_nulls()
    if extra.is_empty():
        return None
    return (
        f"Surviving the loss of a node costs {extra.mean().item():z.2f}% more than surviving "
        f"that of a link, in the mean of {_instances(len(extra))}."
    )


def _instances(count: int) -> str:
    return "1 instance" if count == 1 else f"{count:,} instances"
