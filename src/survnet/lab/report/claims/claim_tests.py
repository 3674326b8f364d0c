"""The kinds of test by which claims are judged.

Passing and failing need the same strength of evidence: a test passes if the whole 95% interval is
on the claim's side, and fails if the whole interval is on the other. Each test keeps the names of
its runs and counterexamples, which `evidence` reads from the frame of cases.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import polars as pl

from survnet.lab.report.claims.verdicts import Ground, Trial
from survnet.lab.report.frames.evidence import Case, cases_of, run_names
from survnet.lab.report.frames.runs import pair
from survnet.lab.report.statistics.intervals import (
    TELLING_SECONDS,
    factor_text,
    mean_interval,
    median_ratio,
    ratio_ranges,
    share_interval,
)
from survnet.lab.report.statistics.measures import Value, expression, is_close


def is_faster(
    ground: Ground, runs: pl.DataFrame, method: str, rival: str, factor: float = 1
) -> Trial:
    """`rival` takes more than `factor` times as long as `method`, in the median pair."""
    rule = (
        f"The 95% interval of the median of {_named(rival)}'s time over {_named(method)}'s lies "
        f"above {factor:g}, over the pairs in which one run ends and one takes {TELLING_SECONDS} s."
    )
    pairs = ratio_ranges(pair(runs, method, rival))
    ratio = median_ratio(pairs)
    if ratio is None or len(pairs) < ground.least:
        return too_few(ground, rule, pairs)
    ended, rival_ended = pairs.select("ended", "other.ended").sum().row(0)
    evidence = (
        f"{ratio} on {len(pairs)} pairs; {_named(method)} ends {ended}, "
        f"and {_named(rival)} {rival_ended}"
    )
    passed = _decided(ratio.lower > factor, ratio.upper < factor)
    against = pairs.filter(pl.col("at_most") < factor).sort("at_most", maintain_order=True)
    return outcome(ground, rule, passed, evidence, pairs, against)


def is_smaller(
    ground: Ground, measure: str, cases: pl.DataFrame, value: Value, than: Value
) -> Trial:
    """The mean of `value` is below that of `than`, in the rows where both are known.

    `measure` puts the comparison in words: "the root gap (%) is smaller with the cuts".
    """
    rule = f"On average {measure}: the 95% interval of the paired difference lies below 0."
    known = _both_known(cases, value, than)
    if len(known) < ground.least:
        return too_few(ground, rule, known)
    excess = pl.when(is_close("value", "than")).then(0).otherwise(pl.col("value") - pl.col("than"))
    known = known.with_columns(excess=excess)
    difference = mean_interval(known["excess"])
    one, other = known.select("value", "than").mean().row(0)
    evidence = (
        f"{one:z,.2f} against {other:z,.2f} on {len(known)} instances; the difference lies "
        f"from {difference.lower:z,.2f} to {difference.upper:z,.2f}"
    )
    passed = _decided(difference.upper < 0, difference.lower > 0)
    return outcome(ground, rule, passed, evidence, known, _largest_excess_first(known, 0))


def is_smaller_by_factor(
    ground: Ground,
    measure: str,
    cases: pl.DataFrame,
    value: Value,
    than: Value,
    factor: float = 1,
    shift: float = 0,
) -> Trial:
    """The geometric mean of (`than` + shift) / (`value` + shift) is above `factor`.

    This suits counts that span orders of magnitude, such as nodes and LP iterations, and mean
    times over repeated runs. `measure` puts the ratio in words: "the nodes without the cuts over
    those with them". Both sums must be positive.
    """
    shifted = f", each plus {shift:g}," if shift else ""
    rule = f"The 95% interval of the geometric mean of {measure}{shifted} lies above {factor:g}."
    known = _both_known(cases, value, than)
    if len(known) < ground.least:
        return too_few(ground, rule, known)
    ratio = (pl.col("than") + shift) / (pl.col("value") + shift)
    known = known.with_columns(logarithm=ratio.log(), excess=factor / ratio)
    found = mean_interval(known["logarithm"])
    mean, lower, upper = pl.Series([found.estimate, found.lower, found.upper]).exp()
    evidence = (
        f"{factor_text(mean)} ({factor_text(lower)} to {factor_text(upper)}) "
        f"on {len(known)} instances"
    )
    passed = _decided(lower > factor, upper < factor)
    return outcome(ground, rule, passed, evidence, known, _largest_excess_first(known, 1))


def has_half_the_gain(ground: Ground, measure: str, cases: pl.DataFrame, published: float) -> Trial:
    """The mean of the column `gain`, in percentage points, exceeds half of the `published` one.

    The threshold lies halfway between no effect and the paper's, so that either can be shown.
    """
    threshold = published / 2
    rule = f"The 95% interval of {measure} lies above {threshold:g} points, half of the paper's."
    losses = cases.filter(pl.col("gain") < 0).sort("gain", maintain_order=True)
    if cases.is_empty():
        return too_few(ground, rule, cases)
    found = mean_interval(cases["gain"])
    if len(cases) < ground.least:
        trial = too_few(ground, rule, cases, losses)
        return replace(
            trial, evidence=f"{trial.evidence}, with a mean of {found.estimate:z.1f} points"
        )
    evidence = (
        f"{found.estimate:z.1f} points ({found.lower:z.1f} to {found.upper:z.1f}) "
        f"on {len(cases)} cases"
    )
    passed = _decided(found.lower > threshold, found.upper < threshold)
    return outcome(ground, rule, passed, evidence, cases, losses)


def is_usual(
    ground: Ground, condition: str, cases: pl.DataFrame, test: pl.Expr, share: float
) -> Trial:
    """`test`, which `condition` puts in words, is true in `share` of the rows where it is known.

    The share's whole interval must lie on one side. A share of 1 is about each case, so it has
    no interval: it passes if all of at least `ground.least` cases agree, and one exception fails.
    """
    rule = f"On every instance, {condition}."
    if share < 1:
        rule = f"On more than {share:.0%} of the instances, by the 95% interval, {condition}."
    known = cases.with_columns(outcome=test).drop_nulls("outcome")
    against = known.filter(~pl.col("outcome"))
    some = len(known) - len(against)
    evidence = f"{some} of {len(known)}"
    if len(known) < ground.least and (share < 1 or against.is_empty()):
        return too_few(ground, rule, known, against)
    if share == 1:
        return outcome(ground, rule, against.is_empty(), evidence, known, against)
    found = share_interval(some, len(known))
    evidence += f" ({found.lower:.0%} to {found.upper:.0%})"
    passed = _decided(found.lower > share, found.upper < share)
    return outcome(ground, rule, passed, evidence, known, against)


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
    outcomes = cases.with_columns(outcome=test)["outcome"]
    if stopped := outcomes.null_count():
        met = int(outcomes.sum())
        evidence = (
            f"of {len(cases)} cases, {met} meet it, {len(cases) - met - stopped} do not, and "
            f"{stopped} stopped too early to tell"
        )
        if len(cases) < ground.least:
            evidence += f"; it needs {ground.least}"
    passed = _decided(at_worst.passed is True, at_best.passed is False)
    return replace(at_best, passed=passed, evidence=evidence)


def is_sometimes(ground: Ground, condition: str, cases: pl.DataFrame, test: pl.Expr) -> Trial:
    """`test` is true in some row. One witness passes; it fails after `ground.least` known rows.

    So set `least` to the number of the paper's instances, or above it if ours are stand-ins.
    """
    rule = f"On some instance, {condition}."
    known = cases.with_columns(outcome=test).drop_nulls("outcome")
    witnesses = cases_of(known.filter("outcome"))
    if not witnesses and len(known) < ground.least:
        return too_few(ground, rule, known)
    trial = outcome(ground, rule, bool(witnesses), f"{len(witnesses)} of {len(known)}", known)
    return replace(trial, witnesses=witnesses)


def by_enumeration(graphs: str, rule: str, count: int, counterexamples: Sequence[str]) -> Trial:
    """A test of a theorem on `count` cases that meet its hypotheses. It needs no runs.

    Args:
        graphs: Which graphs were enumerated, in words.
        counterexamples: Each with all that a reader needs to check it by hand, the smallest first.
    """
    ground = Ground(graphs, deciding_run="", least=1, rebuilt=False)
    evidence = f"{count - len(counterexamples):,} of {count:,}"
    cases = [Case(name) for name in counterexamples]
    return Trial(ground, rule, not cases if count else None, evidence, counterexamples=cases)


def stated_on(day: str, runs: pl.DataFrame, test: Callable[[pl.DataFrame], Trial]) -> Trial:
    """A test that was stated or changed after some runs had been seen. Only later runs judge it.

    While those leave it open, the page also shows what it finds with the earlier runs.

    Args:
        day: Such as "2027-01-02". Runs that finished on that day, in UTC, count as later.
        runs: Single runs, before any pairing or grouping.
    """
    later = runs.filter(pl.col("finished") >= day)
    trial = replace(test(later), stated=day)
    if trial.passed is None and len(later) < len(runs):
        return replace(trial, earlier=test(runs))
    return trial


def outcome(
    ground: Ground,
    rule: str,
    passed: bool | None,
    evidence: str,
    cases: pl.DataFrame,
    against: pl.DataFrame | None = None,
) -> Trial:
    """The outcome of any test on `cases`, of which the rows `against` are counterexamples."""
    counterexamples = [] if against is None else cases_of(against)
    return Trial(
        ground, rule, passed, evidence, runs=run_names(cases), counterexamples=counterexamples
    )


def too_few(
    ground: Ground, rule: str, cases: pl.DataFrame, against: pl.DataFrame | None = None
) -> Trial:
    """The open outcome of a test that has fewer than `ground.least` cases."""
    evidence = f"{len(cases)} of the {ground.least} cases that it needs"
    return outcome(ground, rule, None, evidence, cases, against)


def _both_known(cases: pl.DataFrame, value: Value, than: Value) -> pl.DataFrame:
    both = {"value": expression(value).cast(pl.Float64), "than": expression(than).cast(pl.Float64)}
    return cases.with_columns(**both).drop_nulls(list(both))


def _largest_excess_first(known: pl.DataFrame, tie: float) -> pl.DataFrame:
    return known.filter(pl.col("excess") > tie).sort("excess", descending=True, maintain_order=True)


def _named(label: str) -> str:
    """A method's label is set as code. A side with a space, such as "n = 3k", is no method."""
    return label if " " in label else f"`{label}`"


def _decided(shown: bool, refuted: bool) -> bool | None:
    if shown:
        return True
    return False if refuted else None
