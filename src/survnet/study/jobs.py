"""What each job is told, and where its files go.

A file's name ends in a digest of all that decides its content. So a record that exists is
current, and runs under different limits or code never overwrite each other.
"""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from survnet.study.experiment import Source
from survnet.study.fingerprint import digest

GENERATED = Path("instances/generated")
RESULTS = Path("results")
LOGS = Path("logs")


def slug(*parts: object) -> str:
    """The parts as one file name that is safe in a shell and in a Snakemake pattern."""
    return ".".join(re.sub(r"[^A-Za-z0-9_+-]+", "_", str(part)) for part in parts)


class Spec(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Instance(Spec):
    """A source, the place where its public file was found, and a digest of both and its code."""

    source: Source
    path: Path | None
    digest: str


class InstanceJob(Spec):
    study: str
    batch: str
    instances: list[Instance]

    @cached_property
    def key(self) -> str:
        return slug(self.batch, digest([instance.digest for instance in self.instances]))

    @property
    def folder(self) -> Path:
        return GENERATED / self.study / self.key

    def graph_file(self, instance: Instance) -> Path:
        return self.folder / f"{slug(instance.source.name)}.json"


class PreprocessJob(Spec):
    """`code` is the problem's fingerprint. `memory_limit` is in MB."""

    batch: InstanceJob
    problem: str
    parameters: dict[str, Any]
    preprocessing: str
    code: str
    engine: str
    time_limit: float
    memory_limit: int

    @cached_property
    def case(self) -> str:
        return slug(self.problem, *(f"{name}-{value}" for name, value in self.parameters.items()))

    @cached_property
    def settings_digest(self) -> str:
        task = self.problem, self.parameters, self.preprocessing
        return digest(*task, self.code, self.engine, self.time_limit)

    @cached_property
    def key(self) -> str:
        ending = slug(self.preprocessing, digest(self.batch.key, self.settings_digest))
        return f"{slug(self.batch.batch)}.{self.case}.{ending}"

    @property
    def folder(self) -> Path:
        return RESULTS / self.batch.study / "prepared" / self.key

    def prepared_file(self, instance: Instance) -> Path:
        return self.folder / f"{slug(instance.source.name)}.pickle"

    def record_file(self, instance: Instance) -> Path:
        ending = slug(self.preprocessing, digest(instance.digest, self.settings_digest))
        folder = RESULTS / self.batch.study / "preprocessing" / slug(instance.source.name)
        return folder / f"{self.case}.{ending}.json"


class SolveJob(Spec):
    """`label` is the method as the config names it, which may fix an engine: best@gurobi."""

    prepared: PreprocessJob
    label: str
    method: str
    engine: str
    seed: int
    solver_versions: dict[str, str]

    @property
    def batch(self) -> InstanceJob:
        return self.prepared.batch

    @cached_property
    def settings_digest(self) -> str:
        return digest(
            self.prepared.settings_digest, self.label, self.engine, self.seed, self.solver_versions
        )

    @cached_property
    def key(self) -> str:
        ending = slug(self.label, digest(self.batch.key, self.settings_digest))
        return f"{slug(self.batch.batch)}.{self.prepared.case}.{ending}"

    @property
    def done_file(self) -> Path:
        return RESULTS / self.batch.study / "solved" / f"{self.key}.txt"

    @property
    def log_file(self) -> Path:
        return LOGS / self.batch.study / "solve" / f"{self.key}.log"

    def record_file(self, instance: Instance) -> Path:
        ending = slug(self.label, digest(instance.digest, self.settings_digest))
        folder = RESULTS / self.batch.study / "runs" / slug(instance.source.name)
        return folder / f"{self.prepared.case}.{ending}.json"
