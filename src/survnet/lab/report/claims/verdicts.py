"""A paper's claims, the tests of each, and the verdict that follows from their outcomes.

A test consists of a scope and a rule, both stated without looking at the runs. It passes, fails, or
stays open. It fails only if the runs show the opposite, never for lack of evidence. `claim_tests`
has the common kinds of test.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from survnet.lab.report.frames.evidence import Case
from survnet.lab.report.statistics.intervals import MIN_PAIRS

Verdict = Literal["holds", "holds in part", "not seen in our rebuild", "does not hold", "undecided"]
ENUMERATION = "Enumeration on small graphs finds counterexamples, and proves nothing."


@dataclass(frozen=True)
class Scope:
    """The instances on which a test is evaluated, and how to get runs on them.

    Attributes:
        instances: The paper's own range, in words. The caller passes only those runs.
        deciding_run: A shell command for the runs that would decide the test.
        min_cases: The smallest number of cases from which the test draws a conclusion.
        cost: A sentence on that command's running time, if it is long.
        rebuilt: Whether our reimplementation of the method or the instances could explain a
            failure. It is false only for a theorem, or for values on the paper's own instances.
    """

    instances: str
    deciding_run: str
    min_cases: int = MIN_PAIRS
    cost: str = ""
    rebuilt: bool = True


@dataclass(frozen=True)
class ClaimTest:
    """One test of a claim and its outcome.

    Attributes:
        passed: None while the runs leave it open.
        undecidable: The reason why no further run could decide an open test, if there is one.
        runs: The names of the runs that it was judged on.
        counterexamples: The cases that go against the claim, whatever the outcome.
        witnesses: The cases that show a claim of the form "sometimes".
        stated: The day on which the test was stated, if that was after some runs had been seen.
        earlier: The same test on all runs, including those before that day. It is only shown.
    """

    scope: Scope
    rule: str
    passed: bool | None
    evidence: str
    undecidable: str = ""
    runs: Sequence[str] = ()
    counterexamples: Sequence[Case] = ()
    witnesses: Sequence[Case] = ()
    stated: str = ""
    earlier: "ClaimTest | None" = None

    def __post_init__(self) -> None:
        if self.passed is not None:  # numpy's False is not `False`
            object.__setattr__(self, "passed", bool(self.passed))


@dataclass(frozen=True)
class Claim:
    """What a paper says, in our words.

    Attributes:
        key: A permanent name within the study, so that two reports can be matched.
        source: Where the paper says it, such as "§6.2, Table 3".
        caveat: The stand-in instances or rebuilt methods that the verdict rests on.
    """

    key: str
    text: str
    source: str
    tests: Sequence[ClaimTest]
    caveat: str = ""

    @property
    def verdict(self) -> Verdict:
        """A claim asserts all of its tests, so one failure counts even if others are open."""
        failed = [test for test in self.tests if test.passed is False]
        passed = [test for test in self.tests if test.passed]
        if not failed:
            return "holds" if passed and len(passed) == len(self.tests) else "undecided"
        if passed:
            return "holds in part"
        if all(test.scope.rebuilt for test in failed):
            return "not seen in our rebuild"
        return "does not hold"

    @property
    def deciding_runs(self) -> dict[str, str]:
        """The commands for the open tests, each with its cost."""
        waiting = (test for test in self.tests if test.passed is None and not test.undecidable)
        return {test.scope.deciding_run: test.scope.cost for test in waiting}

    @property
    def awaits_later_runs(self) -> bool:
        """Whether it is undecided, and has a test for which some runs were too early to count."""
        return self.verdict == "undecided" and any(test.earlier for test in self.tests)

    @property
    def earlier_hint(self) -> str:
        """Say which way the runs from before the test was stated point, if they would decide it."""
        if not self.awaits_later_runs:
            return ""
        verdict = Claim("", "", "", [test.earlier or test for test in self.tests]).verdict
        leanings = {"undecided": "", "holds": "for it", "holds in part": "for a part of it"}
        leaning = leanings.get(verdict, "against it")
        return leaning and f"Earlier runs speak {leaning}."

    @property
    def undecidable_reasons(self) -> list[str]:
        return list(dict.fromkeys(test.undecidable for test in self.tests if test.undecidable))
