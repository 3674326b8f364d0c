"""The tables about a whole report: the papers, their claims, the errors, and what it ran on."""

import json
from collections.abc import Mapping

import polars as pl

from survnet.lab.report.runs import Runs
from survnet.lab.report.section import Section
from survnet.lab.report.tables import Cell, Column, Mark, Table, number, text_columns

VERDICT_MARKS: dict[str, Mark] = {
    "holds": "better",
    "does not hold": "against",
    "too little data": "unproven",
}
MOST_DISPUTED = 6


def papers_table(sections: Mapping[str, Section]) -> Table:
    rows = []
    for study, section in sections.items():
        best, disputed = section.main_runs.winners(), section.disputed
        limits = sorted(set(section.main_runs.values("time_limit")))
        here = f"{best.proven:,} of {len(best):,}; {' or '.join(f'{t:g}' for t in limits)} s"
        more = f" and {len(disputed) - MOST_DISPUTED} more" * (len(disputed) > MOST_DISPUTED)
        rows.append(
            [
                Cell(study, link=f"#{study}"),
                Cell(section.paper),
                Cell(section.proven_there),
                Cell(here if best else "none of the paper's instances ran"),
                Cell("; ".join(disputed[:MOST_DISPUTED]) + more if disputed else "none"),
            ]
        )
    heads = (
        "Study",
        "Paper",
        "Proven there",
        "Proven here, on one core",
        "Published values ruled out",
    )
    note = (
        "Only the star's instances are exactly its paper's. The others are regenerated or "
        "stand-ins, so counts compare but single values do not. An instance counts once for each "
        "problem and parameter set, and is proven if any method closed it."
    )
    return Table("Instances proven, and under which limit", text_columns(*heads), rows, note)


def claims_table(sections: Mapping[str, Section]) -> Table:
    rows = [
        [
            *(Cell(study), Cell(claim.text), Cell(claim.verdict, VERDICT_MARKS[claim.verdict])),
            *(Cell(claim.evidence), Cell(claim.rule)),
        ]
        for study, section in sections.items()
        for claim in section.claims
    ]
    heads = text_columns("Study", "Claim", "Verdict", "Evidence", "It holds if")
    return Table("Each claim, judged by these runs", heads, rows)


def errors_table(runs: Runs) -> Table:
    keys = ("instance", "problem", "parameters", "label", "error")
    rows = [[Cell(run[key]) for key in keys] for run in runs.where(status="error")]
    heads = text_columns("Instance", "Problem", "Parameters", "Method", "Error")
    note = "To try these again, run snakemake forget-errors, and then the same command as before."
    return Table("Runs that ended in an error", heads, rows, note)


def setups_table(runs: pl.DataFrame) -> Table:
    rows = []
    for (machine,), own in runs.group_by("machine", maintain_order=True):
        hardware = "{processor}, {cores} cores, {memory_mb:,} MB, {system}"
        versions = {pair for text in own["versions"].unique() for pair in json.loads(text).items()}
        software = ", ".join(f"{name} {version}" for name, version in sorted(versions))
        rows.append(
            [Cell(hardware.format(**json.loads(machine))), Cell(software), number(len(own))]
        )
    columns = [*text_columns("Machine", "Versions"), Column("Runs")]
    return Table("Machines and versions", columns, rows, "Each run uses one thread.")
