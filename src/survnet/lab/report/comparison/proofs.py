"""How many of the papers' instances are proven. The front page and the README both count here."""

from collections.abc import Mapping

import polars as pl

from survnet.lab.report.exhibits.tables import ABSENT, Cell, Table, text_columns
from survnet.lab.report.frames.evidence import Statement, run_names
from survnet.lab.report.section import NewProofs, Section
from survnet.lab.report.wording import limit_text

MAX_DISPUTED = 6  # values that one cell names; the rest are counted
NOTE = (
    "Only the star's instances are exactly its paper's. The others are regenerated or stand-ins, "
    "so counts compare but single values do not. An instance counts once for each problem and "
    "parameter set. Our runs have one core each."
)


def proven_here(section: Section) -> Statement:
    """The counterpart of `Section.proven_there`, for `best` or else for any of our methods."""
    runs = section.main_runs.filter("exact")
    if runs.is_empty():
        return Statement("")
    if len(best := runs.filter(label="best")):
        return Statement(f"`best` proves {_count(best)}", best)
    return Statement(f"Our methods prove {_count(runs)}", runs)


def new_proofs(section: Section) -> list[Statement]:
    return [
        Statement(
            f"{each.instances}: `best` proves {_count(best)}, and the paper "
            f"{each.proven_there}. {each.attribution}".strip(),
            each.runs if each.attribution else best,
        )
        for each, best in _with_best(section)
    ]


def papers_table(sections: Mapping[str, Section]) -> Table:
    rows, runs = [], []
    for study, section in sections.items():
        proven = proven_here(section)
        runs.append(proven.runs)
        disputed = section.disputed
        ruled_out = "; ".join(disputed[:MAX_DISPUTED]) or "none"
        if len(disputed) > MAX_DISPUTED:
            ruled_out += f" and {len(disputed) - MAX_DISPUTED} more"
        rows.append(
            [
                Cell(section.problem or study),
                Cell(section.paper, link=f"../studies/{study}.html"),
                Cell(section.proven_there),
                Cell(proven or ABSENT, has_code=True),
                Cell(ruled_out),
            ]
        )
    heads = text_columns(
        "Problem",
        "Paper",
        "The paper proved",
        "Here",
        "Published values ruled out",
    )
    return Table("Proofs on each paper's own instances", heads, rows, NOTE, runs=runs)


def new_proofs_table(sections: Mapping[str, Section]) -> Table:
    rows, runs = [], []
    for section in sections.values():
        for each, best in _with_best(section):
            ours = Cell(_count(best))
            attribution = Cell(each.attribution or ABSENT, has_code=True)
            rows.append([Cell(each.instances), Cell(each.proven_there), ours, attribution])
            runs.append(run_names(each.runs if each.attribution else best))
    heads = text_columns("Instances", "The paper proved", "`best` proves", "Remark")
    note = "Only the star's instances are exactly its paper's. The others are regenerated."
    return Table("What is newly proven, on one core", heads, rows, note, runs=runs)


def _with_best(section: Section) -> list[tuple[NewProofs, pl.DataFrame]]:
    found = ((each, each.runs.filter(label="best")) for each in section.new_proofs)
    return [(each, best) for each, best in found if best["ended"].any()]


def _count(runs: pl.DataFrame) -> str:
    proven = runs.filter("ended", "proven")["task"].n_unique()
    limit = limit_text(runs["time_limit"])
    return f"{proven:,} of {runs['task'].n_unique():,}, within {limit}"
