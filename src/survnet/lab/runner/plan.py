"""The runs that a target is to hold. Gathering and rendering read this, not the config."""

from collections.abc import Container
from pathlib import Path
from typing import Any, Self

from pydantic import Field

from survnet.lab.runner.config import Common
from survnet.lab.runner.jobs import InstanceJob, PreprocessJob, SolveJob, Spec


class StudyPlan(Spec):
    """One study's part of a target.

    Attributes:
        grid: The study's block of the config.
        instance_order: The instances' names as the study lists them, whatever their rounds.
        missing: Why each absent public file is absent.
        unlicensed: The number of runs that are left out because Gurobi cannot start.
        instance_jobs, preprocess_jobs: What `jobs` depend on. A stored plan leaves them out.
    """

    name: str
    grid: dict[str, Any]
    jobs: list[SolveJob]
    instance_order: list[str] = Field(default=[])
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

    @property
    def digests(self) -> set[str]:
        return {job.record_digest(instance) for job in self.jobs for instance in job.instances}

    def without(self, digests: Container[str]) -> Self:
        """The work that is left if the records with these digests are at hand."""
        jobs = []
        for job in self.jobs:
            left = [each for each in job.instances if job.record_digest(each) not in digests]
            if left:
                jobs.append(job.model_copy(update={"instances": left}))
        return self.narrowed_to(jobs)

    def narrowed_to(self, jobs: list[SolveJob]) -> Self:
        """These solve jobs, with only the instances and preprocessing that they depend on."""
        needed: dict[Path, set[str]] = {}
        for job in jobs:
            stems = needed.setdefault(job.preprocessing_file, set())
            stems.update(each.stem for each in job.instances)
        preprocess_jobs = []
        for shared in self.preprocess_jobs:
            if shared.output in needed:
                left = [each for each in shared.instances if each.stem in needed[shared.output]]
                preprocess_jobs.append(shared.model_copy(update={"instances": left}))
        batches = {job.batch for job in jobs}
        instance_jobs = [job for job in self.instance_jobs if job.batch in batches]
        work = {"jobs": jobs, "preprocess_jobs": preprocess_jobs, "instance_jobs": instance_jobs}
        return self.model_copy(update=work)


class TargetPlan(Spec):
    """A target's studies.

    Attributes:
        gurobi_fault: Why Gurobi cannot start, if a run is left out for that.
        baseline: The workflow's copy of the runs that the config key `baseline` names.
        carried: A digest of the records that `start_from` supplies, so that they shape the plan.
    """

    target: str
    common: Common
    studies: list[StudyPlan]
    gurobi_fault: str | None = None
    baseline: Path | None = None
    carried: str | None = None
