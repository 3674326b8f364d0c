"""A page of all of a study's runs, with copies of their logs and solutions to link to."""

import json
from pathlib import Path

from survnet.lab.report.runs import Run, Runs, task_name
from survnet.lab.report.tables import Cell, Table, columns, number, outcome, seconds, text_columns
from survnet.lab.report.templating import templates
from survnet.lab.runner.jobs import slug
from survnet.runtime.files import write_atomically

SOLUTION_FORMAT = 1
LONGEST_LOG = 20_000
SOLUTION_KEYS = ("instance", "problem", "method", "engine", "status", "objective", "bound")


def write_run_list(study: str, runs: Runs, folder: Path) -> None:
    rows, logs, names = [], [], set[str]()
    for k, run in enumerate(runs):
        name = slug(run["instance"], run["problem"], *json.loads(run["parameters"]).values())
        name += f".{slug(run['label'])}"
        names.add(name := f"{name}.{k}" if name.lower() in names else name.lower())
        if run["solution"]:
            write_atomically(folder / study / f"{name}.json", _solution(run), durable=False)
        logs.append((name, _log(run)))
        row = [Cell(task_name(run)), Cell(run["label"]), Cell(run["status"]), outcome(run)]
        row += [number(run["bound"]), seconds(run), Cell("log", link=f"#{name}")]
        rows.append(
            [*row, Cell("solution", link=f"{study}/{name}.json") if run["solution"] else Cell("")]
        )
    heads = text_columns("Instance", "Method", "Status") + columns(
        "", "Objective", "Bound", "Time (s)"
    )
    table = Table(f"Every run of {study}", heads + text_columns("Log", "Solution"), rows)
    page = templates().get_template("runs.html.j2").render(table=table, logs=logs)
    write_atomically(folder / f"{study}.html", page, durable=False)


def _solution(run: Run) -> str:
    """`survnet check` reads this."""
    head = {"format_version": SOLUTION_FORMAT, "parameters": json.loads(run["parameters"])}
    solution = head | {key: run[key] for key in SOLUTION_KEYS} | json.loads(run["solution"])
    return json.dumps(solution, separators=(",", ":")) + "\n"


def _log(run: Run) -> str:
    try:
        return Path(run["log_file"] or "").read_text("utf-8", "replace")[-LONGEST_LOG:]
    except OSError:
        return "The log is gone."
