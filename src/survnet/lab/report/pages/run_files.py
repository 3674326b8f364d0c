"""The folder `runs/`: each run's log and solution as a file."""

import json
from pathlib import Path
from typing import Any

import polars as pl

from survnet.runtime.files import write_atomically

SOLUTION_FORMAT = 1
MAX_LOG_LENGTH = 20_000  # characters, from its end
SOLUTION_KEYS = ("instance", "problem", "method", "engine", "status", "objective", "bound")


def write_run_files(runs: pl.DataFrame, folder: Path) -> set[str]:
    """Write `<study>/<rest of the run's name>.json` and `.log.txt`. Returns the runs with a log."""
    logged = set()
    for run in runs.iter_rows(named=True):
        stem = run["run"].replace(".", "/", 1)
        if run["solution"]:
            write_atomically(folder / f"{stem}.json", _solution(run), durable=False)
        if (log := _log(run)) is not None:
            write_atomically(folder / f"{stem}.log.txt", log, durable=False)
            logged.add(run["run"])
    return logged


def _solution(run: dict[str, Any]) -> str:
    """Write the solution in the JSON format that `survnet check` reads."""
    head = {"format_version": SOLUTION_FORMAT, "parameters": json.loads(run["parameters"])}
    solution = head | {key: run[key] for key in SOLUTION_KEYS} | json.loads(run["solution"])
    return json.dumps(solution, separators=(",", ":")) + "\n"


def _log(run: dict[str, Any]) -> str | None:
    """Read the end of the run's log. A run that was taken over from another folder has none."""
    if run["carried"] or not run["log_file"]:
        return None
    try:
        return Path(run["log_file"]).read_text("utf-8", "replace")[-MAX_LOG_LENGTH:]
    except OSError:
        return None
