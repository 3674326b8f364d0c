"""Which of the papers' claims replicate."""

from collections import Counter
from typing import get_args

from survnet.lab.manual import markdown
from survnet.lab.report import REFERENCE
from survnet.lab.report.claims.verdicts import Claim, ClaimTest, Verdict
from survnet.lab.report.claims.verdicts_file import Claims

TITLES = {
    "star": "Star",
    "augment": "Augmentation",
    "snd": "Steiner networks",
    "gmbv": "Branch vertices, clustered",
    "2ecmbv": "Branch vertices, 2-edge-connected",
    "rings": "Rings",
}


def verdicts(claims: Claims) -> str:
    rows = []
    for study, own in claims.items():
        counts = Counter(claim.verdict for claim in own)
        link = f"[{TITLES.get(study, study)}]({_page(study)})"
        rows.append([link, *(str(counts[verdict]) for verdict in get_args(Verdict))])
    headings = ["Study", "Hold", "Hold in part", "Not seen in our rebuild", "Do not hold"]
    return markdown.table([*headings, "Undecided"], "lrrrrr", rows)


def not_replicated(claims: Claims) -> str:
    rows = [
        [
            TITLES.get(study, study),
            _link(study, claim),
            claim.verdict,
            " ".join(_failure(test) for test in claim.tests if test.passed is False),
        ]
        for study, own in claims.items()
        for claim in own
        if claim.verdict not in ("holds", "undecided")
    ]
    return markdown.table(["Study", "Claim", "Verdict", "The test that fails"], "llll", rows)


def undecided(claims: Claims) -> str:
    """Tabulate the undecided claims. The links are relative to a page in docs/reproducing/."""
    rows = [
        [TITLES.get(study, study), _link(study, claim, root="../../"), _obstacle(claim)]
        for study, own in claims.items()
        for claim in own
        if claim.verdict == "undecided"
    ]
    return markdown.table(["Study", "Claim", "Why it is open"], "lll", rows)


def _failure(test: ClaimTest) -> str:
    """Describe a failed test. Of a test by enumeration, only the theorem's name is quoted."""
    if not test.scope.deciding_run:
        return f"{test.rule.partition(':')[0]} has counterexamples on small graphs."
    return f"{test.rule} Found: {test.evidence}."


def _obstacle(claim: Claim) -> str:
    if claim.awaits_later_runs:
        return f"Its test is newer than the runs. {claim.earlier_hint}".strip()
    return " ".join(claim.undecidable_reasons) or "It needs more or longer runs."


def _link(study: str, claim: Claim, root: str = "") -> str:
    return f"[{claim.text}]({root}{_page(study)}#claim-{claim.key})"


def _page(study: str) -> str:
    return f"{REFERENCE.as_posix()}/studies/{study}.html"
