"""A disk cache for the results of the analysis, keyed by the content that they depend on."""

import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from survnet.lab.runner.code.digests import digest
from survnet.lab.runner.code.sources import Package, Sources
from survnet.runtime.cache_folder import cache_folder
from survnet.runtime.files import write_atomically

Value = TypeVar("Value")

MAX_ENTRIES = 4000  # a version of the code takes a few hundred, of about 10 kB each


def cached(
    key: Any, compute: Callable[[], Value], is_valid: Callable[[Value], bool] = lambda _: True
) -> Value:
    """The result for the JSON value `key`. If the cache is unusable, it is computed again."""
    path = _folder() / digest(key)
    with suppress(Exception):  # a damaged pickle can raise anything
        found: Value = pickle.loads(path.read_bytes())
        if is_valid(found):
            return found
    value = compute()
    with suppress(OSError):
        write_atomically(path, pickle.dumps(value), durable=False)
    return value


def cached_for(sources: Sources, question: Any, compute: Callable[[], Value]) -> Value:
    """A result that is valid while the package and the user's modules it imports are unchanged."""

    def with_outside() -> tuple[Value, dict[str, tuple[Path | None, str | None]]]:
        value = compute()
        return value, {name: _state(package) for name, package in sources.outside.items()}

    def is_valid(entry: tuple[Value, dict[str, tuple[Path | None, str | None]]]) -> bool:
        return all(
            _state(sources.package(name, path))[1] == checksum
            for name, (path, checksum) in entry[1].items()
        )

    return cached((sources.main.checksum, sys.prefix, question), with_outside, is_valid)[0]


def drop_oldest_entries() -> None:
    with suppress(OSError):
        entries = sorted(os.scandir(_folder()), key=lambda entry: entry.stat().st_mtime)
        for entry in entries[:-MAX_ENTRIES]:
            os.unlink(entry)


def _state(package: Package | None) -> tuple[Path | None, str | None]:
    return (package.path, package.checksum) if package else (None, None)


def _folder() -> Path:
    return cache_folder() / "fingerprints"
