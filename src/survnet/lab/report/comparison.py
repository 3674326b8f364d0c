"""The tables and figures that set a study's methods beside each other, whatever the study."""

from typing import Any

import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.charts import Chart, bounds_chart, chart_figure, solved_chart
from survnet.lab.report.measures import TASK, performance_profile
from survnet.lab.report.runs import Run, Runs, task_name
from survnet.lab.report.tables import (
    Cell,
    Column,
    Table,
    columns,
    number,
    outcome,
    percent,
    ratio,
    seconds,
    text_columns,
)

LEAST_COVERAGE = 0.5  # a method is in a profile if it ran on this share of the instances
SLOW_SECONDS = 1.0
STRESS_FAMILIES = ("scaling", "overrun")  # meant to run out of time, so in no comparison
MEAN_NOTE = "Means are geometric with a shift of 1 s, and count an unproven run at its limit."


def comparison_tables(runs: Runs) -> dict[str, Table]:
    compared = runs.where(lambda run: run["family"] not in STRESS_FAMILIES)
    return {
        "own": _own(runs.where(family="own")),
        "methods": _methods(compared),
        "rivals": _rivals(compared),
        "scaling": _scaling(runs.where(family="scaling")),
        "overrun": _overrun(runs.where(family="overrun")),
    }


def comparison_figures(runs: Runs) -> dict[str, Figure | None]:
    exact = runs.where(
        lambda run: run["exact"] is not False and run["family"] not in STRESS_FAMILIES
    )
    shared = {problem: _common_runs(own) for problem, own in exact.by("problem").items()}
    shared = {
        f"{name}: {len(own.by('task'))} instances": own for name, own in shared.items() if own
    }
    contested = [(name, own) for name, own in shared.items() if len(own.by("label")) > 1]
    note = "Unproven and failed runs stay in the denominator."
    return {
        "profile": chart_figure(
            [_profile_chart(*each) for each in contested or shared.items()],
            f"Performance profiles (Dolan and Moré), on the instances that all these ran. {note}",
        ),
        "solved": chart_figure(
            [solved_chart(*each) for each in shared.items()], f"Proven over time. {note}"
        ),
        "bounds": chart_figure(
            [bounds_chart(f"{task_name(run)}, {run['label']}", run) for run in _traced(exact)],
            "Bounds over time, on the instance whose proof took best the longest.",
        ),
    }


def _common_runs(runs: Runs) -> Runs:
    tasks: dict[Any, Runs] = runs.by("task")
    tasks = {task: own for task, own in tasks.items() if len(own) > 1} or tasks
    enough = LEAST_COVERAGE * len(tasks)
    labels = tuple(label for label, own in runs.by("label").items() if len(own) >= enough)
    complete = {task for task, own in tasks.items() if set(labels) <= set(own.values("label"))}
    return runs.where(lambda run: run["task"] in complete, label=labels)


def _profile_chart(title: str, runs: Runs) -> Chart:
    frame = pl.DataFrame({key: [run[key] for run in runs] for key in (*TASK, "label", "status")})
    times = pl.Series([run["seconds"] for run in runs], dtype=pl.Float64)
    curves = performance_profile(frame.with_columns(seconds=times))
    end = 2 * max((factor for curve in curves.values() for factor in curve.positions), default=1)
    series = {}
    for label, curve in curves.items():
        shares = [100 * share for share in (0, *curve.shares)]
        series[label] = list(zip((1, *curve.positions, end), (*shares, shares[-1]), strict=True))
    return Chart(title, "Time, as a multiple of the fastest", "Proven (%)", series, "step", "x")


def _traced(runs: Runs) -> Runs:
    proofs = runs.where(label="best", status="optimal")
    slowest = max(proofs, key=lambda run: run["seconds"], default=None)
    task = slowest and slowest["task"]
    return runs.where(lambda run: run["task"] == task and run["timeline"], label=("best", "paper"))


