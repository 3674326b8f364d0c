"""What our runs show that Fortz and Labbé (2002) do not."""

import polars as pl

from survnet.lab.report.frames.evidence import Statement
from survnet.lab.report.frames.published import read_published, with_published
from survnet.lab.report.frames.runs import best_runs, pair
from survnet.lab.report.section import NewProofs
from survnet.lab.report.statistics.measures import percent_above
from survnet.lab.report.wording import limit_text

# The sizes at which Table 5 leaves random graphs open, and its limit there in hours.
OPEN_SIZES = {(30,): 10, (40, 50): 3}


def proven_there() -> str:
    """Say how many of the feasible problems of Tables 2 and 5 the paper proves."""
    real = read_published("rings-real").filter(table=2)
    proven, feasible = read_published("rings-random").select("proven", "feasible").sum().row(0)
    proven += len(real.filter(final_gap_percent=0))
    return f"{proven} of {feasible + len(real)}, in 10 h (3 h on random graphs from 40 nodes)"


def new_proofs(runs: pl.DataFrame) -> list[NewProofs]:
    """The sizes at which `best` proves more random graphs than the paper, and a larger share.

    `runs` are those on feasible problems in the paper's range. The stand-ins are left out, since
    they are only roughly as hard as Belgacom's networks.
    """
    found = []
    for sizes, hours in OPEN_SIZES.items():
        theirs = read_published("rings-random").filter(pl.col("nodes").is_in(sizes))
        proven, feasible = theirs.select("proven", "feasible").sum().row(0)
        own = runs.filter(pl.col("size").is_in(sizes), family="random")
        ended = own.filter(label="best")["ended"]
        if ended.sum() > max(proven, len(ended) * proven / feasible):
            name = f"Rings, {' and '.join(map(str, sizes))} nodes"
            found.append(
                NewProofs(name, own, f"{proven} of {feasible}, in {hours} h", _attribution(own))
            )
    return found


def _attribution(runs: pl.DataFrame) -> str:
    attribution = "The graphs are regenerated, and the paper's processor ran at 166 MHz"
    rebuilt = with_published(runs, "rings-random", nodes="size", max_ring="K").filter(
        "ended", pl.col("published.proven") == 0, label="paper"
    )
    if rebuilt.is_empty():
        return f"{attribution}, so part of the gain may be the machine's."
    return (
        f"{attribution}. Within {limit_text(rebuilt['time_limit'])}, our rebuild also proves "
        f"{len(rebuilt)} at sizes and K where the paper proved none, so that gain is the engine's "
        "or the machine's."
    )


def findings(runs: pl.DataFrame) -> list[Statement]:
    """List the findings. `runs` are the feasible ones, with the columns of `with_measures`."""
    return [each for each in (_tighter_root(runs), _price_of_short_rings(runs)) if each]


def _tighter_root(runs: pl.DataFrame) -> Statement | None:
    """Compare the root gaps where `best` ended, since only then is its root surely complete."""
    pairs = pair(runs, "best", "paper").filter("ended")
    pairs = pairs.with_columns(ours=percent_above("optimum", "root_bound"), theirs="other.root_gap")
    pairs = pairs.drop_nulls(["ours", "theirs"])
    if pairs.is_empty():
        return None
    ours, theirs = pairs.select("ours", "theirs").mean().row(0)
    return Statement(
        f"With blocking and long-chain inequalities, the mean root gap of `best` is {ours:z.1f}%, "
        f"against {theirs:z.1f}% with the six classes of our rebuild (`paper`), on the same "
        f"{len(pairs)} proven instances.",
        pairs,
    )


def _price_of_short_rings(runs: pl.DataFrame) -> Statement | None:
    ends = highest_price(runs)
    if ends.is_empty():
        return None
    (short, long), (costly, cheap) = ends["K"], ends["objective"]
    return Statement(
        f"Short rings cost up to {100 * (costly - cheap) / cheap:.1f}% more: "
        f"on {ends['instance'][0]}, at K = {short} against {long}.",
        ends,
    )


def highest_price(runs: pl.DataFrame) -> pl.DataFrame:
    """The optimal runs at the least and the greatest K of the graph on which they differ most.

    It is empty if short rings cost nothing on any graph.
    """
    optima = best_runs(runs.filter(status="optimal").drop_nulls("K")).sort("K", maintain_order=True)
    price = percent_above(pl.first("objective"), pl.last("objective")).over("instance")
    highest = optima.filter(price > 0, price == price.max())
    own = highest.filter(pl.col("instance") == pl.first("instance"))
    return own[[0, -1]] if len(own) else own
