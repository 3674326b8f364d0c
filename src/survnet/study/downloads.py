"""The public benchmark files: where they are found, and how they are fetched."""

import csv
import hashlib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache
from http.client import HTTPException
from importlib.resources import files
from pathlib import Path
from urllib.error import HTTPError, URLError
from urllib.parse import quote
from urllib.request import urlopen

from survnet.errors import InputError
from survnet.files import MOST_BYTES, write_atomically

DOWNLOADS = Path("instances/downloads")
TIMEOUT = 8  # seconds without an answer
CONNECTIONS = 8


@cache
def public_files() -> dict[str, dict[str, str]]:
    """The rows of the list of sources, by each file's path below `data_dir`."""
    lines = files("survnet.study").joinpath("sources.csv").read_text("utf-8").splitlines()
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
        found: Each file's path and checksum.
        missing: Why each other file is not at hand, and how to get it.
    """

    data_dir: str | None
    template: str | None
    dry: bool = False
    found: dict[str, tuple[Path, str]] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)
    _unreachable: str | None = None

    def collect(self, wanted: Iterable[str]) -> None:
        new = set(wanted) - self.found.keys() - self.missing.keys()
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            list(pool.map(self._locate, sorted(new)))

    def _locate(self, file: str) -> None:
        source, kept = public_files().get(file), DOWNLOADS / file
        if self.data_dir and (given := Path(self.data_dir, file).expanduser()).is_file():
            self.found[file] = given, checksum(given)
        elif source is None:
            self.missing[file] = "it is not in data_dir, and has no known address"
        elif kept.is_file() and checksum(kept) == source["sha256"]:
            self.found[file] = kept, source["sha256"]
        elif self.template is None:
            self.missing[file] = "it is not in data_dir, and download_from is off"
        else:
            address = self.template.format(**{key: quote(text) for key, text in source.items()})
            if fault := None if self.dry else self._fetch(address, source["sha256"], kept):
                self.missing[file] = f"{fault}; save {address} under this name in data_dir"
            else:
                self.found[file] = kept, source["sha256"]

    def _fetch(self, address: str, expected: str, path: Path) -> str | None:
        """What went wrong, if anything. After a failure to connect, no more is tried."""
        if self._unreachable:
            return self._unreachable
        try:
            with urlopen(address, timeout=TIMEOUT) as response:
                data = response.read(MOST_BYTES)
                if getattr(response, "length", None):
                    return "the transfer was cut off"
        except HTTPError as error:
            return f"the server answered {error.code}"
        except (URLError, TimeoutError) as error:
            self._unreachable = f"no connection ({getattr(error, 'reason', error)})"
            return self._unreachable
        except (HTTPException, OSError):
            return "the transfer was cut off"
        if hashlib.sha256(data).hexdigest() != expected:
            return "the download has the wrong checksum"
        write_atomically(path, data)
        return None
