"""The columns of runs.parquet. docs/reproducing/records.md explains them."""

from typing import Any

import polars as pl

from survnet.lab.runner.records.model import RunRecord

INTEGER_COLUMNS = [
    "format_version",
    "replicate",
    "seed",
    "repeat",
    "memory_limit",
    "nodes",
    "lp_iterations",
    "node_count",
    "link_count",
]
FLOAT_COLUMNS = [
    "time_limit",
    "objective",
    "bound",
    "gap",
    "claimed_bound",
    "root_bound",
    "peak_memory_mb",
    "seconds",
    "cpu_seconds",
    "preprocess_seconds",
    "callback_seconds",
    "compile_seconds",
    "wall_seconds",
    "answer_seconds",
]
SCHEMA: dict[str, Any] = (
    dict.fromkeys([*RunRecord.model_fields, "record_file", "code_files"], pl.String)
    | dict.fromkeys(INTEGER_COLUMNS, pl.Int64)
    | dict.fromkeys(FLOAT_COLUMNS, pl.Float64)
    | dict.fromkeys(["exact", "carried", "older_code"], pl.Boolean)
    | {"timeline": pl.List(pl.List(pl.Float64))}
)
