"""The table of the runs of a target."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from survnet.lab.runner.config import Common
from survnet.lab.runner.runs import Instance, Run, Setup


@dataclass(frozen=True)
class BatchPlan:
    """Runs that share the start-up of their jobs.

    Attributes:
        name: The name of the study's batch, or `first..last` if several were merged.
        parts: The runs of each of the study's batches in it.
        instances: The instances of all its runs, even of those that `only` leaves out.
        priority: Higher for a batch that is to start earlier.
    """

    name: str
    parts: dict[str, list[Run]]
    instances: list[Instance]
    priority: int = 0

    @cached_property
    def runs(self) -> list[Run]:
        return [run for runs in self.parts.values() for run in runs]

    @cached_property
    def setups(self) -> list[Setup]:
        return list({run.setup: None for run in self.runs})


@dataclass(frozen=True)
class StudyPlan:
    """One study's part of a target.

    Attributes:
        grid: The study's block of the config.
        variant: `full`, `quick`, `benchmark` or `ablation`.
        instance_order: The instances' names as the study lists them, whatever their rounds.
        missing: Why each absent public file is absent.
        unlicensed: The number of runs that are left out because Gurobi cannot start.
    """

    name: str
    grid: dict[str, Any]
    variant: str = "full"
    batches: list[BatchPlan] = field(default_factory=list)
    instance_order: list[str] = field(default_factory=list)
    missing: dict[str, str] = field(default_factory=dict)
    unlicensed: int = 0

    @cached_property
    def runs(self) -> list[Run]:
        return [run for batch in self.batches for run in batch.runs]

    @property
    def run_count(self) -> int:
        return len(self.runs)

    @cached_property
    def instances(self) -> dict[str, Instance]:
        return {run.instance.name: run.instance for run in self.runs}

    @property
    def downloads(self) -> list[str]:
        """The public files that are not in `data_dir`."""
        return sorted({each.download for each in self.instances.values() if each.download})


@dataclass(frozen=True)
class TargetPlan:
    """A target's studies.

    Attributes:
        gurobi_fault: Why Gurobi cannot start, if a run is left out for that.
        baseline: The file of runs that the config key `baseline` stands for.
    """

    target: str
    common: Common
    studies: list[StudyPlan]
    gurobi_fault: str | None = None
    baseline: Path | None = None

    @property
    def config(self) -> dict[str, Any]:
        """The part of the config from which this plan can be made again."""
        return self.common.model_dump() | {study.name: study.grid for study in self.studies}
