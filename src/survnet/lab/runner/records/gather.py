"""The gather job: a target's finished runs as one table."""

import io
import json
from collections.abc import Iterator
from pathlib import Path

import polars as pl

from survnet.lab.runner.plan.table import StudyPlan, TargetPlan
from survnet.lab.runner.records.history import History, Row, carried_runs
from survnet.lab.runner.records.schema import SCHEMA
from survnet.lab.runner.records.store import Store
from survnet.runtime.files import write_atomically

TOO_LARGE = "too_large_for_licence"


def histories(plan: TargetPlan) -> list[History]:
    """The history of each of the plan's studies."""
    carried, memory_limit = carried_runs(plan.common.start_from), plan.common.memory_limit
    return [
        History(Store.of(study.variant, study.name), carried.get(study.name, []), memory_limit)
        for study in plan.studies
    ]


def gather_runs(plan: TargetPlan, earlier: list[History] | None = None) -> pl.DataFrame:
    """One row for each planned run that has a record, here or else in `start_from`.

    A run with no record of the present code gets its latest record, which is marked `older_code`.
    """
    rows = []
    for study, history in zip(plan.studies, earlier or histories(plan), strict=True):
        position = {name: index for index, name in enumerate(study.instance_order)}
        rows += sorted(_rows(study, history), key=lambda row: position.get(row["instance"], 0))
    return pl.DataFrame(rows, schema=SCHEMA)


def _rows(study: StudyPlan, history: History) -> Iterator[Row]:
    for run in study.runs:
        if found := history.find(run, keeps_older=True):
            source = run.instance.source
            yield found.row() | {
                "family": source.family,
                "scenario": source.scenario,
                "replicate": source.replicate,
                "repeat": run.repeat,
                "carried": found.is_carried,
                "older_code": found.id.code != run.id.code,
            }


def write_runs(runs: pl.DataFrame, path: Path) -> None:
    """Runs that exceeded Gurobi's licence get no row, but are counted in the file's metadata."""
    refused = pl.col("error_kind").eq_missing("licence")
    counts = dict(runs.filter(refused)["study"].value_counts(sort=True).iter_rows())
    content = io.BytesIO()
    runs.filter(~refused).write_parquet(content, metadata={TOO_LARGE: json.dumps(counts)})
    write_atomically(path, content.getvalue())


def read_runs(path: Path) -> tuple[pl.DataFrame, dict[str, int]]:
    """The runs, and for each study how many were too large for Gurobi's licence."""
    content = path.read_bytes()
    counts = pl.read_parquet_metadata(io.BytesIO(content)).get(TOO_LARGE, "{}")
    return pl.read_parquet(content), json.loads(counts)
