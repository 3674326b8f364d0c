"""Repeat a sample of a report's runs, to show whether an edit has changed any method's search."""

import io
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

import polars as pl

from survnet.lab.report.changes.searches import is_same_design, is_same_search
from survnet.lab.runner.jobs.instances import GraphFolder, make_instances
from survnet.lab.runner.jobs.solve import solve_batch
from survnet.lab.runner.plan.table import TargetPlan
from survnet.lab.runner.records.history import Row
from survnet.lab.runner.records.model import RunRecord
from survnet.lab.runner.records.schema import SCHEMA
from survnet.lab.runner.records.store import Store
from survnet.lab.runner.runs import PROGRAM, Run

SLOW_FACTOR = 10  # a method with no short run replays its shortest, if at most this much longer
KEY = ("study", "instance", "problem", "parameters", "label", "seed", "time_limit")
NUMBERS = {
    "status": "status",
    "objective": "cost",
    "nodes": "nodes",
    "lp_iterations": "LP iterations",
}
TEXTS = {"graph_digest": "another graph", "cuts": "other cuts"}


class Outcome(NamedTuple):
    """The result of replaying one method's sample.

    Attributes:
        changes: A line for each run that differs from its record, and does so again.
        unrepeatable: The number of runs that differ from one replay to the next.
    """

    method: str
    replayed: int
    changes: list[str]
    unrepeatable: int

    def text(self) -> str:
        if not self.replayed:
            return f"{self.method}: not replayed, since none of its runs was short enough"
        same = self.replayed - len(self.changes) - self.unrepeatable
        if self.changes:
            verdict = f"CHANGED in {len(self.changes)} of {self.replayed} runs"
        else:
            verdict = f"nodes, cuts and designs unchanged in {same} of {self.replayed} runs"
        if self.unrepeatable:
            verdict += f"; {self.unrepeatable} differ each time that they are run"
        return "\n    ".join([f"{self.method}: {verdict}", *self.changes])


def replay_sample(
    plan: TargetPlan, stored: pl.DataFrame, count: int, seconds: float, patterns: Sequence[str] = ()
) -> Iterator[Outcome]:
    """Up to `count` runs of each method that matches `patterns`, of about `seconds` at most."""
    planned = {run_key(run): run for study in plan.studies for run in study.runs}
    ours = stored.filter(pl.col("method") != PROGRAM)
    for (problem, label), own in ours.group_by("problem", "label", maintain_order=True):
        method = f"{problem}/{label}"
        if patterns and not any(fnmatchcase(name, p) for name in (label, method) for p in patterns):
            continue
        available = own.filter(pl.Series([key in planned for key in own.select(KEY).rows()]))
        rows = _sample(available, count, seconds).to_dicts()
        runs = [planned[tuple(row[name] for name in KEY)] for row in rows]
        changes, unrepeatable = [], 0
        for run, then, now in zip(runs, rows, replayed(runs), strict=True):
            if _satisfy(is_same_search(), then, now):
                continue
            # A heuristic that stops by the clock can change the search with no change of the code.
            if now["status"] == "error" or _satisfy(is_same_search(), now, *replayed([run])):
                task = f"{run.instance.name} {run.parameters}".removesuffix(" {}")
                changes.append(f"{task}: {', '.join(differences(then, now))}")
            else:
                unrepeatable += 1
        yield Outcome(method, len(runs), changes, unrepeatable)


def _sample(runs: pl.DataFrame, count: int, seconds: float) -> pl.DataFrame:
    """The families take turns, each with its longest runs first, since those reach the most code.

    A run that came near its time limit is left out, since its search depends on the machine.
    """
    ended = runs.filter(pl.col("seconds") <= pl.col("time_limit") / 2)
    ended = ended.sort("seconds", descending=True, maintain_order=True)
    short = ended.filter(pl.col("seconds") <= seconds)
    if short.is_empty():
        return ended.filter(pl.col("seconds") <= SLOW_FACTOR * seconds).tail(1)
    turn = pl.int_range(pl.len()).over("study", "family")
    return short.sort(turn, maintain_order=True).head(count)


def replayed(runs: list[Run]) -> list[Row]:
    """Do the runs as the workflow does, but in a temporary folder."""
    if not runs:
        return []
    with tempfile.TemporaryDirectory() as name, redirect_stdout(io.StringIO()):
        folder = Path(name)
        make_instances(list({run.instance.name: run.instance for run in runs}.values()), folder)
        store = Store(folder / "store")
        solve_batch(runs, GraphFolder(folder), store, folder / "records.jsonl", folder / "logs")
        files = [store.run_file(run.id) for run in runs]
        return [RunRecord.read(file).as_row(file) for file in files]


def _satisfy(condition: pl.Expr, one: Row, other: Row) -> bool:
    first, second = (pl.DataFrame([row], schema=SCHEMA) for row in (one, other))
    pair = first.hstack(second.select(pl.all().name.prefix("other.")))
    return bool(pair.select(condition).item())


def differences(then: Row, now: Row) -> Iterator[str]:
    """A phrase for each respect in which two records of one run differ, apart from times."""
    if now["error"]:
        yield now["error"]
        return
    for column, name in NUMBERS.items():
        if then[column] not in (None, now[column]):
            yield f"{name} from {then[column]} to {now[column]}"
    yield from (text for column, text in TEXTS.items() if then[column] not in (None, now[column]))
    if not _satisfy(is_same_design(), then, now):
        yield "another design"


def run_key(run: Run) -> tuple[object, ...]:
    """The run's values in the columns `KEY` of runs.parquet."""
    instance, setup = run.instance, run.setup
    task = instance.study, instance.name, setup.problem, run.parameters
    return *task, setup.label, run.seed, setup.time_limit
