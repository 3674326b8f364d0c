"""`best` beside the textbook models."""

import polars as pl

from survnet.lab.manual import markdown
from survnet.lab.report.comparison.speedups import rivals_table

TEXTBOOK = ("textbook-cuts", "textbook-flows")


def textbook(runs: pl.DataFrame) -> str:
    table = rivals_table(runs.filter(pl.col("label").is_in(["best", *TEXTBOOK])))
    return markdown.of_csv(table.to_csv(), "llrrrrrrr", code_columns=2)
