"""Which of the papers' claims replicate."""

from collections import Counter
from typing import get_args

from survnet.lab.manual import markdown
from survnet.lab.report import REFERENCE
from survnet.lab.report.findings import Claims
from survnet.lab.report.verdicts import Claim, Verdict

PAPERS_LIMIT = "time_limit=paper"  # in the command of a deciding run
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
    headings = ["Study", "Hold", "Hold in part", "Do not hold", "Undecided"]
    return markdown.table(headings, "lrrrr", rows)


def not_replicated(claims: Claims) -> str:
    rows = [
        [
            TITLES.get(study, study),
            _link(study, claim),
            claim.verdict,
            " ".join(
                f"{trial.rule} Found: {trial.evidence}."
                for trial in claim.trials
                if trial.passed is False
            ),
        ]
        for study, own in claims.items()
        for claim in own
        if claim.verdict in ("holds in part", "does not hold")
    ]
    return markdown.table(["Study", "Claim", "Verdict", "The test that fails"], "llll", rows)


def undecided(claims: Claims) -> str:
    """For a page in docs/."""
    rows = [
        [TITLES.get(study, study), _link(study, claim, root="../"), _obstacle(claim)]
        for study, own in claims.items()
        for claim in own
        if claim.verdict == "undecided"
    ]
    return markdown.table(["Study", "Claim", "Why it is open"], "lll", rows)


def _obstacle(claim: Claim) -> str:
    if any(PAPERS_LIMIT not in run for run in claim.deciding_runs):
        return "It needs more runs."
    return " ".join(claim.impasses) or "It needs longer runs, up to the paper's limit."


def _link(study: str, claim: Claim, root: str = "") -> str:
    return f"[{claim.text}]({root}{_page(study)}#claim-{claim.key})"


def _page(study: str) -> str:
    return f"{REFERENCE.as_posix()}/studies/{study}.html"
