"""The gather job: a target's finished runs as one table."""

import io
import json
from pathlib import Path
from typing import Any

import polars as pl

from survnet.lab.runner.journal import Journal
from survnet.lab.runner.plan import TargetPlan
from survnet.lab.runner.records import RunRecord
from survnet.runtime.files import write_atomically

TOO_LARGE = "too_large_for_licence"
WHOLE = ["format_version", "replicate", "seed", "memory_limit", "nodes"]
REAL = [
    "time_limit",
    "objective",
    "bound",
    "gap",
    "root_bound",
    "peak_memory_mb",
    "seconds",
    "preprocess_seconds",
    "callback_seconds",
    "compile_seconds",
    "wall_seconds",
    "answer_seconds",
]
# Their keys differ by problem, so they are JSON text and every study has the same columns.
NESTED = [
    "parameters",
    "arguments",
    "solution",
    "cuts",
    "counts",
    "sizes_before",
    "sizes_after",
    "versions",
    "machine",
]
SCHEMA: dict[str, Any] = (
    dict.fromkeys([*RunRecord.model_fields, "record_file"], pl.String)
    | dict.fromkeys(WHOLE, pl.Int64)
    | dict.fromkeys(REAL, pl.Float64)
    | {"exact": pl.Boolean, "timeline": pl.List(pl.List(pl.Float64))}
)


def gather_runs(plan: TargetPlan) -> pl.DataFrame:
    """One row for each planned run that has a record, in the plan's order."""
    rows = []
    for study in plan.studies:
        for job in study.jobs:
            journal = Journal(job.output)
            finished = journal.finished()
            path = job.output if job.output.exists() else journal.path
            for instance in job.instances:
                if line := finished.get(job.record_digest(instance)):
                    rows.append(_row(RunRecord.parse(line, path), path))
    return pl.DataFrame(rows, schema=SCHEMA)


def write_runs(plan: TargetPlan, path: Path) -> None:
    """A run that Gurobi's licence was too small for is no row. The file's metadata counts them."""
    runs = gather_runs(plan)
    refused = pl.col("error_kind").eq_missing("licence")
    counts = dict(runs.filter(refused)["study"].value_counts(sort=True).iter_rows())
    content = io.BytesIO()
    runs.filter(~refused).write_parquet(content, metadata={TOO_LARGE: json.dumps(counts)})
    write_atomically(path, content.getvalue())
    print(f"{len(runs)} of {sum(study.run_count for study in plan.studies)} runs")


def read_runs(path: Path) -> tuple[pl.DataFrame, dict[str, int]]:
    """The runs, and for each study how many were too large for Gurobi's licence."""
    content = path.read_bytes()
    counts = pl.read_parquet_metadata(io.BytesIO(content)).get(TOO_LARGE, "{}")
    return pl.read_parquet(content), json.loads(counts)


def _row(record: RunRecord, path: Path) -> dict[str, Any]:
    row = record.model_dump()
    nested = {key: json.dumps(row[key], sort_keys=True) for key in NESTED if row[key] is not None}
    return row | nested | {"record_file": str(path)}
