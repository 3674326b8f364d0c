"""`survnet compare`: what changed from the runs A to the runs B. See docs/reproducing/compare.md.

pairing      finds the tasks that are on the same graph, and pairs their runs
searches     tells whether two runs made the same search
calibration  estimates the speed ratio of two machines from identical searches
timing       makes the times comparable, and decides whether B is faster
optima       finds proofs of one side that a design of the other refutes
conditions   warns of different machines, limits and versions, and of unpaired runs
tables       the summary, the tables by method, and the largest changes
methods      the table that compares two methods
scatter      the scatter plot of the times
output       renders a comparison as text or HTML
"""

import polars as pl
from markupsafe import Markup

from survnet.errors import InputError
from survnet.lab.report.changes import conditions, methods, optima, pairing, tables, timing
from survnet.lab.report.changes.calibration import calibrations
from survnet.lab.report.changes.output import Changes
from survnet.lab.report.frames.runs import at_shorter_limit, distinct
from survnet.lab.runner.plan.table import TargetPlan
from survnet.lab.runner.records.stored import read_stored_runs


def compare_runs(
    stored_a: pl.DataFrame,
    stored_b: pl.DataFrame,
    names: tuple[str, str],
    labels: tuple[str, str] | None = None,
) -> Changes:
    """Compare the rows of two runs.parquet files, or of one that is given twice.

    Args:
        names: They tell the reader what the files are.
        labels: A method of each file. Without them, each method is compared with itself.
    """
    all_a = pairing.side(stored_a, "A")
    all_b = all_a if stored_b is stored_a else pairing.side(stored_b, "B")
    tasks = pairing.common_tasks(all_a, all_b)
    same_graphs = tasks.filter(pl.col("graphs") != "different")
    speeds = calibrations(all_a, all_b, same_graphs)
    a = pairing.with_designs_of(all_a, all_b, same_graphs)
    b = pairing.with_designs_of(all_b, all_a, same_graphs)
    if labels:
        a, b = _of_method(a, labels[0], names[0]), _of_method(b, labels[1], names[1])
        tasks = tasks.join(a.join(b, on=pairing.TASK, how="semi"), on=pairing.TASK, how="semi")
    shared = tasks.filter(pl.col("graphs") != "different")

    pairs = pairing.paired_runs(a, b, shared, across_methods=bool(labels))
    pairs = timing.with_fair_times(at_shorter_limit(pairs) if labels else pairs, speeds)
    rerun = pairs.filter("rerun")
    timings = timing.timings(rerun)
    remarks = [*timing.remarks(rerun, speeds), *conditions.flagged_runs(pairs)]
    touched = pairs.filter(pl.col("rerun").any().over(pairing.METHOD))
    if labels:
        remarks = [*methods.remarks(pairs), *remarks]
        titles = labels if labels[0] != labels[1] else (f"{labels[0]} (A)", f"{labels[1]} (B)")
        names = f"{labels[0]} in {names[0]}", f"{labels[1]} in {names[1]}"
        main_table = methods.versus_table(touched, timings, titles, remarks)
    else:
        titles = "A", "B"
        main_table = tables.methods_table(touched, timings, remarks)
    details = tables.search_table(touched), tables.largest_changes(touched)
    return Changes(
        sides=[conditions.describe("A", names[0], a), conditions.describe("B", names[1], b)],
        shared_tasks=len(shared),
        alarms=optima.changed_optima(a, b, shared),
        warnings=conditions.warnings(a, b, tasks, pairs),
        summary=tables.summary(pairs, timings),
        main_table=main_table,
        details=details,
        titles=titles,
        rerun=rerun,
        remarks=remarks,
    )


def _of_method(runs: pl.DataFrame, label: str, name: str) -> pl.DataFrame:
    choices = distinct(runs, "label")
    if label not in choices:
        listed = ", ".join(map(repr, choices)) or "none, since it has no runs"
        raise InputError(f"{name}: there is no method {label!r}; choose from {listed}")
    return runs.filter(label=label)


def baseline_html(plan: TargetPlan, stored: pl.DataFrame) -> Markup:
    """The front page's section on the config's `baseline`, or nothing if it names none."""
    if plan.baseline is None:
        return Markup()
    if not plan.baseline.exists():
        return Markup('<p id="changes">This report replaced no earlier runs to compare with.</p>')
    # No path is shown, since reports get published.
    changes = compare_runs(read_stored_runs(plan.baseline), stored, ("the baseline", "this run"))
    return Markup(changes.to_section())
