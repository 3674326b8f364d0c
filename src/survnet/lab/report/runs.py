"""Runs as the tables want them: filtered, grouped and averaged, with their JSON read."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from statistics import fmean
from typing import Any

import polars as pl

from survnet.lab.report.measures import PROVEN, TASK

Run = dict[str, Any]
Key = str | Callable[[Run], Any]
FLATTENED = ("parameters", "arguments", "cuts", "counts", "sizes_before", "sizes_after")


class Runs(list[Run]):
    """Rows of `runs.parquet`. A key of a JSON column is a field too, as in `counts.lps`."""

    @classmethod
    def of(cls, frame: pl.DataFrame) -> "Runs":
        runs = cls(frame.to_dicts())
        for run in runs:
            for column in FLATTENED:
                run |= {f"{column}.{k}": v for k, v in json.loads(run[column] or "{}").items()}
            run["proven"] = run["status"] in PROVEN
            run["charged"] = run["seconds"] if run["proven"] else run["time_limit"]
            run["task"] = tuple(run[column] for column in TASK)
        return runs

    def where(self, test: Callable[[Run], Any] | None = None, **wanted: Any) -> "Runs":
        """The runs that pass `test` and have these values. A tuple allows several."""
        allowed = {k: v if isinstance(v, tuple) else (v,) for k, v in wanted.items()}
        return Runs(
            run
            for run in self
            if all(run[k] in v for k, v in allowed.items()) and (test is None or test(run))
        )

    def by(self, *keys: Key) -> "defaultdict[Any, Runs]":
        """Groups in order of appearance. With several keys, a group's name is a tuple."""
        groups: defaultdict[Any, Runs] = defaultdict(Runs)
        for run in self:
            name = tuple(_read(run, key) for key in keys)
            groups[name if len(keys) > 1 else name[0]].append(run)
        return groups

    def values(self, key: Key) -> list[Any]:
        return [value for run in self if (value := _read(run, key)) is not None]

    def mean(self, key: Key) -> float | None:
        return mean(self.values(key))

    def mean_cuts(self, kind: str) -> float | None:
        """A run that found no row of this class does not name it."""
        return mean(run.get(f"cuts.{kind}", 0) for run in self)

    def first(self, key: Key) -> Any:
        return next(iter(self.values(key)), None)

    def best(self) -> Run | None:
        """A run with a proof, else with the cheapest solution, else any."""
        return min(
            self,
            key=lambda run: (not run["proven"], run["objective"] is None, run["objective"] or 0),
            default=None,
        )

    def winners(self) -> "Runs":
        """The best run of each task."""
        return Runs(filter(None, (runs.best() for runs in self.by("task").values())))

    def pairs(self, one: str, other: str) -> list[tuple[Run, Run]]:
        """The runs of two methods on the tasks that both ran."""
        theirs = {run["task"]: run for run in self.where(label=other)}
        return [
            (run, theirs[run["task"]]) for run in self.where(label=one) if run["task"] in theirs
        ]

    @property
    def proven(self) -> int:
        return sum(run["proven"] for run in self)

    @property
    def shifted_seconds(self) -> float:
        """The geometric mean with a shift of 1 s, and unproven runs at their limit."""
        return math.expm1(fmean(math.log1p(run["charged"]) for run in self))


def mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None


def task_name(run: Run) -> str:
    """Such as `eil51, star, alpha 7`."""
    parameters = (f"{name} {value}" for name, value in json.loads(run["parameters"]).items())
    return ", ".join((run["instance"], run["problem"], *parameters))


def root_gap(run: Run) -> float | None:
    """How far the root's bound is below the run's solution, in percent of the solution."""
    if not run["objective"] or run["root_bound"] is None:
        return None
    return 100 * (run["objective"] - run["root_bound"]) / abs(run["objective"])


def _read(run: Run, key: Key) -> Any:
    return run.get(key) if isinstance(key, str) else key(run)
