"""The tables and figures that set a study's methods beside each other, whatever the study."""

from collections.abc import Sequence

import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.charts import Chart, bounds_chart, chart_figure, profile_chart, solved_chart
from survnet.lab.report.columns import (
    Computed,
    marked,
    number,
    outcome,
    proven,
    seconds,
    tabulate,
    text,
)
from survnet.lab.report.measures import percent_of, shifted_mean
from survnet.lab.report.rivals import fastest_table, rivals_table
from survnet.lab.report.runs import distinct, field, under_one_limit
from survnet.lab.report.tables import Cell, Table

LEAST_COVERAGE = 0.5  # a method is in a profile if it ran on this share of the instances
STRESS_FAMILIES = ("ordinary", "scaling", "overrun")  # they try `best`, and compare no methods
MEAN_NOTE = "Means are geometric with a shift of 1 s, and count a stopped run at its limit."


def comparison_tables(
    runs: pl.DataFrame, paper_methods: Sequence[str] = ("paper",)
) -> dict[str, Table]:
    """`paper_methods` are those of the study's `Section`."""
    compared = runs.filter(~pl.col("family").is_in(STRESS_FAMILIES))
    return {
        "own": _own(runs.filter(family="own")),
        "fastest": fastest_table(compared, paper_methods),
        "rivals": rivals_table(compared),
        "methods": _methods(compared),
        "ordinary": _ordinary(runs.filter(family="ordinary")),
        "scaling": _scaling(runs.filter(family="scaling")),
        "overrun": _overrun(runs.filter(family="overrun")),
    }


def comparison_figures(runs: pl.DataFrame) -> dict[str, Figure | None]:
    exact = runs.filter("exact", ~pl.col("family").is_in(STRESS_FAMILIES))
    shared = {}
    for (problem,), own in exact.group_by("problem", maintain_order=True):
        common = under_one_limit(_common_runs(own))
        if len(common):
            shared[f"{problem}: {common['task'].n_unique()} instances"] = common
    contested = {title: own for title, own in shared.items() if own["label"].n_unique() > 1}
    note = "Unproven and failed runs stay in the denominator."
    return {
        "profile": chart_figure(
            [profile_chart(title, own) for title, own in (contested or shared).items()],
            f"Performance profiles (Dolan and Moré), on the instances that all these ran. {note}",
        ),
        "solved": chart_figure(
            [solved_chart(title, own) for title, own in shared.items()], f"Proven over time. {note}"
        ),
        "bounds": chart_figure(
            _slowest_proof(exact),
            "Bounds over time, on the instance whose proof took best the longest.",
        ),
    }


def _common_runs(runs: pl.DataFrame) -> pl.DataFrame:
    """The methods that ran widely, on the tasks that all of them ran."""
    contested = runs.filter(pl.len().over("task") > 1)
    tasks = distinct(contested if len(contested) else runs, "task")
    wide = runs.filter(pl.len().over("label") >= LEAST_COVERAGE * len(tasks))
    complete = pl.col("label").n_unique().over("task") == pl.col("label").n_unique()
    return wide.filter(complete, pl.col("task").is_in(tasks))


def _slowest_proof(runs: pl.DataFrame) -> list[Chart]:
    slowest = runs.filter(label="best", status="optimal").top_k(1, by="seconds")
    traced = runs.join(slowest, on="task", how="semi", maintain_order="left").filter(
        pl.col("label").is_in(["best", "paper"]), pl.col("timeline").list.len() > 0
    )
    return [
        bounds_chart(f"{task}, {label}", run)
        for (task, label), run in traced.group_by("task", "label", maintain_order=True)
    ]


def _methods(runs: pl.DataFrame) -> Table:
    callbacks = percent_of(pl.sum("callback_seconds"), pl.sum("seconds")).fill_null(0)
    return tabulate(
        "Runs by method",
        runs,
        by=["problem", "label"],
        columns=[
            text("Problem", "problem"),
            text("Method", "label"),
            text("Engine", pl.col("engine").unique().sort().str.join(", ")),
            _proven_or_ended(),
            number("Errors", (pl.col("status") == "error").sum()),
            number("Limit (s)", pl.max("time_limit")),
            number("Mean (s)", shifted_mean("charged"), 2),
            number("Memory (MB)", pl.max("peak_memory_mb"), 0),
            number("Callbacks (%)", callbacks, 0),
        ],
        note="Proven means optimal or infeasible. A heuristic or an LP bound seeks no proof, and "
        f"has ended if it did its work within the limit. {MEAN_NOTE} Memory is the peak of any "
        "run. Callbacks are separation and heuristics, with the compiled kernels that they call.",
    )


def _proven_or_ended() -> Computed:
    proofs = proven()

    def write(is_exact: bool, ended: int, count: int, *counts: int) -> Cell:
        return proofs.write(*counts) if is_exact else Cell(f"not exact; {ended}/{count} ended")

    values = [pl.col("exact").all(), pl.sum("ended"), pl.len(), *proofs.values]
    return Computed(proofs.column, values, write)


def _own(runs: pl.DataFrame) -> Table:
    columns = [
        text("Instance", "task"),
        text("Method", "label"),
        outcome("Objective"),
        number("Bound", "bound"),
        seconds(),
    ]
    return tabulate("Your own instances", runs, columns, note="Italic: not proven.")


def _ordinary(runs: pl.DataFrame) -> Table:
    columns = [
        text("Network", pl.col("task").str.strip_prefix("ordinary-")),
        outcome("Objective"),
        number("Bound", "bound"),
        number("Gap (%)", 100 * pl.col("gap"), 2),
        seconds(),
    ]
    return tabulate("best on networks from no paper", runs, columns, note="Italic: not proven.")


def _scaling(runs: pl.DataFrame) -> Table:
    columns = [
        number("Nodes", field("arguments.nodes")),
        outcome("Objective"),
        number("Bound", "bound"),
        number("Gap (%)", 100 * pl.col("gap"), 2),
        seconds(),
        number("Whole process (s)", "wall_seconds", 1),
        number("Memory (MB)", "peak_memory_mb", 0),
    ]
    note = "The whole process also reads the graph, loads the kernels and checks the design."
    return tabulate("How best grows with the size", runs, columns, note=note)


def _overrun(runs: pl.DataFrame) -> Table:
    late = (pl.col("answer_seconds") - pl.col("time_limit")).clip(lower_bound=0)
    too_late = (late > 1) & (late > 0.1 * pl.col("time_limit"))
    columns = [
        text("Problem", "problem"),
        text("Method", "label"),
        text("Graph", field("arguments.shape")),
        number("Nodes", field("arguments.nodes")),
        number("Limit (s)", "time_limit"),
        number("Overrun (s)", late, 2, marked(conflict=too_late)),
        outcome("Objective"),
        number("Bound", "bound"),
    ]
    note = (
        "The overrun lasts from the time limit until the design is checked. A dagger marks more "
        "than 10% of the limit and more than 1 s. Italic: not proven."
    )
    return tabulate("How late the answer comes", runs, columns, note=note)
