"""The gather job: a target's finished runs as one table."""

import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import polars as pl

from survnet.lab.runner.journal import Journal
from survnet.lab.runner.plan import StudyPlan, TargetPlan
from survnet.lab.runner.records import RunRecord
from survnet.lab.runner.schema import NESTED, SCHEMA
from survnet.lab.runner.shipped import read_shipped
from survnet.runtime.files import write_atomically

TOO_LARGE = "too_large_for_licence"


def gather_runs(plan: TargetPlan) -> pl.DataFrame:
    """One row for each planned run that has a record, here or else in `start_from`."""
    carried = {}
    if plan.common.start_from:
        shipped = read_shipped(plan.common.start_from).with_columns(carried=pl.lit(True))
        carried = {row["digest"]: row for row in shipped.iter_rows(named=True)}
    rows = []
    for study in plan.studies:
        place = {name: index for index, name in enumerate(study.instance_order)}
        rows += sorted(_rows(study, carried), key=lambda row: place.get(row["instance"], 0))
    return pl.DataFrame(rows, schema=SCHEMA)


def _rows(study: StudyPlan, carried: dict[str, dict[str, Any]]) -> Iterator[dict[str, Any]]:
    for job in study.jobs:
        journal = Journal(job.output)
        finished = journal.finished()
        path = job.output if job.output.exists() else journal.path
        for instance in job.instances:
            key = job.record_digest(instance)
            if key in finished:
                yield _row(RunRecord.parse(finished[key], path), path)
            elif key in carried:
                yield carried[key]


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
    return row | nested | {"record_file": str(path), "carried": False}
