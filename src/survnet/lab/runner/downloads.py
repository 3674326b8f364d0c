"""The public benchmark files: where they are found, and which have to be fetched."""

import csv
import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from urllib.parse import quote

from survnet.errors import InputError
from survnet.lab.runner.fetching import Fetcher
from survnet.runtime.files import write_atomically

DOWNLOADS = Path("instances/downloads")


@cache
def public_files() -> dict[str, dict[str, str]]:
    """The rows of the list of sources, by each file's path below `data_dir`."""
    lines = files("survnet.lab.runner").joinpath("sources.csv").read_text("utf-8").splitlines()
    return {row["file"]: row for row in csv.DictReader(lines)}


def checksum(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


@dataclass
class Library:
    """Finds files in `data_dir`, else among the downloads, else at the address `template`.

    Attributes:
        dry: Fetch nothing, and take it that every download would succeed.
        announce: Gets a line before downloads and before each long wait.
        found: Each file's path and checksum.
        missing: Why each other file is not at hand, and how to get it.
    """

    data_dir: str | None
    template: str | None
    dry: bool = False
    announce: Callable[[str], None] = lambda _: None
    found: dict[str, tuple[Path, str]] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._fetcher = Fetcher(self.announce)

    def collect(self, wanted: Iterable[str]) -> None:
        """Each download is kept as it arrives, so a later run asks only for the rest."""
        absent: dict[str, list[str]] = {}
        for file in sorted(set(wanted) - self.found.keys() - self.missing.keys()):
            if address := self._locate(file):
                absent.setdefault(address, []).append(file)
        if absent:
            self.announce(f"downloads: fetching {len(absent):,} public files")
        for address, names in absent.items():
            outcome = self._fetcher.fetch(address)
            for file in names:
                self._keep(file, address, outcome)

    def _locate(self, file: str) -> str | None:
        """Note the file as found or missing, or else return the address to fetch it from."""
        source = public_files().get(file)
        kept = DOWNLOADS / file
        if self.data_dir and (given := Path(self.data_dir, file).expanduser()).is_file():
            self.found[file] = given, checksum(given)
        elif source is None:
            self.missing[file] = "it is not in data_dir, and has no known address"
        elif kept.is_file() and checksum(kept) == source["sha256"]:
            self.found[file] = kept, source["sha256"]
        elif self.template is None:
            self.missing[file] = "it is not in data_dir, and download_from is off"
        elif self.dry:
            self.found[file] = kept, source["sha256"]
        else:
            return self.template.format(**{key: quote(text) for key, text in source.items()})
        return None

    def _keep(self, file: str, address: str, outcome: bytes | str) -> None:
        expected = public_files()[file]["sha256"]
        if isinstance(outcome, bytes) and hashlib.sha256(outcome).hexdigest() == expected:
            write_atomically(DOWNLOADS / file, outcome)
            self.found[file] = DOWNLOADS / file, expected
        else:
            fault = outcome if isinstance(outcome, str) else "the download has the wrong checksum"
            self.missing[file] = (
                f"{fault}; the next run fetches only what is missing "
                f"(or save {address} under this name in data_dir)"
            )
