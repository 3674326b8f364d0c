"""Marks for the runs that were timed on another machine than the report's, or with older code."""

import json

import polars as pl

# The report's own machine is that of its latest run that was not carried over.
_CARRIED = pl.col("carried").fill_null(False)
_OWN = pl.col("machine").filter(~_CARRIED).sort_by(pl.col("finished").filter(~_CARRIED)).last()
IS_OTHER_MACHINE = _CARRIED | pl.col("machine").ne_missing(_OWN)
IS_OLDER = pl.col("older_code").fill_null(False)


def hardware(machine: str) -> str:
    """Describe a machine in words, from the JSON of the column `machine`."""
    return "{processor}, {cores} cores, {memory_mb:,} MB, {system}".format(**json.loads(machine))


def provenance(runs: pl.DataFrame) -> str:
    """Say which runs are from another machine or older code. The text is empty if none are."""
    return f"{_other_machines(runs)} {_older_code(runs)}".strip()


def _other_machines(runs: pl.DataFrame) -> str:
    foreign = runs.filter(IS_OTHER_MACHINE)
    if foreign.is_empty():
        return ""
    machines = "; ".join(map(hardware, foreign["machine"].unique(maintain_order=True)))
    if len(foreign) == len(runs):
        return f"All times are from another machine ({machines})."
    return (
        f"The times of {_share(foreign, runs)} are from another machine ({machines}), and may not "
        "compare with the rest."
    )


def _older_code(runs: pl.DataFrame) -> str:
    older = runs.filter(IS_OLDER)
    if older.is_empty():
        return ""
    which = "all runs" if len(older) == len(runs) else _share(older, runs)
    return f"Older code or library versions made {which}."


def _share(some: pl.DataFrame, runs: pl.DataFrame) -> str:
    labels = ", ".join(some["label"].unique(maintain_order=True))
    return f"{len(some):,} of the study's {len(runs):,} runs ({labels})"
