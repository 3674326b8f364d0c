"""The tables and figures that compare a study's methods, whatever the study."""

from dataclasses import replace

import polars as pl

from survnet.drawing.figures import Figure
from survnet.lab.report.comparison.profiles import profile_figures
from survnet.lab.report.comparison.speedups import fastest_table, rivals_table
from survnet.lab.report.exhibits.columns import (
    SHIFTED_MEAN_NOTE,
    Computed,
    claimed_bound,
    marked,
    method_label,
    number,
    outcome,
    proven,
    seconds,
    tabulate,
    text,
    time_limit,
)
from survnet.lab.report.exhibits.tables import Cell, Table
from survnet.lab.report.frames.programs import CLAIM_NOTE, IS_PROGRAM
from survnet.lab.report.frames.runs import IS_OWN, OWN_NAME, field, grouped_by, with_shown_names
from survnet.lab.report.frames.subsets import comparable_subsets, subsets
from survnet.lab.report.section import Section
from survnet.lab.report.statistics.measures import percent_of, shifted_mean

STRESS_FAMILIES = ("ordinary", "scaling", "overrun")  # stress tests, which compare no methods
CALLBACKS = percent_of(pl.sum("callback_seconds"), pl.sum("seconds")).fill_null(0)


def comparison_tables(runs: pl.DataFrame, section: Section) -> dict[str, Table]:
    compared = _compared(runs)
    tables = {
        "own": _own(runs.filter(IS_OWN)),
        "fastest": fastest_table(compared, section),
        "rivals": rivals_table(compared),
        "methods": _methods(compared),
        "subsets": _subsets(compared),
        "ordinary": _ordinary(runs.filter(family="ordinary")),
        "scaling": _scaling(runs.filter(family="scaling")),
        "overrun": _overrun(runs.filter(family="overrun")),
    }
    if len(compared.filter(IS_PROGRAM)):
        for key in ("rivals", "methods", "subsets"):
            tables[key] = replace(tables[key], note=f"{tables[key].note} {CLAIM_NOTE}")
    return tables


def comparison_figures(runs: pl.DataFrame) -> dict[str, Figure | None]:
    return profile_figures(_compared(runs).filter("exact"))


def _compared(runs: pl.DataFrame) -> pl.DataFrame:
    """Leave out the stress tests, and runs with a node limit, which would look like time-outs."""
    has_node_limit = pl.col("options").str.contains('"node_limit"', literal=True).fill_null(False)
    return with_shown_names(runs.filter(~pl.col("family").is_in(STRESS_FAMILIES), ~has_node_limit))


def _with_conditions(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `is_equal`: all methods of the problem ran on the same instances and limits."""
    methods = pl.col("label").n_unique()
    is_equal = methods.over("problem", "task", "time_limit") == methods.over("problem")
    runs = runs.with_columns(is_equal=is_equal)
    return runs.with_columns(pl.col("is_equal").all().over("problem"))


def _subsets(runs: pl.DataFrame) -> Table:
    """Compare methods on their common instances, for the problems where `_methods` cannot."""
    uneven = _with_conditions(runs).filter(~pl.col("is_equal"))
    parts = [
        subset.runs.with_columns(subset=pl.lit(subset.name))
        for subset in comparable_subsets(subsets(uneven))
    ]
    return tabulate(
        "Methods on equal sets of instances",
        pl.concat(parts) if parts else uneven,
        by=["problem", "subset", "label"],
        columns=[
            text("Problem", "problem"),
            text("Instances", "subset"),
            method_label(),
            _proven_or_ended(),
            number("Mean (s)", shifted_mean("capped_time"), 2),
            number("Callbacks (%)", CALLBACKS, 0),
        ],
        note="Each set has the methods that ran on all of its instances, cut off at the "
        f"shortest of their limits. {SHIFTED_MEAN_NOTE}",
    )


def _methods(runs: pl.DataFrame) -> Table:
    if_equal = pl.when(pl.col("is_equal").all()).then
    return tabulate(
        "Runs by method",
        grouped_by(_with_conditions(runs), "problem"),
        by=["problem", "label"],
        columns=[
            text("Problem", "problem"),
            method_label(),
            text("Engine", pl.col("engine").unique().sort().str.join(", ")),
            _proven_or_ended(),
            number("Errors", (pl.col("status") == "error").sum()),
            time_limit("Limit"),
            number("Mean (s)", if_equal(shifted_mean("capped_time")), 2),
            number("Memory (MB)", pl.max("peak_memory_mb"), 0),
            number("Callbacks (%)", if_equal(CALLBACKS), 0),
        ],
        note="Proven means optimal or infeasible. A heuristic or an LP bound seeks no proof, and "
        f"has ended if it did its work within the limit. {SHIFTED_MEAN_NOTE} "
        "Memory is the peak of any run. "
        "Callbacks are separation and heuristics, with the compiled kernels that they call. "
        "A problem has means and callbacks here only if all of its methods ran on the same "
        "instances under the same limits. Otherwise only the table of equal sets compares them.",
    )


def _proven_or_ended() -> Computed:
    proofs = proven()

    def write(is_exact: bool, ended: int, count: int, *counts: int) -> Cell:
        return proofs.write(*counts) if is_exact else Cell(f"not exact; {ended}/{count} ended")

    values = [pl.col("exact").all(), pl.sum("ended"), pl.len(), *proofs.values]
    return Computed(proofs.column, values, write)


def _own(runs: pl.DataFrame) -> Table:
    family = [text("Family", OWN_NAME)] if len(runs.filter(OWN_NAME.is_not_null())) else []
    columns = [
        *family,
        text("Instance", "task"),
        method_label(),
        outcome("Objective"),
        number("Bound", "bound"),
        *claimed_bound(runs),
        seconds(),
    ]
    note = "Italic: not proven."
    if claimed_bound(runs):
        note += " A claimed bound is an external program's own. †: a checked design refutes it."
    return tabulate("Your own instances", runs, columns, note=note)


def _method_unless_best(runs: pl.DataFrame) -> list[Computed]:
    return [method_label()] if (runs["label"] != "best").any() else []


def _ordinary(runs: pl.DataFrame) -> Table:
    columns = [
        text("Network", pl.col("task").str.strip_prefix("ordinary-")),
        *_method_unless_best(runs),
        outcome("Objective"),
        number("Bound", "bound"),
        number("Gap (%)", 100 * pl.col("gap"), 2),
        seconds(),
    ]
    return tabulate("`best` on networks from no paper", runs, columns, note="Italic: not proven.")


def _scaling(runs: pl.DataFrame) -> Table:
    columns = [
        number("Nodes", field("arguments.nodes")),
        *_method_unless_best(runs),
        outcome("Objective"),
        number("Bound", "bound"),
        number("Gap (%)", 100 * pl.col("gap"), 2),
        seconds(),
        number("Whole process (s)", "wall_seconds", 1),
        number("Memory (MB)", "peak_memory_mb", 0),
    ]
    note = "The whole process also reads the graph, loads the kernels and checks the design."
    return tabulate("How `best` scales with the size of the graph", runs, columns, note=note)


def _overrun(runs: pl.DataFrame) -> Table:
    late = (pl.col("answer_seconds") - pl.col("time_limit")).clip(lower_bound=0)
    too_late = (late > 1) & (late > 0.1 * pl.col("time_limit"))
    columns = [
        text("Problem", "problem"),
        method_label(),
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
    return tabulate("Overrun of the time limit", runs, columns, note=note)
