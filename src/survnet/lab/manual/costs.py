"""How many runs the shipped reports hold, and how long a reader's own would take."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl
import yaml
from snakemake.utils import update_config

from survnet.lab.manual import markdown
from survnet.lab.manual.evidence import Evidence
from survnet.lab.report import DEFAULT_CONFIG
from survnet.lab.report.coverage import planned_keys, plans_with_every_file
from survnet.lab.report.kept import CONFIG
from survnet.lab.report.runs import TASK
from survnet.lab.runner.forecast import forecast
from survnet.lab.runner.jobs import SolveJob
from survnet.lab.runner.plan import StudyPlan
from survnet.lab.runner.shipped import BENCHMARK

REFERENCE_CONFIG = "workflow/reference.yaml"
FIRST_ROUND = {"replicates": 1, "time_limit": 3}


class Offer(NamedTuple):
    """A command that fits into some time. `changes` is what its arguments do to the config."""

    time: str
    gives: str
    arguments: str
    changes: dict[str, Any]
    variant: str = "full"


def laptop(evidence: Evidence) -> str:
    """A method with no shipped run is left out, so that adding one does not outdate the table."""
    earlier = pl.concat([evidence.grids, evidence.benchmark], how="diagonal_relaxed")
    measured = set(earlier.select("problem", "label").rows())
    rows = []
    for offer in _offers(evidence.project):
        config = _read(evidence.project / DEFAULT_CONFIG)
        update_config(config, offer.changes)
        plans = _plans(config, offer.variant, lambda job: (job.task.problem, job.label) in measured)
        command = f"snakemake --cores 4 {offer.arguments}".strip()
        hours = forecast(plans, earlier).hours
        rows.append([offer.time, f"`{command}`", offer.gives, f"{hours:.1f}"])
    headings = ["On four cores", "Command", "Gives", "Expected core-hours"]
    return markdown.table(headings, "lllr", rows)


def extent(evidence: Evidence) -> str:
    """The shipped runs against those that their own configs plan."""
    rows = []
    for title, runs, folder, variant in (
        ("The papers' grids", evidence.grids, evidence.folder, "full"),
        ("`benchmark`", evidence.benchmark, evidence.folder / BENCHMARK, "benchmark"),
    ):
        # A report's config has whole blocks, which replace the default ones.
        config = _read(evidence.project / DEFAULT_CONFIG) | _read(folder / CONFIG)
        plans = _plans(config, variant, lambda _: True)
        shipped = [plan for plan in plans if plan.name in runs["study"]]
        planned = {key for plan in shipped for key in planned_keys(plan)}
        for methods, is_best in (("`best`", True), ("The others", False)):
            own = runs.filter((pl.col("label") == "best") == is_best)
            keys = {key for key in planned if (key[-1] == "best") == is_best}
            done = len(keys.intersection(own.select(*TASK, "label").rows()))
            errors = len(own.filter(status="error"))
            hours = own["wall_seconds"].sum() / 3600
            rows.append([title, methods, f"{done:,} of {len(keys):,}", str(errors), f"{hours:.1f}"])
    return markdown.table(["Instances", "Methods", "Runs", "Errors", "Core-hours"], "llrrr", rows)


def _offers(project: Path) -> list[Offer]:
    short = " ".join(f"{key}={value}" for key, value in FIRST_ROUND.items())
    reference = _read(project / REFERENCE_CONFIG)
    return [
        Offer("Five minutes", "A slice of each study", "quick", {}, "quick"),
        Offer("An hour", "Short runs on every scenario", f"--config {short}", FIRST_ROUND),
        Offer("A night", "The reference run", f"--configfile {REFERENCE_CONFIG}", reference),
        Offer("A day", "Every method on every instance", "", {}),
    ]


def _plans(
    config: dict[str, Any], variant: str, counts: Callable[[SolveJob], bool]
) -> list[StudyPlan]:
    """Runs on Gurobi never count, since they depend on the reader's licence."""
    return [
        plan.narrowed_to([job for job in plan.jobs if job.task.engine != "gurobi" and counts(job)])
        for plan in plans_with_every_file(config, variant)
    ]


def _read(path: Path) -> dict[str, Any]:
    return dict(yaml.safe_load(path.read_bytes()))
