"""The forms of statement that are tested: "for every case", "if and only if", "for some case"."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from survnet.lab.report.claims.claim_tests import by_enumeration
from survnet.lab.report.claims.verdicts import ClaimTest
from survnet.lab.report.frames.evidence import Case
from survnet.lab.studies.rings.polyhedra.graphs import FULL_DIMENSIONAL
from survnet.lab.studies.rings.polyhedra.inequalities import Inequality

Subject = TypeVar("Subject")

MAX_WITNESSES = 3  # one shows the statement, and the evidence counts them all


def for_all(
    rule: str,
    cases: Iterable[Subject],
    conclusion: Callable[[Subject], bool],
    graphs: str = FULL_DIMENSIONAL,
) -> ClaimTest:
    """Each of the `cases`, which meet the hypotheses, meets the conclusion."""
    listed = list(cases)
    against = [str(case) for case in listed if not conclusion(case)]
    return by_enumeration(graphs, rule, len(listed), against)


def is_sufficient(
    rule: str, inequalities: Iterable[Inequality], graphs: str = FULL_DIMENSIONAL
) -> ClaimTest:
    """Each inequality that meets its conditions defines a facet."""
    cases = (each for each in inequalities if each.meets_conditions)
    return for_all(rule, cases, lambda each: each.is_facet, graphs)


def is_necessary(rule: str, inequalities: Iterable[Inequality]) -> ClaimTest:
    """Each inequality that defines a facet meets its conditions."""
    cases = (each for each in inequalities if each.is_facet)
    return for_all(rule, cases, lambda each: each.meets_conditions)


def exists(
    rule: str, count: int, witnesses: Sequence[object], graphs: str = FULL_DIMENSIONAL
) -> ClaimTest:
    """One witness among `count` cases passes. Without one, a larger graph might still give one."""
    return replace(
        by_enumeration(graphs, rule, count, []),
        passed=True if witnesses else None,
        evidence=f"{len(witnesses):,} of {count:,}",
        undecidable="" if witnesses else "No enumerated graph gives an example.",
        witnesses=[Case(str(each)) for each in witnesses[:MAX_WITNESSES]],
    )
