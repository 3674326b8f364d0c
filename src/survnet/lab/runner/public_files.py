"""The public benchmark files, and where each is found."""

import csv
import hashlib
import json
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from survnet.errors import InputError
from survnet.lab.runner.paths import DOWNLOADS

FAILURES = DOWNLOADS / "failures"  # what the rule `download` could not get, and why
MAX_NAMED_FILES = 3


@cache
def public_files() -> dict[str, dict[str, str]]:
    """The rows of sources.csv, by each file's path below `data_dir`."""
    lines = files("survnet.lab.runner").joinpath("sources.csv").read_text("utf-8").splitlines()
    return {row["file"]: row for row in csv.DictReader(lines)}


def checksum(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def is_downloaded(file: str) -> bool:
    path = DOWNLOADS / file
    return path.is_file() and checksum(path) == public_files()[file]["sha256"]


def missing_file_lines(missing: dict[str, str]) -> list[str]:
    """Lines that name the first few missing files, with their causes."""
    lines = [f"left out: {file}: {missing[file]}" for file in list(missing)[:MAX_NAMED_FILES]]
    others = len(missing) - len(lines)
    return lines + [f"left out: {others} more files, which the report lists"] * bool(others)


@dataclass(frozen=True)
class FileLocator:
    """Finds a file in `data_dir`, or else among the downloads.

    Attributes:
        download_from: The template of a file's URL, or None if nothing may be downloaded.
        will_download: Whether a file that has an address counts as found before it has arrived.
    """

    data_dir: str | None
    download_from: str | None
    will_download: bool = True

    def find(self, file: str) -> Path | None:
        if self.data_dir and (given := Path(self.data_dir, file).expanduser()).is_file():
            return given
        if file not in public_files():
            return None
        is_expected = self.will_download and self.download_from is not None
        return DOWNLOADS / file if is_expected or is_downloaded(file) else None

    def why_missing(self, file: str) -> str:
        if file not in public_files():
            return "it is not in data_dir, and has no known address"
        if self.download_from is None:
            return "it is not in data_dir, and download_from is off"
        for path in sorted(FAILURES.glob("*.json")):
            if cause := json.loads(path.read_bytes()).get(file):
                return str(cause)
        return "it has not been downloaded yet"
