"""How much of the default grid, that of `full` under the project's config.yaml, a report holds."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import polars as pl
import yaml

from survnet.lab.report.runs import TASK
from survnet.lab.runner.config import parse_config
from survnet.lab.runner.downloads import Library
from survnet.lab.runner.jobs import Instance, SolveJob
from survnet.lab.runner.plan import StudyPlan
from survnet.lab.runner.planning import plan_study
from survnet.runtime.files import naming

RunKey = tuple[str, str, str, str]  # a task, and a method's label


@dataclass(frozen=True)
class Coverage:
    """`done` of `planned` runs, or rounds."""

    done: int
    planned: int

    @property
    def percent(self) -> str:
        """Rounded down, so that only the whole grid is 100%."""
        whole = 100 * self.done // self.planned
        return "under 1%" if self.done and not whole else f"{whole}%"


def default_grids(config_file: Path, names: Iterable[str]) -> dict[str, set[RunKey]]:
    """The runs that `full` would plan for these studies if every public file were at hand."""
    with naming(config_file):
        plans = plans_with_every_file(yaml.safe_load(config_file.read_bytes()), "full", names)
    return {plan.name: planned_keys(plan) for plan in plans}


def plans_with_every_file(
    raw_config: dict[str, Any], variant: str, names: Iterable[str] | None = None
) -> list[StudyPlan]:
    """The plans of these studies, or of all, as if every public file were at hand."""
    # Studies import the report, so it finds them by name, as it does their sections.
    studies = import_module("survnet.lab.studies").load_studies()
    # The engine does not change which runs there are, and `auto` would ask for Gurobi's licence.
    schemas = {name: study.grid for name, study in studies.items()}
    config = parse_config(raw_config | {"engine": "scip"}, schemas)
    library = Library(config.common.data_dir, "{file}", dry=True)  # dry: it fetches nothing
    chosen = studies if names is None else names
    return [plan_study(name, studies[name], config, variant, library) for name in chosen]


def planned_keys(plan: StudyPlan) -> set[RunKey]:
    return {_key(job, each) for job in plan.jobs for each in job.instances}


def coverage(runs: pl.DataFrame, grid: set[RunKey] | None) -> Coverage | None:
    """Under whatever time limit and seed. A run that ended in an error covers nothing."""
    if not grid:
        return None
    done = runs.filter(pl.col("status") != "error").select(*TASK, "label").rows()
    return Coverage(len(grid.intersection(done)), len(grid))


def rounds_covered(studies: Iterable[StudyPlan], runs: pl.DataFrame) -> Coverage:
    """How many rounds, counted from the first, have a record of each of their runs.

    Runs that fix Gurobi do not count, since one that its licence refuses has no row.
    """
    recorded = set(runs.select("study", *TASK, "label").rows())
    planned = 0
    unfinished = []
    for job in (job for study in studies for job in study.jobs):
        if job.task.engine_name == "gurobi" and "@" in job.label:
            continue
        for instance in job.instances:
            planned = max(planned, instance.source.replicate + 1)
            if (job.study, *_key(job, instance)) not in recorded:
                unfinished.append(instance.source.replicate)
    return Coverage(min(unfinished, default=planned), planned)


def _key(job: SolveJob, instance: Instance) -> RunKey:
    parameters = json.dumps(job.task.parameters, sort_keys=True)  # as runs.parquet has them
    return instance.source.name, job.task.problem, parameters, job.label
