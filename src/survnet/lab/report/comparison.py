"""The tables and figures that set a study's methods beside each other, whatever the study."""

import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.charts import Chart, bounds_chart, chart_figure, profile_chart, solved_chart
from survnet.lab.report.columns import (
    marked,
    number,
    outcome,
    proven,
    seconds,
    tabulate,
    text,
    under,
)
from survnet.lab.report.measures import EVERY_RUN, percent_of, shifted_mean
from survnet.lab.report.runs import distinct, field, pair
from survnet.lab.report.tables import Table

LEAST_COVERAGE = 0.5  # a method is in a profile if it ran on this share of the instances
SLOW_SECONDS = 1.0
LEAST_MEAN_SECONDS = 1e-3  # keeps a ratio finite
STRESS_FAMILIES = ("scaling", "overrun")  # meant to run out of time, so in no comparison
MEAN_NOTE = "Means are geometric with a shift of 1 s, and count an unproven run at its limit."


def comparison_tables(runs: pl.DataFrame) -> dict[str, Table]:
    compared = runs.filter(~pl.col("family").is_in(STRESS_FAMILIES))
    return {
        "own": _own(runs.filter(family="own")),
        "methods": _methods(compared),
        "rivals": _rivals(compared),
        "scaling": _scaling(runs.filter(family="scaling")),
        "overrun": _overrun(runs.filter(family="overrun")),
    }


def comparison_figures(runs: pl.DataFrame) -> dict[str, Figure | None]:
    exact = runs.filter("exact", ~pl.col("family").is_in(STRESS_FAMILIES))
    shared = {}
    for (problem,), own in exact.group_by("problem", maintain_order=True):
        common = _common_runs(own)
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
            proven(),
            number("Errors", (pl.col("status") == "error").sum()),
            number("Limit (s)", pl.max("time_limit")),
            number("Mean (s)", shifted_mean("charged"), 2),
            number("Memory (MB)", pl.max("peak_memory_mb"), 0),
            number("Callbacks (%)", callbacks, 0),
        ],
        note=f"Proven means optimal or infeasible. {MEAN_NOTE} Memory is the peak of any run. "
        "Callbacks are separation and heuristics, with the compiled kernels that they call.",
    )


def _rivals(runs: pl.DataFrame) -> Table:
    rivals = distinct(runs.filter("exact", pl.col("label") != "best"), "label")
    pairs = pair(runs, "best", *rivals).sort(pl.col("other.label").cast(pl.Enum(rivals)))
    slow = pl.col("other.charged") > SLOW_SECONDS
    return tabulate(
        "best beside each other exact method",
        pairs,
        by=["other.label"],
        columns=[
            text("Rival", "other.label"),
            number("Instances", pl.len()),
            *under(
                "Proven", number("best", pl.sum("proven")), number("Rival", pl.sum("other.proven"))
            ),
            *under(
                "Mean (s)",
                number("best", shifted_mean("charged"), 2),
                number("Rival", shifted_mean("other.charged"), 2),
            ),
            number("Ratio", _speedup(EVERY_RUN), 1),
            *under(
                "Where it takes over 1 s",
                number("Instances", slow.sum()),
                number("Ratio", _speedup(slow), 1),
            ),
        ],
        note=f"{MEAN_NOTE} So a ratio understates the lead where the rival runs out of time.",
    )


def _speedup(among: pl.Expr) -> pl.Expr:
    ours = shifted_mean("charged", among).clip(lower_bound=LEAST_MEAN_SECONDS)
    return shifted_mean("other.charged", among) / ours


def _own(runs: pl.DataFrame) -> Table:
    columns = [
        text("Instance", "task"),
        text("Method", "label"),
        outcome("Objective"),
        number("Bound", "bound"),
        seconds(),
    ]
    return tabulate("Your own instances", runs, columns, note="Italic: not proven.")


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
