"""What each job is told, and where its files go.

A file's name ends in a digest of all that decides its content. So a record that exists is
current, and runs under different limits or code never overwrite each other. A job's output is only
a list of its files, because Snakemake deletes the outputs of a job that is interrupted.
"""

import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict

from survnet.lab.runner.experiment import Source
from survnet.lab.runner.fingerprint import digest
from survnet.runtime.files import write_atomically

GENERATED = Path("instances/generated")
RESULTS = Path("results")
LOGS = Path("logs")
LONGEST_PART = 60


def slug(*parts: object) -> str:
    """The parts as one file name that is safe in a shell and in a Snakemake pattern."""
    return ".".join(re.sub(r"[^A-Za-z0-9_+-]+", "_", str(part))[:LONGEST_PART] for part in parts)


def spec_file(rule: str, study: str, key: str) -> Path:
    return RESULTS / study / "jobs" / rule / f"{key}.json"


def patience(time_limit: float) -> float:
    """Seconds after which a run counts as hung. Reading and checking lie outside its limit."""
    return 1.25 * time_limit + 30


class Spec(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Instance(Spec):
    """A source, the places of its files, and a digest of its recipe, files and code."""

    source: Source
    paths: list[Path]
    digest: str

    @property
    def stem(self) -> str:
        return slug(self.source.name, self.digest)


class Job(Spec):
    """`priority` is higher for jobs that are expected to be cheaper."""

    rule: ClassVar[str]
    study: str
    batch: str
    instances: list[Instance]
    priority: int = 0

    @property
    def name(self) -> str:
        return slug(self.batch)

    @cached_property
    def settings_digest(self) -> str:
        return ""

    @cached_property
    def key(self) -> str:
        return f"{self.name}.{digest([i.digest for i in self.instances], self.settings_digest)}"

    @property
    def done_file(self) -> Path:
        return RESULTS / self.study / self.rule / f"{self.key}.txt"

    def graph_file(self, instance: Instance) -> Path:
        return GENERATED / self.study / f"{instance.stem}.json"

    def finish(self, made: Iterable[Path]) -> None:
        write_atomically(self.done_file, "".join(f"{path}\n" for path in made))


class InstanceJob(Job):
    rule = "instance"


class Preparation(Spec):
    """`code` is a fingerprint. `engine` and `time_limit` are for reductions that search.

    `scip_if_refused` says that `auto` chose Gurobi, so a run need not wait for its licence.
    """

    problem: str
    parameters: dict[str, Any]
    preprocessing: str
    code: str
    engine: str
    scip_if_refused: bool = False
    time_limit: float


class PreprocessJob(Job):
    """`memory_limit` is in MB."""

    rule = "preprocess"
    task: Preparation
    memory_limit: int

    @cached_property
    def case(self) -> str:
        values = (f"{name}-{value}" for name, value in self.task.parameters.items())
        return slug(self.task.problem, *values)

    @cached_property
    def task_digest(self) -> str:
        return digest(self.task.model_dump(mode="json"))

    @property
    def name(self) -> str:
        return f"{slug(self.batch)}.{self.case}.{slug(self.task.preprocessing)}"

    @cached_property
    def settings_digest(self) -> str:
        return self.task_digest

    @property
    def minutes(self) -> int:
        """The longest that the job can take, with some time to compile."""
        return int(len(self.instances) * patience(self.task.time_limit) / 60) + 10

    def preprocess_record(self, instance: Instance) -> Path:
        name = f"{self.case}.{slug(self.task.preprocessing, self.task_digest)}.json"
        return RESULTS / self.study / "preprocessing" / instance.stem / name

    def prepared_file(self, instance: Instance) -> Path:
        return self.preprocess_record(instance).with_suffix(".pickle")

    def needs(self) -> Job:
        return InstanceJob(**{name: getattr(self, name) for name in Job.model_fields})


class SolveJob(PreprocessJob):
    """`label` is the method as the config names it, which may fix an engine: best@gurobi."""

    rule = "solve"
    label: str
    method: str
    exact: bool
    code: str
    seed: int
    solver_versions: dict[str, str]

    @property
    def name(self) -> str:
        return f"{slug(self.batch)}.{self.case}.{slug(self.label)}"

    @cached_property
    def settings_digest(self) -> str:
        return digest(self.task_digest, self.label, self.code, self.seed, self.solver_versions)

    def record_file(self, instance: Instance) -> Path:
        return RESULTS / self._run_path(instance, "json")

    def log_file(self, instance: Instance) -> Path:
        return LOGS / self._run_path(instance, "log")

    def needs(self) -> Job:
        return PreprocessJob(**{name: getattr(self, name) for name in PreprocessJob.model_fields})

    def _run_path(self, instance: Instance, extension: str) -> Path:
        name = f"{self.case}.{slug(self.label, self.settings_digest, extension)}"
        return Path(self.study, "runs", instance.stem, name)


JOBS: dict[str, type[Job]] = {job.rule: job for job in (InstanceJob, PreprocessJob, SolveJob)}
