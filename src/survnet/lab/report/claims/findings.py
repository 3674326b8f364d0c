"""The verdicts that a report shows: its own, and the reference's where its runs decide nothing.

Each report keeps its own in `verdicts.json`, and any such file can serve as the reference.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, get_args

from pydantic import BaseModel, Field, ValidationError

from survnet.errors import InputError
from survnet.lab.report.claims.verdicts import Claim, Verdict
from survnet.runtime.files import naming, read_bytes, write_atomically

VERDICTS_FORMAT = 2  # version 1 has the same keys, but for those with defaults

Claims = Mapping[str, Sequence[Claim]]  # by study


@dataclass(frozen=True)
class Finding:
    """A claim as this run judges it, and as the reference run did, if that decided it."""

    claim: Claim
    reference: Claim | None

    @property
    def shown(self) -> Claim:
        if self.reference and self.claim.verdict == "undecided":
            return self.reference
        return self.claim

    @property
    def is_borrowed(self) -> bool:
        return self.shown is not self.claim

    @property
    def is_at_odds(self) -> bool:
        """Whether this run's verdict, or a test that it did decide, goes against the reference."""
        if self.reference is None:
            return False
        if not self.is_borrowed:
            return self.claim.verdict != self.reference.verdict
        here = {trial.passed for trial in self.claim.trials} - {None}
        return not here <= {trial.passed for trial in self.reference.trials}


def findings(claims: Sequence[Claim], reference: Sequence[Claim]) -> list[Finding]:
    """What this run decides comes first, then what the reference does, each by its verdict."""
    decided = {claim.key: claim for claim in reference if claim.verdict != "undecided"}
    return sorted(
        (Finding(claim, decided.get(claim.key)) for claim in claims),
        key=lambda each: (
            each.claim.verdict == "undecided",
            get_args(Verdict).index(each.shown.verdict),
        ),
    )


def write_verdicts(path: Path, target: str, claims: Claims) -> None:
    studies = {
        study: [{"key": claim.key, "verdict": claim.verdict} | _stored(claim) for claim in own]
        for study, own in claims.items()
    }
    content = {"format_version": VERDICTS_FORMAT, "target": target, "studies": studies}
    write_atomically(path, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def _stored(claim: Claim) -> dict[str, Any]:
    """Without the names of its runs, which would be most of the file. The page of runs has them."""
    return asdict(claim, dict_factory=lambda items: {k: v for k, v in items if k != "runs"})


@dataclass(frozen=True, kw_only=True)
class StoredClaim(Claim):
    """A claim with the verdict that was stored, by the rules of the release that stored it."""

    stored_verdict: Annotated[Verdict, Field(alias="verdict")]

    @property
    def verdict(self) -> Verdict:
        return self.stored_verdict


class _Version(BaseModel):
    format_version: int


class _Verdicts(BaseModel):
    studies: dict[str, list[StoredClaim]]


def read_verdicts(path: Path) -> Claims:
    """Raises `InputError` if the file is damaged, or of another version."""
    with naming(path):
        content = read_bytes(path)
        try:
            version = _Version.model_validate_json(content).format_version
            if not 1 <= version <= VERDICTS_FORMAT:
                raise InputError(
                    f"format_version is {version}, and only 1 to {VERDICTS_FORMAT} are known"
                )
            return _Verdicts.model_validate_json(content).studies
        except ValidationError as error:
            fault = error.errors()[0]
            place = ".".join(map(str, fault["loc"])) or "not a file of verdicts"
            raise InputError(f"{place}: {fault['msg']}") from None
