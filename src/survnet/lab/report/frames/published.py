"""The values that the papers report. Each CSV file names its source on lines that start with #."""

from pathlib import Path

import polars as pl

from survnet.lab.report.statistics.measures import Value, expression

STUDIES = Path(__file__).parents[2] / "studies"


def read_published(name: str) -> pl.DataFrame:
    """The table of this name, from the folder `published` of the study that has it."""
    (path,) = STUDIES.glob(f"*/published/{name}.csv")
    return pl.read_csv(path.read_bytes(), comment_prefix="#")


def with_published(
    runs: pl.DataFrame, name: str, prefix: str = "published", **keys: Value
) -> pl.DataFrame:
    """Join each run with its row of a published table, as `published.optimum` and so on.

    `keys` gives, for each key column of that table, the run's value to look up in it. The column
    `published` says whether there is such a row.
    """
    ours = runs.with_columns(
        expression(value).alias(f"{prefix}.{key}") for key, value in keys.items()
    )
    types = {f"{prefix}.{key}": ours.schema[f"{prefix}.{key}"] for key in keys}
    theirs = read_published(name).select(pl.all().name.prefix(f"{prefix}."))
    theirs = theirs.with_columns(
        *(pl.col(key).cast(kind) for key, kind in types.items()), pl.lit(True).alias(prefix)
    )
    joined = ours.join(theirs, on=list(types), how="left", validate="m:1", maintain_order="left")
    return joined.with_columns(pl.col(prefix).fill_null(False))
