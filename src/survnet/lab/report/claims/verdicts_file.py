"""Reads and writes `verdicts.json`, in which a report stores its own verdicts.

Any such file can serve as the reference. docs/reproducing/report.md describes the format.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError

from survnet.errors import InputError, error_context
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Scope, Verdict
from survnet.runtime.files import read_bytes, write_atomically

VERDICTS_FORMAT = 2  # version 1 has the same keys, but for those with defaults

Claims = Mapping[str, Sequence[Claim]]  # by study

# The file's key for each field that has another name in the code.
KEYS = {
    "tests": "trials",
    "scope": "ground",
    "min_cases": "least",
    "undecidable": "impasse",
    "stored_verdict": "verdict",
}


def write_verdicts(path: Path, target: str, claims: Claims) -> None:
    studies = {study: [stored_form(claim) for claim in own] for study, own in claims.items()}
    content = {"format_version": VERDICTS_FORMAT, "target": target, "studies": studies}
    write_atomically(path, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def stored_form(claim: Claim) -> dict[str, Any]:
    """The claim as the file has it. The names of its runs are left out, for their size."""

    def with_keys(fields: list[tuple[str, Any]]) -> dict[str, Any]:
        return {KEYS.get(name, name): value for name, value in fields if name != "runs"}

    return {"key": claim.key, "verdict": claim.verdict} | asdict(claim, dict_factory=with_keys)


class _Stored:
    """An object that is read from the file, under the keys that it has there."""

    __pydantic_config__ = ConfigDict(alias_generator=lambda name: KEYS.get(name, name))


@dataclass(frozen=True)
class StoredScope(Scope, _Stored):
    pass


@dataclass(frozen=True)
class StoredTest(ClaimTest, _Stored):
    scope: StoredScope
    earlier: "StoredTest | None" = None


@dataclass(frozen=True)
class StoredClaim(Claim, _Stored):
    """A claim that keeps the verdict it was stored with, whatever today's rules would give."""

    tests: Sequence[StoredTest]
    stored_verdict: Verdict = field(kw_only=True)

    @property
    def verdict(self) -> Verdict:
        return self.stored_verdict


class _Version(BaseModel):
    format_version: int


class _Verdicts(BaseModel):
    studies: dict[str, list[StoredClaim]]


def read_verdicts(path: Path) -> Claims:
    """Read each study's claims. Raises `InputError` for a damaged file or an unknown version."""
    with error_context(path):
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
