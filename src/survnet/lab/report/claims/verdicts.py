"""A paper's claims, the tests of each, and the verdict that follows from their outcomes.

A test is stated without looking at the runs: its `Ground`, and a rule. It passes, fails, or stays
open. It fails only where the runs show the opposite, and never for want of evidence.
`claim_tests` has the kinds of test.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from survnet.lab.report.frames.evidence import Case
from survnet.lab.report.statistics.intervals import MIN_PAIRS

Verdict = Literal["holds", "holds in part", "not seen in our rebuild", "does not hold", "undecided"]
ENUMERATION = "Enumeration on small graphs finds counterexamples, and proves nothing."


@dataclass(frozen=True)
class Ground:
    """Where a test applies.

    Attributes:
        instances: The paper's own range, in words. The caller passes only those runs.
        deciding_run: A shell command for the runs that would decide the test, with no remark.
        least: The fewest cases from which the test concludes anything.
        cost: What that command costs, as a sentence, if that is much.
        rebuilt: Whether our rebuild of the paper's method or instances may be the cause of a
            failure. It is false only for a theorem, or for values on the paper's own instances.
    """

    instances: str
    deciding_run: str
    least: int = MIN_PAIRS
    cost: str = ""
    rebuilt: bool = True


@dataclass(frozen=True)
class Trial:
    """One test of a claim and its outcome.

    Attributes:
        passed: None while the runs leave it open.
        impasse: Why no further run would decide an open test, if that is so.
        runs: The names of the runs that it was judged on.
        counterexamples: The cases that go against the claim, whatever the outcome.
        witnesses: The cases that show a claim of the form "sometimes".
        stated: The day on which the test was stated, if that was after some runs had been seen.
        earlier: The same test with the runs from before that day too. It decides nothing.
    """

    ground: Ground
    rule: str
    passed: bool | None
    evidence: str
    impasse: str = ""
    runs: Sequence[str] = ()
    counterexamples: Sequence[Case] = ()
    witnesses: Sequence[Case] = ()
    stated: str = ""
    earlier: "Trial | None" = None

    def __post_init__(self) -> None:
        if self.passed is not None:  # numpy's False is not `False`
            object.__setattr__(self, "passed", bool(self.passed))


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
        """A claim asserts all that its tests ask, so one failure counts even if others are open."""
        failed = [trial for trial in self.trials if trial.passed is False]
        passed = [trial for trial in self.trials if trial.passed]
        if not failed:
            return "holds" if passed and len(passed) == len(self.trials) else "undecided"
        if passed:
            return "holds in part"
        if all(trial.ground.rebuilt for trial in failed):
            return "not seen in our rebuild"
        return "does not hold"

    @property
    def deciding_runs(self) -> dict[str, str]:
        """The commands for the open tests, each with its cost."""
        waiting = (trial for trial in self.trials if trial.passed is None and not trial.impasse)
        return {trial.ground.deciding_run: trial.ground.cost for trial in waiting}

    @property
    def awaits_later_runs(self) -> bool:
        """Whether it is undecided, and has a test for which some runs were too early to count."""
        return self.verdict == "undecided" and any(trial.earlier for trial in self.trials)

    @property
    def earlier_hint(self) -> str:
        """A sentence, if the claim is undecided and the runs that do not count would decide it."""
        if not self.awaits_later_runs:
            return ""
        verdict = Claim("", "", "", [trial.earlier or trial for trial in self.trials]).verdict
        leanings = {"undecided": "", "holds": "for it", "holds in part": "for a part of it"}
        leaning = leanings.get(verdict, "against it")
        return leaning and f"Earlier runs speak {leaning}."

    @property
    def impasses(self) -> list[str]:
        return list(dict.fromkeys(trial.impasse for trial in self.trials if trial.impasse))
