"""How many runs of the default grid a report holds. That is what `full` plans from config.yaml."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import polars as pl

from survnet.errors import error_context
from survnet.lab.report.frames.runs import TASK
from survnet.lab.runner.plan.planner import Planner, read_config
from survnet.lab.runner.plan.table import StudyPlan
from survnet.lab.runner.runs import Run

ANY_ADDRESS = "https://{file}"  # a plan downloads nothing
RunKey = tuple[str, str, str, str]  # a task, and a method's label


@dataclass(frozen=True)
class Coverage:
    """`done` of `planned` runs, or rounds."""

    done: int
    planned: int

    @property
    def percent(self) -> str:
        """The share, rounded down so that only the whole grid is 100%."""
        whole = 100 * self.done // self.planned
        return "under 1%" if self.done and not whole else f"{whole}%"


def default_grids(config_file: Path, names: Iterable[str]) -> dict[str, set[RunKey]]:
    """The runs that `full` would plan for these studies if every public file were at hand."""
    config = read_config(config_file)
    with error_context(config_file):
        plans = plans_with_every_file(config, "full", names)
    return {plan.name: planned_keys(plan.runs) for plan in plans}


def plans_with_every_file(
    raw_config: dict[str, Any], variant: str, names: Iterable[str] | None = None
) -> list[StudyPlan]:
    """The plans of these studies, or of all, as if every public file were at hand."""
    # Studies import the report, so it finds them by name, as it does their sections.
    studies = import_module("survnet.lab.studies").load_studies()
    # The engine does not change which runs there are, and `auto` would ask for Gurobi's licence.
    planner = Planner(raw_config | {"engine": "scip", "download_from": ANY_ADDRESS}, studies)
    return [planner.study(variant, name) for name in (studies if names is None else names)]


def planned_keys(runs: Iterable[Run]) -> set[RunKey]:
    return set(map(_key, runs))


def coverage(runs: pl.DataFrame, grid: set[RunKey] | None) -> Coverage | None:
    """Count the planned runs that are done, under any time limit and seed. Errors do not count."""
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
    for run in (run for study in studies for run in study.runs):
        if run.setup.engine == "gurobi" and "@" in run.setup.label:
            continue
        replicate = run.instance.source.replicate
        planned = max(planned, replicate + 1)
        if (run.instance.study, *_key(run)) not in recorded:
            unfinished.append(replicate)
    return Coverage(min(unfinished, default=planned), planned)


def _key(run: Run) -> RunKey:
    return run.instance.name, run.setup.problem, run.parameters, run.setup.label
