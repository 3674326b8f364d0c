"""Figures that papers report. Each CSV file opens with its credit, on lines that start with #."""

from importlib.resources import files

import polars as pl


def read_published(name: str) -> pl.DataFrame:
    return pl.read_csv(files(__name__).joinpath(f"{name}.csv").read_bytes(), comment_prefix="#")
