"""Where a report's runs leave a claim undecided, it shows the reference report's verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from survnet.lab.report.claims.verdicts import Claim, Verdict


@dataclass(frozen=True)
class ShownClaim:
    """A claim as this report's runs judge it, and as the reference did, if it reached a verdict."""

    claim: Claim
    reference: Claim | None

    @property
    def shown(self) -> Claim:
        if self.reference and self.claim.verdict == "undecided":
            return self.reference
        return self.claim

    @property
    def is_from_reference(self) -> bool:
        return self.shown is not self.claim

    @property
    def disagrees_with_reference(self) -> bool:
        """Whether this run's verdict, or a test that it did decide, goes against the reference."""
        if self.reference is None:
            return False
        if not self.is_from_reference:
            return self.claim.verdict != self.reference.verdict
        here = {test.passed for test in self.claim.tests} - {None}
        return not here <= {test.passed for test in self.reference.tests}


def with_reference(claims: Sequence[Claim], reference: Sequence[Claim]) -> list[ShownClaim]:
    """Match claims by key. Those that this report decides come first, ordered by verdict."""
    decided = {claim.key: claim for claim in reference if claim.verdict != "undecided"}
    return sorted(
        (ShownClaim(claim, decided.get(claim.key)) for claim in claims),
        key=lambda each: (
            each.claim.verdict == "undecided",
            get_args(Verdict).index(each.shown.verdict),
        ),
    )
