"""The runs that a target is to hold. Gathering and rendering read this, not the config."""

from pathlib import Path
from typing import Any

from pydantic import Field

from survnet.lab.runner.config import Common
from survnet.lab.runner.jobs import InstanceJob, PreprocessJob, SolveJob, Spec


class StudyPlan(Spec):
    """One study's part of a target.

    Attributes:
        grid: The study's block of the config.
        missing: Why each absent public file is absent.
        unlicensed: The number of runs that are left out because Gurobi cannot start.
        instance_jobs, preprocess_jobs: What `jobs` depend on. A stored plan leaves them out.
    """

    name: str
    grid: dict[str, Any]
    jobs: list[SolveJob]
    missing: dict[str, str]
    unlicensed: int = 0
    instance_jobs: list[InstanceJob] = Field(default=[], exclude=True)
    preprocess_jobs: list[PreprocessJob] = Field(default=[], exclude=True)

    @property
    def run_count(self) -> int:
        return sum(len(job.instances) for job in self.jobs)

    @property
    def worst_hours(self) -> float:
        return sum(len(job.instances) * job.task.time_limit for job in self.jobs) / 3600


class TargetPlan(Spec):
    """A target's studies.

    Attributes:
        gurobi_fault: Why Gurobi cannot start, if a run is left out for that.
        baseline: The workflow's copy of the runs that the config key `baseline` names.
    """

    target: str
    common: Common
    studies: list[StudyPlan]
    gurobi_fault: str | None = None
    baseline: Path | None = None
