"""How many runs the shipped reports hold, and how long a reader's own would take."""

from pathlib import Path
from typing import Any, NamedTuple

import polars as pl
from snakemake.utils import update_config

from survnet.lab.manual import markdown
from survnet.lab.manual.evidence import Evidence
from survnet.lab.report import DEFAULT_CONFIG
from survnet.lab.report.frames.runs import TASK
from survnet.lab.report.pages.coverage import planned_keys, plans_with_every_file
from survnet.lab.report.saved_report import CONFIG
from survnet.lab.runner.plan.forecast import forecast
from survnet.lab.runner.plan.planner import read_config
from survnet.lab.runner.records.shipped import BENCHMARK
from survnet.lab.runner.runs import Run

REFERENCE_CONFIG = "workflow/reference.yaml"
QUICK_CONFIG = "workflow/quick.yaml"
FIRST_ROUND = {"replicates": 1, "time_limit": 3}


class Budget(NamedTuple):
    """A command that fits a time budget. `changes` is what its arguments change in the config."""

    time: str
    gives: str
    arguments: str
    changes: dict[str, Any]
    variant: str = "full"


def laptop(evidence: Evidence) -> str:
    """Tabulate what can be run on four cores within each time budget.

    A method with no shipped run is left out, so that adding one does not outdate the table.
    """
    earlier = pl.concat([evidence.grids, evidence.benchmark], how="diagonal_relaxed")
    measured = set(earlier.select("problem", "label").rows())
    rows = []
    for budget in _budgets(evidence.project):
        config = read_config(evidence.project / DEFAULT_CONFIG)
        update_config(config, budget.changes)
        planned = _runs(config, budget.variant)
        runs = [run for run in planned if (run.setup.problem, run.setup.label) in measured]
        command = f"snakemake --cores 4 {budget.arguments}".strip()
        hours = forecast(runs, earlier).hours
        rows.append([budget.time, f"`{command}`", budget.gives, f"{hours:.1f}"])
    headings = ["On four cores", "Command", "Gives", "Expected core-hours"]
    return markdown.table(headings, "lllr", rows)


def extent(evidence: Evidence) -> str:
    """Tabulate how many of the runs that their configs plan the shipped reports hold."""
    rows = []
    for title, runs, folder, variant in (
        ("The papers' grids", evidence.grids, evidence.folder, "full"),
        ("`benchmark`", evidence.benchmark, evidence.folder / BENCHMARK, "benchmark"),
    ):
        # A report's config has whole blocks, which replace the default ones.
        config = read_config(evidence.project / DEFAULT_CONFIG) | read_config(folder / CONFIG)
        studies = set(runs["study"])
        planned = planned_keys(
            run for run in _runs(config, variant) if run.instance.study in studies
        )
        for methods, is_best in (("`best`", True), ("The others", False)):
            own = runs.filter((pl.col("label") == "best") == is_best)
            keys = {key for key in planned if (key[-1] == "best") == is_best}
            done = len(keys.intersection(own.select(*TASK, "label").rows()))
            errors = len(own.filter(status="error"))
            hours = own["wall_seconds"].sum() / 3600
            rows.append([title, methods, f"{done:,} of {len(keys):,}", str(errors), f"{hours:.1f}"])
    return markdown.table(["Instances", "Methods", "Runs", "Errors", "Core-hours"], "llrrr", rows)


def _budgets(project: Path) -> list[Budget]:
    short = " ".join(f"{key}={value}" for key, value in FIRST_ROUND.items())
    quick, reference = read_config(project / QUICK_CONFIG), read_config(project / REFERENCE_CONFIG)
    return [
        Budget("Five minutes", "A slice of each study", "quick", quick, "quick"),
        Budget("An hour", "Short runs on every scenario", f"--config {short}", FIRST_ROUND),
        Budget("A night", "The reference run", f"--configfile {REFERENCE_CONFIG}", reference),
        Budget("A day", "Every method on every instance", "", {}),
    ]


def _runs(config: dict[str, Any], variant: str) -> list[Run]:
    """List the planned runs, without those on Gurobi, which depend on the reader's licence."""
    plans = plans_with_every_file(config, variant)
    return [run for plan in plans for run in plan.runs if run.setup.engine != "gurobi"]
