"""Keep a job's finished records while Snakemake removes its output.

Snakemake deletes an output before its job runs, and again if the job fails. So `best.jsonl` has a
journal beside it, `best.journal`, with the finished records that the output does not hold: those
of a job that is under way, and those that the config asks for no longer. Both are JSON Lines, and
each record is found by its `digest`.
"""

import json
import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path

from survnet.errors import InputError
from survnet.lab.runner.config import VARIANTS
from survnet.lab.runner.jobs import RESULTS
from survnet.lab.runner.records import Record
from survnet.runtime.files import write_atomically


@dataclass(frozen=True)
class Journal:
    """The journal of the file `output`."""

    output: Path

    @property
    def path(self) -> Path:
        return self.output.with_suffix(".journal")

    def finished(self) -> dict[str, bytes]:
        """Every finished record as a line of JSON, by its digest."""
        return read_lines(self.path) | read_lines(self.output)

    def reopen(self) -> set[str]:
        """Copy the output's records into the journal, and return the digests that it now has."""
        lines = self.finished()
        self._replace(lines.values())
        return set(lines)

    def forget(self, digests: Collection[str]) -> None:
        """Drop these records, and the output, so that Snakemake has them made again."""
        self._replace(line for key, line in self.finished().items() if key not in digests)
        self.output.unlink(missing_ok=True)

    def append(self, record: Record) -> None:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with self.path.open("ab") as file:
            file.write(record.model_dump_json().encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())

    def write_output(self, digests: Iterable[str]) -> None:
        """The records stay in the journal too, since Snakemake may still reject the job."""
        lines = self.finished()
        write_atomically(self.output, b"".join(lines[key] for key in digests))

    def close(self) -> None:
        """Drop what the output holds, so that deleting the output deletes its records."""
        if self.path.exists() and self.output.exists():
            written = read_lines(self.output)
            self._replace(line for key, line in read_lines(self.path).items() if key not in written)

    def _replace(self, lines: Iterable[bytes]) -> None:
        if content := b"".join(lines):
            write_atomically(self.path, content)
        else:
            self.path.unlink(missing_ok=True)


def read_lines(path: Path) -> dict[str, bytes]:
    """The records in a file, if it exists, by their digests. Raises `InputError`."""
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return {}
    lines = {}
    for number, line in enumerate(content.splitlines(keepends=True), 1):
        if path.suffix == ".journal" and not line.endswith(b"\n"):
            break  # the job was killed as it wrote this one
        try:
            lines[json.loads(line)["digest"]] = line.rstrip() + b"\n"
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{path}: line {number} is no record; delete that line") from None
    return lines


def forget_errors() -> int:
    """Drop the records of errors and the outputs that hold them. Returns how many records."""
    outputs = {
        file.with_suffix(".jsonl")
        for variant in VARIANTS  # the rest of results/ may hold a user's own files
        for pattern in ("*.jsonl", "*.journal")
        for file in (RESULTS / variant).rglob(pattern)
    }
    count = 0
    for output in outputs:
        journal = Journal(output)
        failed = {key for key, line in journal.finished().items() if _is_error(line)}
        if failed:
            journal.forget(failed)
            count += len(failed)
    return count


def _is_error(line: bytes) -> bool:
    record = json.loads(line)
    return record.get("status") == "error" or record.get("fault") is not None
