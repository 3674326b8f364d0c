"""A study's finished records, each in a file that is named after its `RunId`.

Snakemake does not know these files, so it never deletes them. A job adds each record as it
finishes, and at its end copies those that it was asked for into its output. Hence a killed job
resumes, and a grid can shrink and grow again without losing a run.
"""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from survnet.lab.runner.paths import RESULTS
from survnet.lab.runner.records.manifests import Manifests
from survnet.lab.runner.records.model import PreprocessRecord, RunRecord
from survnet.lab.runner.run_id import RunId
from survnet.runtime.files import write_atomically

STORE = "_store"


@dataclass(frozen=True)
class Store:
    """`is_on_cluster` is set for a job whose outputs Snakemake has yet to see."""

    folder: Path
    is_on_cluster: bool = False

    @classmethod
    def of(cls, variant: str, study: str) -> "Store":
        return cls(RESULTS / variant / study / STORE)

    def run_file(self, run: RunId) -> Path:
        return self.folder / "runs" / f"{run}.json"

    def run_ids(self) -> list[RunId]:
        folder = self.folder / "runs"
        names = [name.split(".") for name in os.listdir(folder)] if folder.is_dir() else []
        return [
            RunId(*name[:-1]) for name in names if len(name) == len(RunId._fields) + 1 and name[0]
        ]

    def preprocessing_files(self, key: str) -> tuple[Path, Path]:
        """The record, and the pickle of the prepared instance."""
        stem = self.folder / "preprocessing" / key
        return stem.with_suffix(".json"), stem.with_suffix(".pickle")

    def code_file(self, code: str) -> Path:
        """The file with a digest of each source file for the runs whose `RunId` has this `code`."""
        return self.folder / "code" / f"{code}.json"

    @cached_property
    def manifests(self) -> Manifests:
        return Manifests(self.folder / "receipts")  # the name in existing working folders

    def add(self, run: RunId, record: RunRecord) -> None:
        """An error is also listed in `errors/`, so that it is found without reading all records."""
        if record.status == "error":
            write_atomically(self.folder / "errors" / str(run), b"")
        record.write(self.run_file(run))

    def errors(self) -> dict[RunId, RunRecord]:
        listed = (RunId(*path.name.split(".")) for path in (self.folder / "errors").glob("[!.]*"))
        files = {run: self.run_file(run) for run in listed}
        records = {run: RunRecord.read(path) for run, path in files.items() if path.exists()}
        return {run: record for run, record in records.items() if record.status == "error"}

    def write_output(self, output: Path, records: Sequence[Path]) -> None:
        """Concatenate the records. An output of release 0.1 is first saved in a journal."""
        journal = output.with_suffix(".journal")
        if is_of_release_0_1(output):
            lines = [line for path in (journal, output) for _, line in complete_lines(path)]
            write_atomically(journal, b"".join(dict.fromkeys(lines)))
        write_atomically(output, b"".join(path.read_bytes() for path in records))
        self.manifests.write(output, records, is_tentative=self.is_on_cluster)

    def forget_errors(self) -> int:
        """Delete the records of errors, and return how many runs had one."""
        for path in (self.folder / "preprocessing").glob("[!.]*.json"):
            if PreprocessRecord.read(path).fault:
                path.unlink()
        failed = self.errors()
        for run in failed:
            self.run_file(run).unlink()
        return len(failed)


def is_of_release_0_1(path: Path) -> bool:
    """Whether the file has records from before the store, which lack the field `commit`."""
    if not path.exists():
        return False
    with path.open("rb") as file:
        line = file.readline()
    return bool(line) and b'"commit":' not in line


def complete_lines(path: Path) -> Iterator[tuple[int, bytes]]:
    """The numbered lines of a file, if it exists. A journal's truncated last line is skipped."""
    lines = path.read_bytes().splitlines(keepends=True) if path.exists() else []
    for number, line in enumerate(lines, 1):
        if line.endswith(b"\n") or path.suffix != ".journal":
            yield number, line.rstrip() + b"\n"
