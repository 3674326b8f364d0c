"""What changed from the runs A to the runs B. docs/compare.md explains what it shows.

pairing     which tasks are on the same graph, and their runs side by side
optima      the alarms: what one side proves and the other refutes
conditions  the warnings: machines, limits, and runs without a partner
tables      proofs, times and searches by method, and the largest changes
output      all that as text and as HTML
"""

import polars as pl
from markupsafe import Markup

from survnet.lab.report.changes import conditions, optima, pairing, tables
from survnet.lab.report.changes.output import Changes
from survnet.lab.runner.plan import TargetPlan
from survnet.lab.runner.stored import read_stored_runs


def compare_runs(stored_a: pl.DataFrame, stored_b: pl.DataFrame, names: tuple[str, str]) -> Changes:
    """Compare the rows of two runs.parquet files. `names` say to the reader what A and B are."""
    a, b = pairing.side(stored_a), pairing.side(stored_b)
    tasks = pairing.common_tasks(a, b)
    shared = tasks.filter(pl.col("graphs") != "different")
    pairs = pairing.paired_runs(a, b, shared)
    redone = pairs.filter(pl.col("redone").any().over(pairing.METHOD))
    made = tables.methods_table(redone), tables.search_table(redone), tables.largest_changes(redone)
    return Changes(
        sides=[conditions.describe("A", names[0], a), conditions.describe("B", names[1], b)],
        shared_tasks=len(shared),
        alarms=optima.changed_optima(a, b, shared),
        warnings=conditions.warnings(a, b, tasks, pairs),
        summary=tables.summary(pairs),
        tables=[table for table in made if table.rows],
    )


def baseline_html(plan: TargetPlan, stored: pl.DataFrame) -> Markup:
    """The front page's section on the config's `baseline`, or nothing if it names none."""
    if plan.baseline is None:
        return Markup()
    if not plan.baseline.exists():
        return Markup('<p id="changes">This report replaced no earlier runs to compare with.</p>')
    # No path is shown, since reports get published.
    changes = compare_runs(read_stored_runs(plan.baseline), stored, ("the baseline", "this run"))
    return Markup(changes.to_section())
