"""The tables about a whole report: the papers' claims, the errors, and what it ran on."""

import json
from collections.abc import Mapping

import polars as pl

from survnet.lab.report.exhibits.columns import method_label, number, seed, tabulate, text
from survnet.lab.report.exhibits.tables import Cell, Column, Mark, Table, number_cell, text_columns
from survnet.lab.report.pages.machines import hardware
from survnet.lab.report.section import Section

VERDICT_MARKS: dict[str, Mark] = {
    "holds": "better",
    "does not hold": "against",
    "not seen in our rebuild": "against",
    "undecided": "unproven",
}


def claims_table(sections: Mapping[str, Section]) -> Table:
    claims = [(study, claim) for study, each in sections.items() for claim in each.claims]
    rows = [
        [
            Cell(sections[study].problem or study),
            Cell(
                f"{claim.text} ({claim.source})",
                link=f"../studies/{study}.html#claim-{claim.key}",
                has_code=True,
            ),
            Cell(claim.verdict, VERDICT_MARKS.get(claim.verdict)),
            Cell(claim.caveat, has_code=True),
            Cell("; ".join(test.evidence for test in claim.tests), has_code=True),
            Cell(" ".join(test.rule for test in claim.tests), has_code=True),
        ]
        for study, claim in claims
    ]
    heads = text_columns("Problem", "Claim", "Verdict", "Caveat", "Evidence", "It holds if")
    runs = [[name for test in claim.tests for name in test.runs] for _, claim in claims]
    return Table("Each claim, judged by these runs", heads, rows, runs=runs)


def errors_table(runs: pl.DataFrame) -> Table:
    columns = [
        text("Instance", "instance"),
        text("Problem", "problem"),
        text("Parameters", "parameters"),
        method_label(),
        *seed(runs),
        text("Error", "error"),
    ]
    note = "To try these again, run snakemake forget-errors, and then the same command as before."
    return tabulate("Runs that ended in an error", runs.filter(status="error"), columns, note=note)


def false_claims_table(runs: pl.DataFrame) -> Table:
    columns = [
        text("Instance", "task"),
        method_label("Program"),
        *seed(runs),
        number("Claimed bound", "claimed_bound", mark=pl.lit("conflict")),
        number("Checked design", "cheapest"),
    ]
    note = (
        "The program's bound lies above the cost of a design that passed our checker. A bound of ∞ "
        "is a claim of infeasibility. These runs do not count as ended."
    )
    caption = "False claims by external programs"
    return tabulate(caption, runs.filter("false_claim"), columns, note=note)


def setups_table(runs: pl.DataFrame) -> Table:
    rows = []
    for (machine,), own in runs.group_by("machine", maintain_order=True):
        versions = {pair for each in own["versions"].unique() for pair in json.loads(each).items()}
        software = ", ".join(f"{name} {version}" for name, version in sorted(versions))
        rows.append([Cell(hardware(machine)), Cell(software), number_cell(len(own))])
    columns = [*text_columns("Machine", "Versions"), Column("Runs")]
    return Table("Machines and versions", columns, rows, "Each run uses one thread.")
