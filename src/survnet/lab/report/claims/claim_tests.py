"""The common kinds of test by which claims are judged.

Passing and failing need the same strength of evidence: a test passes if the whole 95% interval is
on the claim's side, and fails if it is wholly on the other. Each test records the names of its runs
and counterexamples, which `frames.evidence` reads from the frame of cases.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.verdicts import ClaimTest, Scope
from survnet.lab.report.frames.evidence import Case, cases_of, run_names
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.statistics.intervals import (
    MIN_TIMED_SECONDS,
    factor_text,
    mean_interval,
    median_ratio,
    ratio_ranges,
    share_interval,
)
from survnet.lab.report.statistics.measures import Value, expression, is_close


def is_faster(
    scope: Scope, runs: pl.DataFrame, method: str, rival: str, factor: float = 1
) -> ClaimTest:
    """Test that `rival` takes more than `factor` times as long as `method`, in the median pair."""
    rule = (
        f"The 95% interval of the median of {_named(rival)}'s time over {_named(method)}'s lies "
        f"above {factor:g}, over the pairs in which one run ends and one takes "
        f"{MIN_TIMED_SECONDS} s."
    )
    pairs = ratio_ranges(pair(runs, method, rival))
    ratio = median_ratio(pairs)
    if ratio is None or len(pairs) < scope.min_cases:
        return too_few(scope, rule, pairs)
    ended, rival_ended = pairs.select("ended", "other.ended").sum().row(0)
    evidence = (
        f"{ratio} on {len(pairs)} pairs; {_named(method)} ends {ended}, "
        f"and {_named(rival)} {rival_ended}"
    )
    passed = _decided(ratio.lower > factor, ratio.upper < factor)
    against = pairs.filter(pl.col("at_most") < factor).sort("at_most", maintain_order=True)
    return outcome(scope, rule, passed, evidence, pairs, against)


def is_smaller(
    scope: Scope, measure: str, cases: pl.DataFrame, value: Value, than: Value
) -> ClaimTest:
    """Test that the mean of `value` is below that of `than`, where both are known.

    `measure` puts the comparison in words: "the root gap (%) is smaller with the cuts".
    """
    rule = f"On average {measure}: the 95% interval of the paired difference lies below 0."
    known = _both_known(cases, value, than)
    if len(known) < scope.min_cases:
        return too_few(scope, rule, known)
    excess = pl.when(is_close("value", "than")).then(0).otherwise(pl.col("value") - pl.col("than"))
    known = known.with_columns(excess=excess)
    difference = mean_interval(known["excess"])
    one, other = known.select("value", "than").mean().row(0)
    evidence = (
        f"{one:z,.2f} against {other:z,.2f} on {len(known)} instances; the difference lies "
        f"from {difference.lower:z,.2f} to {difference.upper:z,.2f}"
    )
    passed = _decided(difference.upper < 0, difference.lower > 0)
    return outcome(scope, rule, passed, evidence, known, _largest_excess_first(known, 0))


def is_smaller_by_factor(
    scope: Scope,
    measure: str,
    cases: pl.DataFrame,
    value: Value,
    than: Value,
    factor: float = 1,
    shift: float = 0,
) -> ClaimTest:
    """Test that the geometric mean of (`than` + shift) / (`value` + shift) exceeds `factor`.

    This suits counts that span orders of magnitude, such as nodes and LP iterations, and mean
    times over repeated runs. `measure` puts the ratio in words: "the nodes without the cuts over
    those with them". Both sums must be positive.
    """
    shifted = f", each plus {shift:g}," if shift else ""
    rule = f"The 95% interval of the geometric mean of {measure}{shifted} lies above {factor:g}."
    known = _both_known(cases, value, than)
    if len(known) < scope.min_cases:
        return too_few(scope, rule, known)
    ratio = (pl.col("than") + shift) / (pl.col("value") + shift)
    known = known.with_columns(logarithm=ratio.log(), excess=factor / ratio)
    found = mean_interval(known["logarithm"])
    mean, lower, upper = pl.Series([found.estimate, found.lower, found.upper]).exp()
    evidence = (
        f"{factor_text(mean)} ({factor_text(lower)} to {factor_text(upper)}) "
        f"on {len(known)} instances"
    )
    passed = _decided(lower > factor, upper < factor)
    return outcome(scope, rule, passed, evidence, known, _largest_excess_first(known, 1))


def has_half_the_gain(
    scope: Scope, measure: str, cases: pl.DataFrame, published: float
) -> ClaimTest:
    """Test that the mean `gain`, in percentage points, exceeds half of the `published` one.

    The threshold lies halfway between no effect and the paper's, so that either can be shown.
    """
    threshold = published / 2
    rule = f"The 95% interval of {measure} lies above {threshold:g} points, half of the paper's."
    losses = cases.filter(pl.col("gain") < 0).sort("gain", maintain_order=True)
    if cases.is_empty():
        return too_few(scope, rule, cases)
    found = mean_interval(cases["gain"])
    if len(cases) < scope.min_cases:
        test = too_few(scope, rule, cases, losses)
        return replace(
            test, evidence=f"{test.evidence}, with a mean of {found.estimate:z.1f} points"
        )
    evidence = (
        f"{found.estimate:z.1f} points ({found.lower:z.1f} to {found.upper:z.1f}) "
        f"on {len(cases)} cases"
    )
    passed = _decided(found.lower > threshold, found.upper < threshold)
    return outcome(scope, rule, passed, evidence, cases, losses)


def is_usual(
    scope: Scope, condition: str, cases: pl.DataFrame, holds: pl.Expr, share: float
) -> ClaimTest:
    """Test that `holds` is true in more than `share` of the rows where it is known.

    `condition` describes `holds` in words. A share of 1 is a statement about every case, so it
    needs no interval: the test passes if all cases agree and there are at least `scope.min_cases`,
    and fails on a single exception.
    """
    rule = f"On every instance, {condition}."
    if share < 1:
        rule = f"On more than {share:.0%} of the instances, by the 95% interval, {condition}."
    known = cases.with_columns(outcome=holds).drop_nulls("outcome")
    against = known.filter(~pl.col("outcome"))
    some = len(known) - len(against)
    evidence = f"{some} of {len(known)}"
    if len(known) < scope.min_cases and (share < 1 or against.is_empty()):
        return too_few(scope, rule, known, against)
    if share == 1:
        return outcome(scope, rule, against.is_empty(), evidence, known, against)
    found = share_interval(some, len(known))
    evidence += f" ({found.lower:.0%} to {found.upper:.0%})"
    passed = _decided(found.lower > share, found.upper < share)
    return outcome(scope, rule, passed, evidence, known, against)


def is_usual_despite_stops(
    scope: Scope, condition: str, cases: pl.DataFrame, holds: pl.Expr, share: float
) -> ClaimTest:
    """Like `is_usual`, where `holds` is null for a run that hit its limit too early to tell.

    Such runs are on the hard instances, so leaving them out would bias the test towards the claim.
    It passes only if it would with all of them counted against the claim, and fails only if it
    would with all of them counted for it.
    """
    at_worst = is_usual(scope, condition, cases, holds.fill_null(False), share)
    at_best = is_usual(scope, condition, cases, holds.fill_null(True), share)
    evidence = at_worst.evidence
    outcomes = cases.with_columns(outcome=holds)["outcome"]
    if stopped := outcomes.null_count():
        met = int(outcomes.sum())
        evidence = (
            f"of {len(cases)} cases, {met} meet it, {len(cases) - met - stopped} do not, and "
            f"{stopped} stopped too early to tell"
        )
        if len(cases) < scope.min_cases:
            evidence += f"; it needs {scope.min_cases}"
    passed = _decided(at_worst.passed is True, at_best.passed is False)
    return replace(at_best, passed=passed, evidence=evidence)


def is_sometimes(scope: Scope, condition: str, cases: pl.DataFrame, holds: pl.Expr) -> ClaimTest:
    """Test that `holds` is true in some row.

    One witness passes the test, and `scope.min_cases` rows without a witness fail it. So set that
    to the number of the paper's instances, or higher if ours are stand-ins.
    """
    rule = f"On some instance, {condition}."
    known = cases.with_columns(outcome=holds).drop_nulls("outcome")
    witnesses = cases_of(known.filter("outcome"))
    if not witnesses and len(known) < scope.min_cases:
        return too_few(scope, rule, known)
    test = outcome(scope, rule, bool(witnesses), f"{len(witnesses)} of {len(known)}", known)
    return replace(test, witnesses=witnesses)


def by_enumeration(graphs: str, rule: str, count: int, counterexamples: Sequence[str]) -> ClaimTest:
    """A test of a theorem on `count` cases that meet its hypotheses. It needs no runs.

    Args:
        graphs: Which graphs were enumerated, in words.
        counterexamples: Each with all that a reader needs to check it by hand, the smallest first.
    """
    scope = Scope(graphs, deciding_run="", min_cases=1, rebuilt=False)
    evidence = f"{count - len(counterexamples):,} of {count:,}"
    cases = [Case(name) for name in counterexamples]
    return ClaimTest(scope, rule, not cases if count else None, evidence, counterexamples=cases)


def stated_on(
    day: str, runs: pl.DataFrame, evaluate: Callable[[pl.DataFrame], ClaimTest]
) -> ClaimTest:
    """Evaluate a test that was stated after some runs had been seen, on the later runs only.

    While those leave it open, the result also holds the outcome on all runs, for information.

    Args:
        day: Such as "2027-01-02". Runs that finished on that day, in UTC, count as later.
        runs: Single runs, before any pairing or grouping.
    """
    later = runs.filter(pl.col("finished") >= day)
    test = replace(evaluate(later), stated=day)
    if test.passed is None and len(later) < len(runs):
        return replace(test, earlier=evaluate(runs))
    return test


def outcome(
    scope: Scope,
    rule: str,
    passed: bool | None,
    evidence: str,
    cases: pl.DataFrame,
    against: pl.DataFrame | None = None,
) -> ClaimTest:
    """The outcome of any test on `cases`, of which the rows `against` are counterexamples."""
    counterexamples = [] if against is None else cases_of(against)
    return ClaimTest(
        scope, rule, passed, evidence, runs=run_names(cases), counterexamples=counterexamples
    )


def too_few(
    scope: Scope, rule: str, cases: pl.DataFrame, against: pl.DataFrame | None = None
) -> ClaimTest:
    """The open outcome of a test that has fewer than `scope.min_cases` cases."""
    evidence = f"{len(cases)} of the {scope.min_cases} cases that it needs"
    return outcome(scope, rule, None, evidence, cases, against)


def _both_known(cases: pl.DataFrame, value: Value, than: Value) -> pl.DataFrame:
    both = {"value": expression(value).cast(pl.Float64), "than": expression(than).cast(pl.Float64)}
    return cases.with_columns(**both).drop_nulls(list(both))


def _largest_excess_first(known: pl.DataFrame, tie: float) -> pl.DataFrame:
    return known.filter(pl.col("excess") > tie).sort("excess", descending=True, maintain_order=True)


def _named(label: str) -> str:
    """Set a method's label as code. A label with a space, such as "n = 3k", is not a method."""
    return label if " " in label else f"`{label}`"


def _decided(shown: bool, refuted: bool) -> bool | None:
    if shown:
        return True
    return False if refuted else None
