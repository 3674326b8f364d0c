"""The measured tables of the README and the docs, written from the shipped reports.

A page marks each table's place with `<!-- table: NAME -->` and `<!-- end -->`.
"""

import re
from collections.abc import Callable
from pathlib import Path

from survnet.errors import InputError
from survnet.lab.manual import ablation, claims, costs, markdown, proofs, rivals, stress
from survnet.lab.manual.evidence import Evidence, read_evidence

__all__ = ["PAGES", "read_evidence", "with_tables"]

PAGES = (
    Path("README.md"),
    Path("docs/reproducing/benchmark.md"),
    Path("docs/reproducing/ablation.md"),
)
PLACE = re.compile(r"(<!-- table: (\S+) -->\n).*?(<!-- end -->)", re.DOTALL)
TABLES: dict[str, Callable[[Evidence], str]] = {
    "verdicts": lambda evidence: claims.verdicts(evidence.claims),
    "not-replicated": lambda evidence: claims.not_replicated(evidence.claims),
    "undecided": lambda evidence: claims.undecided(evidence.claims),
    "new-proofs": lambda evidence: markdown.of_csv(evidence.table("new-proofs"), "llll"),
    "proofs": lambda evidence: proofs.by_family(evidence.grids),
    "unproven": lambda evidence: proofs.unproven(evidence.grids),
    "speed-ups": lambda evidence: markdown.of_csv(evidence.table("speed-ups"), "lrrrrrrr", 1),
    "textbook": lambda evidence: rivals.textbook(evidence.benchmark),
    "ordinary": lambda evidence: stress.ordinary(evidence.benchmark),
    "steiner-trees": lambda evidence: stress.steiner_trees(evidence.benchmark),
    "scaling": lambda evidence: stress.scaling(evidence.benchmark),
    "overrun": lambda evidence: stress.overrun(evidence.benchmark),
    "ablation": lambda evidence: ablation.table(evidence.folder / ablation.FOLDER),
    "extent": costs.extent,
    "laptop": costs.laptop,
}


def with_tables(page: Path, evidence: Evidence) -> str:
    """The page's text, with each marked table written again."""

    def filled(marker: re.Match[str]) -> str:
        opening, name, closing = marker.groups()
        if name not in TABLES:
            raise InputError(f"{page}: there is no table {name!r}; choose from {', '.join(TABLES)}")
        return f"{opening}\n{TABLES[name](evidence)}\n\n{closing}"

    return PLACE.sub(filled, page.read_text("utf-8"))
