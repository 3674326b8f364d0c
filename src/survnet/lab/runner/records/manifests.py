"""A manifest lists the records in an output, so that deleting the output invalidates them.

Snakemake also deletes the output of a job that it takes to have failed, which on a cluster can
happen after the job has succeeded. So there a manifest is tentative until the runs are gathered.
"""

import json
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from survnet.lab.runner.code import digest
from survnet.runtime.files import write_atomically


class Manifest(NamedTuple):
    """`output` is relative to the folder of manifests, and `records` are names in the store."""

    output: str
    records: list[str]
    is_tentative: bool


class Manifests:
    """A manifest exists from the time that a job has written its output until it starts again."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def file(self, output: Path) -> Path:
        return self._folder / digest(os.path.relpath(output, self._folder))

    def write(self, output: Path, records: Iterable[Path], is_tentative: bool) -> None:
        names = [path.name for path in records]
        manifest = Manifest(os.path.relpath(output, self._folder), names, is_tentative)
        write_atomically(self.file(output), json.dumps(manifest))

    def holds(self, output: Path, records: Iterable[Path]) -> bool:
        """Whether a job has written exactly these records into the output."""
        manifest = self._all.get(self.file(output))
        return bool(manifest and manifest.records == [p.name for p in records] and output.exists())

    def confirm(self) -> None:
        for path, manifest in self._all.items():
            if manifest.is_tentative and self._has_output(manifest):
                write_atomically(path, json.dumps(manifest._replace(is_tentative=False)))

    @cached_property
    def of_deleted_outputs(self) -> dict[Path, Manifest]:
        return {
            path: manifest
            for path, manifest in self._all.items()
            if not (manifest.is_tentative or self._has_output(manifest))
        }

    def deleted_records(self) -> set[str]:
        """The records of deleted outputs that no other output holds."""
        deleted = self.of_deleted_outputs
        names = {name for manifest in deleted.values() for name in manifest.records}
        others = (manifest for path, manifest in self._all.items() if path not in deleted)
        return names and names - {name for manifest in others for name in manifest.records}

    @cached_property
    def _all(self) -> dict[Path, Manifest]:
        found = {}
        for path in self._folder.glob("[!.]*"):
            with suppress(FileNotFoundError):  # its job has just started
                found[path] = Manifest(*json.loads(path.read_bytes()))
        return found

    def _has_output(self, manifest: Manifest) -> bool:
        return (self._folder / manifest.output).exists()
