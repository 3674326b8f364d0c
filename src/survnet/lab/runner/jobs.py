"""What each job is told, and where its files go.

A job does one rule's work on a batch of instances. Paths name the grid (`full`, `quick` or
`benchmark`), study, batch, case and method, as the patterns in workflow/rules/runs.smk do.
"""

import re
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict

from survnet.lab.runner.experiment import Source
from survnet.lab.runner.fingerprint import digest

GENERATED = Path("instances/generated")
RESULTS = Path("results")
LOGS = Path("logs")
SCRATCH = Path(".snakemake/survnet")
LONGEST_PART = 60  # characters, so that a few parts fit into a file name of 255
# Seconds that a job may wait for Gurobi's licence in all. Another may keep it for a whole batch.
LICENCE_PATIENCE = 12 * 3600.0


def slug(*parts: object) -> str:
    """The parts as one file name, with a dot between them and none within them."""
    return ".".join(re.sub(r"[^A-Za-z0-9_+-]+", "_", str(part))[:LONGEST_PART] for part in parts)


def file_name(text: str) -> str:
    """The text as a file name that is safe in a shell and in a Snakemake pattern."""
    safe = re.sub(r"^\.|[^A-Za-z0-9_+.@-]+", "_", text)
    return safe[: 2 * LONGEST_PART]


def job_file(output: str | Path) -> Path:
    """Where the job that makes `output` finds what it is told."""
    return SCRATCH / "jobs" / f"{output}.json"


def patience(time_limit: float) -> float:
    """Seconds after which a run counts as hung. Reading and checking lie outside its limit."""
    return 1.25 * time_limit + 30


class Spec(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Instance(Spec):
    """An instance as a job sees it.

    Attributes:
        paths: The files that it is read or derived from.
        digest: Of its recipe, those files, and the code that reads or generates it.
        stem: Its name in file names, unique in its batch.
    """

    source: Source
    paths: list[Path]
    digest: str
    stem: str


class Job(Spec):
    """`priority` is higher for jobs that are expected to be cheaper."""

    rule: ClassVar[str]
    variant: str
    study: str
    batch: str
    instances: list[Instance]
    priority: int = 0

    @property
    def graph_folder(self) -> Path:
        return GENERATED / self.study / self.variant / self.batch

    @property
    def stages(self) -> dict[str, Path]:
        """The output of each rule that leads up to this job, and its own."""
        return {"instance": self.graph_folder}

    @property
    def output(self) -> Path:
        return self.stages[self.rule]

    @property
    def instance_summary(self) -> str:
        """Changes with any instance, and is short enough for Snakemake to show as a reason."""
        digests = [(each.stem, each.digest) for each in self.instances]
        return f"{len(digests)} instances ({digest(digests)})"


class InstanceJob(Job):
    rule = "instance"


class Preparation(Spec):
    """All that decides the preprocessing of an instance.

    Attributes:
        code: The fingerprint of the reductions and the engine.
        engine, time_limit: For reductions that search, and for the solve that follows.
        scip_if_refused: `auto` chose Gurobi, so a run need not wait for its licence.
    """

    problem: str
    parameters: dict[str, Any]
    preprocessing: str
    code: str
    engine: str
    scip_if_refused: bool = False
    time_limit: float

    @property
    def engine_name(self) -> str:
        return "auto" if self.scip_if_refused else self.engine


class PreprocessJob(Job):
    """`memory_limit` is in MB. `has_own_limit` is set if `method_limits` gave the time limit."""

    rule = "preprocess"
    task: Preparation
    memory_limit: int
    has_own_limit: bool = False

    @cached_property
    def case_folder(self) -> Path:
        values = [f"{name}-{value}" for name, value in self.task.parameters.items()]
        case = file_name(".".join([self.task.problem, *values]))
        return RESULTS / self.variant / self.study / self.batch / case

    @cached_property
    def preprocessing_file(self) -> Path:
        """Methods share it only under one limit, since the limit can stop a preprocessing."""
        limit = f".{self.task.time_limit}s" if self.has_own_limit else ""
        name = file_name(f"{self.task.preprocessing}@{self.task.engine_name}{limit}")
        return self.case_folder / "preprocessing" / f"{name}.jsonl"

    @property
    def stages(self) -> dict[str, Path]:
        return super().stages | {"preprocess": self.preprocessing_file}

    @property
    def settings(self) -> dict[str, Any]:
        """With the code and the instances, these decide the job's records."""
        return self.task.model_dump(mode="json", exclude={"code"})

    @property
    def minutes(self) -> int:
        """The longest that the job can take, with ten minutes to compile. SLURM kills it then."""
        waiting = LICENCE_PATIENCE if self.task.engine_name == "gurobi" else 0
        return int((len(self.instances) * patience(self.task.time_limit) + waiting) / 60) + 10

    @cached_property
    def task_digest(self) -> str:
        return digest(self.task.model_dump(mode="json"))

    def preprocessing_digest(self, instance: Instance) -> str:
        return digest(instance.digest, self.task_digest)

    def record_digest(self, instance: Instance) -> str:
        """A record is current if it carries this digest of all that decides it."""
        return self.preprocessing_digest(instance)

    def prepared_file(self, instance: Instance) -> Path:
        name = f"{instance.stem}.{self.preprocessing_digest(instance)}.pickle"
        return self.preprocessing_file.with_suffix("") / name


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
    def stages(self) -> dict[str, Path]:
        return super().stages | {"solve": self.case_folder / f"{file_name(self.label)}.jsonl"}

    @property
    def settings(self) -> dict[str, Any]:
        return super().settings | {"seed": self.seed, "solvers": self.solver_versions}

    @cached_property
    def settings_digest(self) -> str:
        return digest(self.label, self.code, self.settings)

    def record_digest(self, instance: Instance) -> str:
        return digest(instance.digest, self.settings_digest)

    def log_file(self, instance: Instance) -> Path:
        """The digest keeps apart the logs of runs with other limits or code."""
        folder = LOGS / self.output.relative_to(RESULTS).with_suffix("")
        return folder / f"{instance.stem}.{self.record_digest(instance)}.log"


JOBS: dict[str, type[Job]] = {job.rule: job for job in (InstanceJob, PreprocessJob, SolveJob)}
