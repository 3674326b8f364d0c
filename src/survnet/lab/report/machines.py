"""Marks for the runs that were timed on another machine than the report's own."""

import json

import polars as pl

# The report's own machine is that of its latest run that was not carried over.
_CARRIED = pl.col("carried").fill_null(False)
_OWN = pl.col("machine").filter(~_CARRIED).sort_by(pl.col("finished").filter(~_CARRIED)).last()
IS_FOREIGN = _CARRIED | pl.col("machine").ne_missing(_OWN)


def hardware(machine: str) -> str:
    """In words, from the JSON of the column `machine`."""
    return "{processor}, {cores} cores, {memory_mb:,} MB, {system}".format(**json.loads(machine))


def foreign_times(runs: pl.DataFrame) -> str:
    """A sentence for a study's page, tables and figures. It is empty if all runs are its own."""
    foreign = runs.filter(IS_FOREIGN)
    if foreign.is_empty():
        return ""
    machines = "; ".join(map(hardware, foreign["machine"].unique(maintain_order=True)))
    if len(foreign) == len(runs):
        return f"All times are from another machine ({machines})."
    labels = ", ".join(foreign["label"].unique(maintain_order=True))
    return (
        f"The times of {len(foreign):,} of the study's {len(runs):,} runs ({labels}) are from "
        f"another machine ({machines}), and may not compare with the rest."
    )
