"""A paper's claims, the tests that judge them, and the verdicts that follow.

A test is stated without looking at the runs: its `Ground`, and a rule. It passes, fails, or stays
open. It fails only where the runs show the opposite, and never for want of evidence.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import polars as pl

from survnet.lab.report.intervals import (
    LEAST_PAIRS,
    TELLING_SECONDS,
    mean_interval,
    share_interval,
    telling_pairs,
    time_ratio,
)
from survnet.lab.report.measures import Value, expression, is_close
from survnet.lab.report.runs import pair

Verdict = Literal["holds", "holds in part", "does not hold", "undecided"]


@dataclass(frozen=True)
class Ground:
    """Where a test applies.

    Attributes:
        instances: The paper's own range, in words. The caller passes only those runs.
        deciding_run: The run that would decide the test: a command, and its cost if that is large.
        least: The fewest cases from which the test concludes anything.
    """

    instances: str
    deciding_run: str
    least: int = LEAST_PAIRS


@dataclass(frozen=True)
class Trial:
    """One test of a claim and its outcome.

    Attributes:
        passed: None while the runs leave it open.
        impasse: Why no further run would decide an open test, if that is so.
    """

    ground: Ground
    rule: str
    passed: bool | None
    evidence: str
    impasse: str = ""


@dataclass(frozen=True)
class Claim:
    """What a paper says, in our words.

    Attributes:
        key: Names the claim within its study for good, so that two reports can be matched.
        source: Where the paper says it, such as "§6.2, Table 3".
        caveat: The stand-in instances or rebuilt methods that the verdict rests on.
    """

    key: str
    text: str
    source: str
    trials: Sequence[Trial]
    caveat: str = ""

    @property
    def verdict(self) -> Verdict:
        """A claim holds in part if one test passes and another fails."""
        outcomes = {trial.passed for trial in self.trials}
        if outcomes == {True}:
            return "holds"
        if outcomes == {False}:
            return "does not hold"
        return "holds in part" if {True, False} <= outcomes else "undecided"

    @property
    def deciding_runs(self) -> list[str]:
        waiting = (trial for trial in self.trials if trial.passed is None and not trial.impasse)
        return list(dict.fromkeys(trial.ground.deciding_run for trial in waiting))

    @property
    def impasses(self) -> list[str]:
        return list(dict.fromkeys(trial.impasse for trial in self.trials if trial.impasse))


def is_faster(
    ground: Ground, runs: pl.DataFrame, method: str, rival: str, factor: float = 1
) -> Trial:
    """`rival` takes more than `factor` times as long as `method`, in the median pair."""
    rule = (
        f"The 95% interval of the median of {rival}'s time over {method}'s lies above {factor:g}, "
        f"over the pairs in which one run ends and one takes {TELLING_SECONDS} s."
    )
    pairs = telling_pairs(pair(runs, method, rival))
    ratio = time_ratio(pairs)
    if ratio is None or len(pairs) < ground.least:
        return _too_few(ground, rule, len(pairs))
    ended, rival_ended = pairs.select("ended", "other.ended").sum().row(0)
    evidence = f"{ratio} on {len(pairs)} pairs; {method} ends {ended}, and {rival} {rival_ended}"
    return Trial(ground, rule, _decided(ratio.lower > factor, ratio.upper < factor), evidence)


def is_smaller(
    ground: Ground, measure: str, cases: pl.DataFrame, value: Value, than: Value
) -> Trial:
    """The mean of `value` is below that of `than`, in the rows where both are known.

    `measure` puts the comparison in words: "the root gap (%) is smaller with the cuts".
    """
    rule = f"On average {measure}: the 95% interval of the paired difference lies below 0."
    known = cases.with_columns(value=expression(value), than=expression(than))
    known = known.select("value", "than").cast(pl.Float64).drop_nulls()
    if len(known) < ground.least:
        return _too_few(ground, rule, len(known))
    excess = pl.when(is_close("value", "than")).then(0).otherwise(pl.col("value") - pl.col("than"))
    difference = mean_interval(known.select(excess).to_series())
    one, other = known.mean().row(0)
    evidence = (
        f"{one:z,.2f} against {other:z,.2f} on {len(known)} instances; the difference lies "
        f"from {difference.lower:z,.2f} to {difference.upper:z,.2f}"
    )
    return Trial(ground, rule, _decided(difference.upper < 0, difference.lower > 0), evidence)


def is_usual(
    ground: Ground, condition: str, cases: pl.DataFrame, test: pl.Expr, share: float
) -> Trial:
    """`test`, which `condition` puts in words, is true in `share` of the rows where it is known.

    It fails only if the share's whole interval is too low. So with a share of 1, one case does it.
    """
    where = "every instance" if share == 1 else f"at least {share:.0%} of the instances"
    rule = f"On {where}, {condition}."
    outcomes = cases.with_columns(outcome=test)["outcome"].drop_nulls()
    some = int(outcomes.sum())
    has_counterexample = share == 1 and some < len(outcomes)
    if len(outcomes) < ground.least and not has_counterexample:
        return _too_few(ground, rule, len(outcomes))
    found = share_interval(some, len(outcomes))
    passed = _decided(found.estimate >= share, found.upper < share)
    return Trial(ground, rule, passed, f"{some} of {len(outcomes)}")


def is_usual_despite_stops(
    ground: Ground, condition: str, cases: pl.DataFrame, test: pl.Expr, share: float
) -> Trial:
    """`is_usual`, where `test` is null for a run that was stopped too early to tell.

    Such runs are the hard cases, so to leave them out would flatter the claim. It passes only if
    it would with all of them against it, and fails only if it would with all of them for it.
    """
    at_worst = is_usual(ground, condition, cases, test.fill_null(False), share)
    at_best = is_usual(ground, condition, cases, test.fill_null(True), share)
    evidence = at_worst.evidence
    if stopped := cases.with_columns(outcome=test)["outcome"].null_count():
        evidence += f"; {stopped} of {len(cases)} runs were stopped too early to tell"
    passed = _decided(at_worst.passed is True, at_best.passed is False)
    return Trial(ground, at_worst.rule, passed, evidence)


def is_sometimes(ground: Ground, condition: str, cases: pl.DataFrame, test: pl.Expr) -> Trial:
    """`test` is true in some row. One witness passes; it fails after `ground.least` known rows.

    So set `least` to the number of the paper's instances, or above it if ours are stand-ins.
    """
    rule = f"On some instance, {condition}."
    outcomes = cases.with_columns(outcome=test)["outcome"].drop_nulls()
    witnesses = int(outcomes.sum())
    if not witnesses and len(outcomes) < ground.least:
        return _too_few(ground, rule, len(outcomes))
    return Trial(ground, rule, witnesses > 0, f"{witnesses} of {len(outcomes)}")


def unless_all_ran(trial: Trial, pairs: pl.DataFrame, count: int, instances: str) -> Trial:
    """The test, at an impasse if it is open though both methods end on all of the paper's cases.

    Args:
        pairs: The rows of `runs.pair` for its two methods, on those cases.
        count, instances: How many the paper has, and what they are, such as "graphs of Table 2".
    """
    if trial.passed is not None or len(pairs.filter("ended", "other.ended")) < count:
        return trial
    return replace(trial, impasse=f"Both methods end on all {count} {instances}.")


def _too_few(ground: Ground, rule: str, count: int) -> Trial:
    return Trial(ground, rule, None, f"{count} of the {ground.least} cases that it needs")


def _decided(shown: bool, refuted: bool) -> bool | None:
    if shown:
        return True
    return False if refuted else None
