"""The papers' claims, each judged from the runs by a stated rule."""

from dataclasses import dataclass
from typing import Literal

import polars as pl

from survnet.lab.report.measures import Value, shifted_mean
from survnet.lab.report.runs import pair

LEAST_CASES = 5
TELLING_SECONDS = 0.5  # below this, times are mostly start-up
SPEEDUP = 1.1

Verdict = Literal["holds", "does not hold", "too little data"]


@dataclass(frozen=True)
class Claim:
    text: str
    rule: str
    verdict: Verdict
    evidence: str


def judged(text: str, rule: str, cases: int, holds: bool, evidence: str) -> Claim:
    if cases < LEAST_CASES:
        return Claim(text, rule, "too little data", f"{cases} instances; needs {LEAST_CASES}")
    return Claim(text, rule, "holds" if holds else "does not hold", evidence)


def is_faster(text: str, runs: pl.DataFrame, method: str, rival: str) -> Claim:
    rule = (
        f"{method} proves as many as {rival} and is {SPEEDUP} times as fast, where one of them "
        f"has a proof and one takes {TELLING_SECONDS} s"
    )
    pairs = pair(runs, method, rival).filter(
        pl.any_horizontal("proven", "other.proven"),
        pl.max_horizontal("charged", "other.charged") >= TELLING_SECONDS,
    )
    if pairs.is_empty():
        return judged(text, rule, 0, False, "")
    proofs, rival_proofs = pairs.select("proven", "other.proven").sum().row(0)
    time, rival_time = pairs.select(shifted_mean("charged"), shifted_mean("other.charged")).row(0)
    holds = proofs >= rival_proofs and rival_time >= SPEEDUP * time
    evidence = (
        f"{proofs} against {rival_proofs} proven of {len(pairs)}, in "
        f"{time:.2f} s against {rival_time:.2f} s"
    )
    return judged(text, rule, len(pairs), holds, evidence)


def is_usual(text: str, condition: str, cases: pl.DataFrame, test: pl.Expr, share: float) -> Claim:
    """`test`, which `condition` puts in words, is true in at least `share` of the rows."""
    rule = f"{condition} on {'all' if share == 1 else f'at least {share:.0%} of the'} instances"
    count = len(cases.filter(test))
    holds = count >= share * len(cases)
    return judged(text, rule, len(cases), holds, f"{count} of {len(cases)}")


def is_smaller(text: str, measure: str, cases: pl.DataFrame, value: Value, than: Value) -> Claim:
    """The mean of `value` is below that of `than`, over the rows where both are known."""
    known = cases.with_columns(value=value, than=than).select("value", "than").drop_nulls()
    one, other = known.mean().fill_null(0).row(0)
    evidence = f"{one:.2f} against {other:.2f} on {len(known)} instances"
    return judged(text, f"the mean {measure} is smaller", len(known), one < other - 1e-9, evidence)
