"""One run of a report, found by the name that its page shows, with its graph and its design."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from survnet.core.formatting import bound_text, input_decimals
from survnet.core.input.candidates import completed
from survnet.core.result import Result
from survnet.errors import InputError, error_context
from survnet.io.export.design import SolvedInstance
from survnet.lab.replay import KEY, differences, replayed, run_key
from survnet.lab.report.frames.runs import names_of_runs
from survnet.lab.report.saved_report import plan_of
from survnet.lab.runner.jobs.instances import build_instance
from survnet.lab.runner.paths import RUNS
from survnet.lab.runner.plan.extra_batches import is_own
from survnet.lab.runner.records.graph_digest import has_digest
from survnet.lab.runner.records.history import Row
from survnet.lab.runner.records.recheck import checked_parameters
from survnet.lab.runner.records.stored import read_stored_runs
from survnet.lab.runner.runs import Run
from survnet.lab.studies import load_studies


@dataclass(frozen=True)
class StoredRun:
    """Its row of runs.parquet, and the run as the report's config plans it."""

    row: Row
    planned: Run

    def solved_instance(self) -> SolvedInstance:
        """The design is checked again. Raises `InputError` if there is none, or it is invalid."""
        row = self.row
        if row["solution"] is None:
            raise InputError(f"this run has no design: its status is {row['status']}")
        graph = build_instance(self.planned.instance)
        if row["graph_digest"] and not has_digest(graph, row["graph_digest"]):
            raise InputError(f"{row['instance']} is no longer the graph that was solved")
        with error_context("the stored design"):
            parameters = checked_parameters(graph, row)
        result = replace(_result(row), decimals=input_decimals(graph))
        return SolvedInstance(completed(row["problem"], graph, parameters), result, parameters)

    def repeated(self) -> Iterator[str]:
        """Repeat the run, and yield lines on the recorded result, the new one and any changes."""
        yield f"Recorded: {_summary(self.row)}"
        (now,) = replayed([self.planned])
        yield f"Now:      {_summary(now)}"
        if now["error"] and now["error"] == self.row["error"]:
            yield "The error is the same."
        elif changes := ", ".join(differences(self.row, now)):
            yield f"Changed:  {changes}"
        else:
            yield "The nodes, cuts and design are unchanged."


def find_run(folder: Path, name: str, data_dir: str | None) -> StoredRun:
    """Only this run's public file is downloaded, if it has one. Raises `InputError`."""
    stored = read_stored_runs(folder / RUNS)
    names = names_of_runs(stored)
    if name not in names:
        similar = get_close_matches(name, names)
        hint = f"the nearest are {', '.join(similar)}" if similar else "runs.html shows each name"
        raise InputError(f"{folder}: there is no run {name!r}; {hint}")
    row = stored.row(names.index(name), named=True)
    studies = {key: each for key, each in load_studies().items() if key == row["study"]}
    wanted = tuple(row[column] for column in KEY)
    for plan in plan_of(folder, studies, data_dir, [row["instance"]]).studies:
        for file, cause in plan.missing.items():
            raise InputError(f"{file} is missing: {cause}")
        for run in plan.runs:
            if run_key(run) == wanted:
                return StoredRun(row, run)
    cause = f"{folder}: its config.yaml does not plan the run {name!r}"
    if is_own(row["family"]):
        cause += (
            f", since `files` there does not lead to {row['instance']}. Put that file back, and "
            "give this command in the folder in which the workflow ran"
        )
    raise InputError(cause)


def _summary(row: Row) -> str:
    if row["status"] == "error":
        return f"error: {row['error']}"
    if row["status"] == "unknown" and row["bound"] is not None:  # such as an LP relaxation
        ran = f"{row['label']}, {row['engine']}, {row['seconds']:.2f} s"
        return f"{row['problem']}: bound {bound_text(row['bound'])}, and no design ({ran})"
    return _result(row).summary()


def _result(row: Row) -> Result:
    """The `Result` of a run that did not end in an error."""
    details = {
        key: list(map(_with_tuples, value)) if isinstance(value, list) else value
        for key, value in json.loads(row["solution"] or "{}").items()
    }
    return Result(
        problem=row["problem"],
        method=row["label"],
        engine=row["engine"],
        status=row["status"],
        objective=row["objective"],
        bound=row["bound"],
        seconds=row["seconds"],
        edges=details.pop("edges", []),
        details=details,
        reason=row["reason"],
    )


def _with_tuples(value: Any) -> Any:
    """JSON has turned each link into a list."""
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value
