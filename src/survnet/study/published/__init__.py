"""Figures that papers report. Each CSV file opens with its credit, on lines that start with #."""

from importlib.resources import files
from operator import itemgetter
from typing import Any

import polars as pl


def read_published(name: str) -> pl.DataFrame:
    return pl.read_csv(files(__name__).joinpath(f"{name}.csv").read_bytes(), comment_prefix="#")


def published_rows(name: str, *keys: str) -> dict[Any, dict[str, Any]]:
    """The rows by their key, which is a tuple if there are several."""
    return {itemgetter(*keys)(row): row for row in read_published(name).to_dicts()}
