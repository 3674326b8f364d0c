"""The papers' claims, each judged from the runs by a stated rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from survnet.lab.report.runs import Runs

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


def is_faster(text: str, runs: Runs, method: str, rival: str) -> Claim:
    rule = (
        f"{method} proves as many as {rival} and is {SPEEDUP} times as fast, where one of them "
        f"has a proof and one takes {TELLING_SECONDS} s"
    )
    pairs = [
        pair
        for pair in runs.pairs(method, rival)
        if any(run["proven"] for run in pair)
        and max(run["charged"] for run in pair) >= TELLING_SECONDS
    ]
    if not pairs:
        return judged(text, rule, 0, False, "")
    ours, theirs = (Runs(side) for side in zip(*pairs, strict=True))
    holds = (
        ours.proven >= theirs.proven and theirs.shifted_seconds >= SPEEDUP * ours.shifted_seconds
    )
    evidence = (
        f"{ours.proven} against {theirs.proven} proven of {len(pairs)}, in "
        f"{ours.shifted_seconds:.2f} s against {theirs.shifted_seconds:.2f} s"
    )
    return judged(text, rule, len(pairs), holds, evidence)


def is_usual(text: str, condition: str, outcomes: Sequence[bool], share: float) -> Claim:
    """`condition` is true on at least `share` of the instances."""
    rule = f"{condition} on {'all' if share == 1 else f'at least {share:.0%} of the'} instances"
    count = sum(outcomes)
    holds = count >= share * len(outcomes)
    return judged(text, rule, len(outcomes), holds, f"{count} of {len(outcomes)}")


def is_smaller(
    text: str, measure: str, pairs: Sequence[tuple[float | None, float | None]]
) -> Claim:
    """The mean of the first values is below that of the second, where both are known."""
    known = [(a, b) for a, b in pairs if a is not None and b is not None]
    one, other = (sum(pair[k] for pair in known) / max(len(known), 1) for k in (0, 1))
    evidence = f"{one:.2f} against {other:.2f} on {len(known)} instances"
    return judged(text, f"the mean {measure} is smaller", len(known), one < other - 1e-9, evidence)
