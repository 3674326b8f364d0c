"""The runs of external programs. We check their designs, but cannot verify their bounds."""

import math

import polars as pl


def is_program(prefix: str = "") -> pl.Expr:
    """Whether a run is an external program's. `prefix` selects a side of a pair of runs."""
    return pl.col(f"{prefix}method").eq_missing("program")


IS_PROGRAM = is_program()
CLAIMED = IS_PROGRAM & pl.col("exact") & pl.col("ended")  # it would be a proof if it were ours
CLAIM_TOLERANCE = 1e-6  # relative; that of common MIP solvers, which also covers rounded output
CLAIM_NOTE = (
    "An external program has ended if the bound that it claims meets the checked cost of its "
    "design, or if it claims infeasibility, and no checked design refutes it. That is no proof."
)


def with_claims_judged(runs: pl.DataFrame, cheapest: pl.Expr) -> pl.DataFrame:
    """Adds `false_claim`: the claimed bound is above `cheapest`, the cost of a checked design.

    It also sets `ended` and `capped_time` for the programs' runs.
    """
    claim, cost = pl.col("claimed_bound"), pl.col("objective")
    is_false = (claim > cheapest + _slack(cheapest)).fill_null(False)
    is_closed = ((claim == math.inf) | (claim >= cost - _slack(cost))).fill_null(False)
    ended = pl.when(IS_PROGRAM, "exact").then(is_closed).otherwise("ended") & ~is_false
    return runs.with_columns(
        false_claim=is_false,
        ended=ended,
        capped_time=pl.when(ended).then("seconds").otherwise("time_limit"),
    )


def _slack(cost: pl.Expr) -> pl.Expr:
    """The absolute tolerance. It stays below 1, so that different integers never count as equal."""
    return (CLAIM_TOLERANCE * cost.abs()).clip(upper_bound=0.5)
