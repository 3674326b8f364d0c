"""What our runs show that Fortz and Labbé (2002) do not."""

import polars as pl

from survnet.lab.report.measures import percent_above
from survnet.lab.report.published import with_published
from survnet.lab.report.runs import pair


def news(runs: pl.DataFrame) -> list[str]:
    """`runs` are the feasible ones, with the columns of `with_measures`."""
    found = _first_proofs(runs), _tighter_root(runs), _price_of_short_rings(runs)
    return [sentence for sentence in found if sentence]


def _first_proofs(runs: pl.DataFrame) -> str | None:
    best = runs.filter(family="random", label="best")
    best = with_published(best, "rings-random", nodes="size", max_ring="K")
    open_there = best.filter(pl.col("published.proven") == 0)
    proofs = open_there["ended"].sum()
    if not proofs:
        return None
    limit = max(open_there["time_limit"])
    return (
        f"At sizes and K where the paper proved no random graph in hours, best proves {proofs} of "
        f"{len(open_there)} regenerated ones, within {limit:g} s each."
    )


def _tighter_root(runs: pl.DataFrame) -> str | None:
    """Only runs of `best` that ended are sure to have a whole root."""
    pairs = pair(runs, "best", "paper").filter("ended")
    gaps = pairs.select(ours=percent_above("optimum", "root_bound"), theirs="other.root_gap")
    gaps = gaps.drop_nulls()
    if gaps.is_empty():
        return None
    ours, theirs = gaps.mean().row(0)
    return (
        f"With blocking and long-chain inequalities the mean root gap is {ours:z.1f}%, against "
        f"{theirs:z.1f}% with the paper's six classes, on {len(gaps)} proven instances."
    )


def _price_of_short_rings(runs: pl.DataFrame) -> str | None:
    """On the graph where it is highest."""
    optima = runs.drop_nulls(["optimum", "K"]).sort("K")
    graphs = optima.group_by("instance", maintain_order=True).agg(
        short=pl.first("K"),
        long=pl.last("K"),
        price=percent_above(pl.first("optimum"), pl.last("optimum")),
    )
    dearer = graphs.filter(pl.col("price") > 0).sort("price", maintain_order=True)
    if dearer.is_empty():
        return None
    name, short, long, price = dearer.row(-1)
    return f"Short rings cost up to {price:.1f}% more: on {name}, at K = {short} against {long}."
