"""The shipped runs and verdicts from which the docs' tables are written."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from survnet.errors import error_context
from survnet.lab.report.claims.verdicts_file import Claims, read_verdicts
from survnet.lab.report.frames.programs import IS_PROGRAM
from survnet.lab.report.frames.runs import flatten
from survnet.lab.report.saved_report import VERDICTS
from survnet.lab.runner.paths import RUNS
from survnet.lab.runner.records.shipped import BENCHMARK
from survnet.lab.runner.records.stored import read_stored_runs
from survnet.runtime.files import read_bytes


@dataclass(frozen=True)
class Evidence:
    """A shipped report, and the benchmark's report within it.

    Attributes:
        grids, benchmark: Their runs of our methods with the first solver seed, flattened.
        claims: The papers' claims, as the runs on their grids judge them.
        folder, project: The report's folder and the Snakefile's, for their configs.
    """

    grids: pl.DataFrame
    benchmark: pl.DataFrame
    claims: Claims
    folder: Path
    project: Path

    def table(self, name: str) -> str:
        """The CSV of one of the report's tables, so that the docs count as its pages do."""
        file = self.folder / "tables" / f"{name}.csv"
        with error_context(file):
            return read_bytes(file).decode()


def read_evidence(folder: Path, project: Path) -> Evidence:
    """Raises `InputError`."""
    return Evidence(
        grids=_runs(folder),
        benchmark=_runs(folder / BENCHMARK),
        claims=read_verdicts(folder / VERDICTS),
        folder=folder,
        project=project,
    )


def _runs(report: Path) -> pl.DataFrame:
    return flatten(read_stored_runs(report / RUNS)).filter(~IS_PROGRAM)
