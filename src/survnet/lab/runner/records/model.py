"""The stored form of one preprocessing and of one run.

docs/reproducing/records.md explains the fields.
"""

import json
from pathlib import Path
from typing import Any, Final, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from survnet.errors import InputError
from survnet.runtime.files import write_atomically

FORMAT_VERSION: Final = 1
# Their keys differ by problem, so in runs.parquet they are JSON text.
NESTED = [
    "parameters",
    "arguments",
    "options",
    "solution",
    "cuts",
    "counts",
    "sizes_before",
    "sizes_after",
    "versions",
    "machine",
]


class Fault(BaseModel):
    kind: Literal["exception", "crash", "timeout", "memory", "licence"]
    message: str


class Record(BaseModel):
    """`digest` covers everything that determines the record, and `graph_digest` the graph alone.

    Older records have neither.
    """

    model_config = ConfigDict(ser_json_inf_nan="strings")

    format_version: Literal[1] = FORMAT_VERSION
    study: str
    instance: str
    problem: str
    parameters: dict[str, Any]
    preprocessing: str
    digest: str | None = None
    graph_digest: str | None = None
    node_count: int | None = None
    link_count: int | None = None
    commit: str | None = None

    @classmethod
    def read(cls, path: Path) -> Self:
        """The record in a JSON file. Raises `InputError`."""
        return cls.parse(path.read_bytes(), path)

    @classmethod
    def parse(cls, text: bytes, origin: Path | str) -> Self:
        try:
            return cls.model_validate_json(text)
        except ValidationError as error:
            raise InputError(f"{origin} is no record of format {FORMAT_VERSION}: {error}") from None

    def write(self, path: Path) -> None:
        """Write it as one line, so that such files can be concatenated into a `.jsonl` file."""
        write_atomically(path, f"{self.model_dump_json()}\n")


class PreprocessRecord(Record):
    seconds: float | None = None
    cpu_seconds: float | None = None
    sizes_before: dict[str, int] = {}
    sizes_after: dict[str, int] = {}
    reason: str | None = None
    peak_memory_mb: float
    fault: Fault | None


class RunRecord(Record):
    family: str
    scenario: str
    replicate: int
    arguments: dict[str, Any]
    label: str
    method: str
    options: dict[str, Any] = {}
    exact: bool = True
    engine: str
    planned_engine: str | None = None
    seed: int
    repeat: int = 0
    time_limit: float
    memory_limit: int

    status: Literal["optimal", "feasible", "infeasible", "unknown", "error"]
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    claimed_bound: float | None = None
    reason: str | None = None
    error_kind: str | None = None
    error: str | None = None
    solution: dict[str, Any] | None = None

    seconds: float | None = None
    cpu_seconds: float | None = None
    answer_seconds: float | None = None
    preprocess_seconds: float | None = None
    callback_seconds: float | None = None
    compile_seconds: float | None = None
    wall_seconds: float
    peak_memory_mb: float

    root_bound: float | None = None
    nodes: int | None = None
    lp_iterations: int | None = None
    cuts: dict[str, int] = {}
    counts: dict[str, float | None] = {}
    timeline: list[list[float | None]] = []
    sizes_before: dict[str, int] = {}
    sizes_after: dict[str, int] = {}

    instance_digest: str
    code: str
    versions: dict[str, str]
    machine: dict[str, str | int]
    finished: str
    log_file: str

    def as_row(self, path: Path) -> dict[str, Any]:
        """Its row of runs.parquet, where `path` is the file that it was read from."""
        row = self.model_dump()
        texts = {
            key: json.dumps(row[key], sort_keys=True) for key in NESTED if row[key] is not None
        }
        return row | texts | {"record_file": str(path), "code_files": None}
