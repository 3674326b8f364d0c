"""Figures that papers report. Each CSV file opens with its credit, on lines that start with #."""

from operator import itemgetter
from pathlib import Path
from typing import Any

import polars as pl

STUDIES = Path(__file__).parents[1] / "studies"


def read_published(name: str) -> pl.DataFrame:
    """The table of this name, from the folder `published` of the study that has it."""
    (path,) = STUDIES.glob(f"*/published/{name}.csv")
    return pl.read_csv(path.read_bytes(), comment_prefix="#")


def published_rows(name: str, *keys: str) -> dict[Any, dict[str, Any]]:
    """The rows by their key, which is a tuple if there are several."""
    return {itemgetter(*keys)(row): row for row in read_published(name).to_dicts()}
