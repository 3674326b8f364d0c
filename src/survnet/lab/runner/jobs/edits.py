"""Detect files that are edited while a job runs, so that no record gets a wrong identifier."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path

from survnet.errors import InputError
from survnet.lab.runner.runs import Run


class EditedError(InputError):
    """A run may have read another version of a file than the one that its identifier covers."""


class EditWatch:
    """Create it before the job's first run."""

    def __init__(self, runs: Iterable[Run]) -> None:
        self._versions = {path: _version(path) for path in {p for run in runs for p in run.files}}

    def release_imported(self) -> None:
        """Stop watching the modules that are imported already, since edits cannot affect them."""
        for module in list(sys.modules.values()):
            path = Path(getattr(module, "__dict__", {}).get("__file__") or "")
            if path in self._versions and self._versions[path] == _version(path):
                del self._versions[path]

    def check(self, run: Run) -> None:
        for path in run.files:
            if path in self._versions and self._versions[path] != _version(path):
                raise EditedError(f"{path} was changed while the runs went on")


def _version(path: Path) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
