"""The runs behind a statement, a test or a table's row, so that a page can link to them.

`runs.flatten_repeats` names each run in the column `run`. A frame that is derived from runs keeps
those names in any column called `run` or `*.run`, as text or as lists: `pair` gives `other.run`,
and `group_by(...).agg("run")` gives a list.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

import polars as pl

CASE_NAMES = ("case", "task", "instance", "scenario")  # the first that a frame has names its rows


@dataclass(frozen=True)
class Case:
    """A counterexample or a witness: an instance, a group of them, or an enumerated graph."""

    name: str
    runs: Sequence[str] = ()


class Statement(str):
    """A sentence that links to the runs in `frames`."""

    runs: Sequence[str]

    def __new__(cls, text: str, *frames: pl.DataFrame) -> Self:
        statement = super().__new__(cls, text)
        statement.runs = run_names(*frames)
        return statement


def with_proof_of_optimum(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `optimum.run`, a run that proved the optimum, so that an LP's gap links to it too."""
    proof = pl.col("run").filter(pl.col("status") == "optimal").first().over("task")
    return runs.with_columns(proof.alias("optimum.run"))


def run_names(*frames: pl.DataFrame) -> list[str]:
    """The names of the runs on which these frames are based, without duplicates."""
    return _distinct(names for frame in frames for names in runs_by_row(frame))


def runs_by_row(frame: pl.DataFrame) -> list[list[str]]:
    columns = [name for name in frame.columns if name == "run" or name.endswith(".run")]
    if not columns:
        return [[] for _ in range(len(frame))]
    return [_distinct([_flattened(row)]) for row in frame.select(columns).rows()]


def cases_of(frame: pl.DataFrame) -> list[Case]:
    """A case for each row."""
    column = next((name for name in CASE_NAMES if name in frame), None)
    names = frame[column] if column else (f"case {row + 1}" for row in range(len(frame)))
    return [Case(str(name), runs) for name, runs in zip(names, runs_by_row(frame), strict=True)]


def _flattened(value: object) -> Iterable[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _flattened(item)


def _distinct(groups: Iterable[Iterable[str]]) -> list[str]:
    return list(dict.fromkeys(name for group in groups for name in group))
