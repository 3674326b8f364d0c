"""From a config to the jobs of a study."""

import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from survnet.errors import InputError
from survnet.study.catalogue import preprocessing_of
from survnet.study.config import Common, Config, Grid
from survnet.study.experiment import Batch, Source
from survnet.study.fingerprint import code_fingerprint, digest, problem_fingerprint
from survnet.study.jobs import Instance, InstanceJob, PreprocessJob, SolveJob, Spec
from survnet.study.machine import solver_versions
from survnet.study.registry import find_study


class StudyPlan(Spec):
    """`missing` lists the public files that were not found, whose runs are left out."""

    name: str
    grid: dict[str, Any]
    jobs: list[SolveJob]
    missing: list[str]

    @property
    def run_count(self) -> int:
        return sum(len(job.batch.instances) for job in self.jobs)


class TargetPlan(Spec):
    """All that a report is to hold. Gathering and rendering read this, not the config."""

    target: str
    common: Common
    studies: list[StudyPlan]


def plan_study(name: str, config: Config, quick: bool) -> StudyPlan:
    common, grid = config.common, (config.quick_grids if quick else config.grids)[name]
    jobs: dict[str, SolveJob] = {}
    missing = []
    for batch in find_study(name).batches(grid, common.seed):
        instances = []
        for source in _chosen_sources(batch, common):
            path = Path(common.data_dir or "", source.file).expanduser() if source.file else None
            if path and not (common.data_dir and path.is_file()):
                missing.append(str(source.file))
            else:
                instances.append(Instance(source=source, path=path, digest=_digest(source, path)))
        limit = batch.paper_time_limit if common.time_limit == "paper" else common.time_limit
        limit = min(limit, common.quick_time_limit) if quick else limit
        made = InstanceJob(study=name, batch=batch.name, instances=instances)
        if instances:
            jobs |= {job.key: job for job in _solve_jobs(batch, made, grid, common, limit)}
    return StudyPlan(
        name=name,
        grid=grid.model_dump(mode="json"),
        jobs=list(jobs.values()),
        missing=sorted(set(missing)),
    )


def check_methods(grid: Grid) -> None:
    """Raises `InputError` if the block names a problem or method that does not exist."""
    for problem, labels in grid.methods.items():
        for label in labels:
            preprocessing_of(problem, label.partition("@")[0])


def _chosen_sources(batch: Batch, common: Common) -> list[Source]:
    chosen = {
        source.name: source
        for source in batch.sources
        if common.only.keeps("instances", source.name)
        and (common.replicates is None or source.replicate < common.replicates)
    }
    return list(chosen.values())


def _solve_jobs(
    batch: Batch, made: InstanceJob, grid: Grid, common: Common, time_limit: float
) -> Iterator[SolveJob]:
    for case in batch.cases:
        if not common.only.keeps("problems", case.problem):
            continue
        for label in grid.methods.get(case.problem, []):
            method, _, engine = label.partition("@")
            if not (case.takes(method) and common.only.keeps("methods", label)):
                continue
            prepared = PreprocessJob(
                batch=made,
                problem=case.problem,
                parameters=case.parameters,
                preprocessing=preprocessing_of(case.problem, method),
                code=problem_fingerprint(case.problem),
                engine=engine or common.engine,
                time_limit=time_limit,
                memory_limit=common.memory_limit,
            )
            yield SolveJob(
                prepared=prepared,
                label=label,
                method=method,
                engine=engine or common.engine,
                seed=common.seed,
                solver_versions=solver_versions(engine or common.engine),
            )


def _digest(source: Source, path: Path | None) -> str:
    parts: list[Any] = [source.name, source.generator, source.arguments, source.stored]
    if source.generator:
        parts.append(code_fingerprint(f"survnet.generators.{source.generator.split('.')[0]}"))
    if path:
        parts += [_file_digest(path, path.stat().st_mtime_ns), code_fingerprint("survnet.io")]
    return digest(*parts)


@cache
def _file_digest(path: Path, modified: int) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
