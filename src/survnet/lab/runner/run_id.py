"""The identifier of a run, which covers everything that determines its result."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from survnet.lab.runner.code import digest


class RunId(NamedTuple):
    """It has several parts, so that the workflow can tell in which respect two runs differ.

    Attributes:
        task: A digest of the study, the instance's name, the problem, its parameters and the
            method's label.
        seed: The solver's seed.
        inputs: A digest of the generator's or reader's arguments, and of the user's files.
        settings: A digest of the method, its options, the engine and the time limit.
        code: Two digests of code and library versions, joined by a dash. The first covers the
            code that makes the graph, and the second the code that solves it.
    """

    task: str
    seed: str
    inputs: str
    settings: str
    code: str

    def __str__(self) -> str:
        return ".".join(self)

    @property
    def graph_code(self) -> str:
        return self.code.partition("-")[0]

    @property
    def instance(self) -> tuple[str, str]:
        return self.task[: len(self.task) // 2], self.inputs


def task_digest(study: str, instance: str, problem: str, parameters: str, label: str) -> str:
    """A task is one method on one instance. `parameters` is JSON with sorted keys.

    The two halves are hashed separately, since each recurs in many tasks and so can be cached.
    """
    return _digest(study, instance) + _digest(problem, parameters, label)


def inputs_digest(arguments: Mapping[str, Any], checksums: Sequence[str] = ()) -> str:
    return digest(arguments, checksums)


def settings_digest(method: str, options: Mapping[str, Any], engine: str, limit: float) -> str:
    return digest(method, options, engine, float(limit))


def id_of_row(row: Mapping[str, Any]) -> RunId:
    """The identifier of a row of runs.parquet. For release 0.1, it is rebuilt from the columns."""
    parts = (row["digest"] or "").split(".")
    if len(parts) == len(RunId._fields):
        return RunId(*parts)
    return RunId(
        task_digest(row["study"], row["instance"], row["problem"], row["parameters"], row["label"]),
        str(row["seed"]),
        inputs_digest(json.loads(row["arguments"] or "{}")),
        settings_digest(row["method"], {}, planned_engine(row), row["time_limit"]),
        f"{row['instance_digest']}-{row['code']}",
    )


def planned_engine(row: Mapping[str, Any]) -> str:
    """The engine that a run asked for. In older records, it follows from the listed libraries."""
    if row["planned_engine"]:
        return str(row["planned_engine"])
    versions = json.loads(row["versions"] or "{}")
    if "gurobipy" in versions:
        return "auto" if "pyscipopt" in versions else "gurobi"
    return "scip" if "pyscipopt" in versions else "highs"


_digest = cache(digest)
