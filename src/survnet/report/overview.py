"""Tables that any set of runs has: what each method proved, the errors, and what it ran on."""

import json

import polars as pl

from survnet.report.tables import Cell, Column, Table, number
from survnet.study.measures import PROVEN, shifted_mean_seconds


def methods_table(runs: pl.DataFrame) -> Table:
    rows = []
    for (problem, label), own in runs.group_by("problem", "label", maintain_order=True):
        status = own["status"]
        rows.append(
            [
                Cell(str(problem)),
                Cell(str(label)),
                Cell(", ".join(own["engine"].unique().sort())),
                number(len(own)),
                number(sum(status.is_in(PROVEN))),
                number(sum(status == "error")),
                number(max(own["time_limit"])),
                number(shifted_mean_seconds(own), 2),
                number(max(own["peak_memory_mb"]), 0),
            ]
        )
    names = [Column(heading, numeric=False) for heading in ("Problem", "Method", "Engine")]
    figures = ("Runs", "Proven", "Errors", "Limit (s)", "Mean time (s)", "Peak memory (MB)")
    return Table(
        "Runs by method",
        [*names, *map(Column, figures)],
        rows,
        "Proven means optimal or infeasible. The mean is geometric with a shift of 1 s, and "
        "counts any other run at its limit.",
    )


def errors_table(runs: pl.DataFrame) -> Table:
    keys = ("instance", "problem", "parameters", "label", "error", "log_file")
    failed = runs.filter(pl.col("status") == "error").select(keys)
    headings = ("Instance", "Problem", "Parameters", "Method", "Error", "Log")
    return Table(
        "Runs that ended in an error",
        [Column(heading, numeric=False) for heading in headings],
        [list(map(Cell, row)) for row in failed.iter_rows()],
    )


def setups_table(runs: pl.DataFrame) -> Table:
    rows = []
    for (machine, versions), own in runs.group_by("machine", "versions", maintain_order=True):
        hardware = "{processor}, {cores} cores, {memory_mb:,} MB, {system}"
        software = (f"{name} {version}" for name, version in json.loads(versions).items())
        rows.append(
            [
                Cell(hardware.format(**json.loads(machine))),
                Cell(", ".join(software)),
                number(len(own)),
            ]
        )
    columns = [Column("Machine", numeric=False), Column("Versions", numeric=False), Column("Runs")]
    return Table("Machines and versions", columns, rows, "Each run uses one thread.")
