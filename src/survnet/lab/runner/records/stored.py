"""Read and validate a runs.parquet that a user names. It may be from any release, or damaged."""

import json
from pathlib import Path

import polars as pl

from survnet.errors import InputError
from survnet.lab.runner.records.model import FORMAT_VERSION, NESTED
from survnet.lab.runner.records.schema import SCHEMA

RUN_KEY = ("study", "instance", "problem", "parameters", "label")
ALWAYS_FILLED = (*RUN_KEY, "status", "time_limit")
REQUIRED = (*ALWAYS_FILLED, "objective", "bound", "seconds")


def read_stored_runs(file: Path) -> pl.DataFrame:
    """The runs, with nulls for the columns that the file lacks. Raises `InputError`."""
    try:
        return _checked(_parsed(file.read_bytes()))
    except OSError as error:
        raise InputError(f"{file}: cannot read it: {error.strerror or error}") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _parsed(content: bytes) -> pl.DataFrame:
    try:
        return pl.read_parquet(content)
    except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException):
        raise InputError("this is no whole Parquet file; give a report's runs.parquet") from None


def _checked(stored: pl.DataFrame) -> pl.DataFrame:
    if "format_version" in stored:
        for version in stored["format_version"].drop_nulls().unique():
            if version != FORMAT_VERSION:
                raise InputError(f"it has format {version}; this release reads {FORMAT_VERSION}")
    if lacking := [name for name in REQUIRED if name not in stored]:
        raise InputError(f"this is no table of runs: it lacks the columns {', '.join(lacking)}")
    runs = pl.DataFrame([_column(stored, name) for name in SCHEMA])
    for name in ALWAYS_FILLED:
        if runs[name].has_nulls():
            raise InputError(f"row {runs[name].is_null().arg_true()[0] + 1}: {name} is empty")
    for name in NESTED:
        if name != "solution":  # long, and only ever compared as text
            _require_objects(runs[name])
    repeated = runs.filter(pl.struct(*RUN_KEY, "seed").is_duplicated()).select(RUN_KEY)
    if len(repeated):
        raise InputError(f"this run is in it more than once: {' '.join(repeated.row(0))}")
    return runs


def _column(stored: pl.DataFrame, name: str) -> pl.Series:
    if name not in stored:
        return pl.repeat(None, len(stored), dtype=SCHEMA[name], eager=True).alias(name)
    try:
        return stored[name].cast(SCHEMA[name])
    except pl.exceptions.PolarsError:
        raise InputError(f"column {name}: expected {SCHEMA[name]}") from None


def _require_objects(texts: pl.Series) -> None:
    for text in texts.drop_nulls().unique(maintain_order=True):
        try:
            is_object = isinstance(json.loads(text), dict)
        except ValueError:
            is_object = False
        if not is_object:
            row = texts.to_list().index(text) + 1
            raise InputError(f"row {row}: {texts.name} is no JSON object")