def _methods(runs: Runs) -> Table:
    rows = []
    for (problem, label), own in runs.by("problem", "label").items():
        total = sum(own.values("seconds"))
        row = [Cell(problem), Cell(label), Cell(", ".join(sorted(own.by("engine"))))]
        row += [ratio(own.proven, len(own)), number(len(own.where(status="error")))]
        row += [number(max(own.values("time_limit"))), number(own.shifted_seconds, 2)]
        row += [number(max(own.values("peak_memory_mb")), 0)]
        rows.append([*row, number(100 * sum(own.values("callback_seconds")) / (total or 1), 0)])
    figures = "Proven", "Errors", "Limit (s)", "Mean (s)", "Memory (MB)", "Callbacks (%)"
    note = (
        f"Proven means optimal or infeasible. {MEAN_NOTE} Memory is the peak of any run. Callbacks "
        "are separation and heuristics, with the compiled kernels that they call."
    )
    heads = [*text_columns("Problem", "Method", "Engine"), *columns("", *figures)]
    return Table("Runs by method", heads, rows, note)


def _rivals(runs: Runs) -> Table:
    rows = []
    for label in runs.by("label"):
        if label != "best" and (pairs := runs.pairs("best", label)):
            exact = pairs[0][1]["exact"] is not False
            slow = [pair for pair in pairs if pair[1]["charged"] > SLOW_SECONDS]
            ours, theirs = (Runs(side) for side in zip(*pairs, strict=True))
            if exact:
                row = [Cell(label), number(len(pairs)), number(ours.proven), number(theirs.proven)]
                row += [number(ours.shifted_seconds, 2), number(theirs.shifted_seconds, 2)]
                rows.append([*row, _speedup(pairs), number(len(slow)), _speedup(slow)])
    heads = [Column("Rival", numeric=False), Column("Instances")]
    heads += columns("Proven", "best", "Rival") + columns("Mean (s)", "best", "Rival")
    heads += [Column("Ratio"), *columns("Where it takes over 1 s", "Instances", "Ratio")]
    note = f"{MEAN_NOTE} So a ratio understates the lead where the rival runs out of time."
    return Table("best beside each other exact method", heads, rows, note)


def _speedup(pairs: list[tuple[Run, Run]]) -> Cell:
    if not pairs:
        return number(None)
    ours, theirs = (Runs(side) for side in zip(*pairs, strict=True))
    return number(theirs.shifted_seconds / max(ours.shifted_seconds, 1e-3), 1)


def _own(runs: Runs) -> Table:
    rows = [
        [Cell(task_name(run)), Cell(run["label"]), outcome(run), number(run["bound"]), seconds(run)]
        for run in runs
    ]
    heads = [*text_columns("Instance", "Method"), *columns("", "Objective", "Bound", "Time (s)")]
    return Table("Your own instances", heads, rows, "Italic: not proven.")


def _scaling(runs: Runs) -> Table:
    rows = [
        [
            *(number(run["arguments.nodes"]), outcome(run), number(run["bound"])),
            *(percent(run["gap"]), seconds(run), number(run["wall_seconds"], 1)),
            number(run["peak_memory_mb"], 0),
        ]
        for run in runs
    ]
    heads = "Nodes", "Objective", "Bound", "Gap (%)", "Time (s)", "Whole process (s)", "Memory (MB)"
    note = "The whole process also reads the graph, loads the kernels and checks the design."
    return Table("How best grows with the size", columns("", *heads), rows, note)


def _overrun(runs: Runs) -> Table:
    rows = []
    for run in runs:
        answer = run.get("answer_seconds")
        late = None if answer is None else max(0.0, answer - run["time_limit"])
        too_late = late is not None and late > max(1.0, 0.1 * run["time_limit"])
        row = [Cell(run["problem"]), Cell(run["label"]), Cell(run["arguments.shape"])]
        row += [number(run["arguments.nodes"]), number(run["time_limit"])]
        row += [number(late, 2, "conflict" if too_late else None)]
        rows.append([*row, outcome(run), number(run["bound"])])
    heads = text_columns("Problem", "Method", "Graph")
    heads += columns("", "Nodes", "Limit (s)", "Overrun (s)", "Objective", "Bound")
    note = (
        "The overrun lasts from the time limit until the design is checked. A dagger marks more "
        "than 10% of the limit and more than 1 s. Italic: not proven."
    )
    return Table("How late the answer comes", heads, rows, note)
