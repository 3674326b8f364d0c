"""From a config to the jobs of a study."""

from collections.abc import Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from survnet.lab.runner.catalogue import find_entry
from survnet.lab.runner.config import Common, Config, Grid
from survnet.lab.runner.downloads import Library, checksum
from survnet.lab.runner.experiment import Batch, Source
from survnet.lab.runner.extra_batches import overrun_batches, own_batches, scaling_batches
from survnet.lab.runner.fingerprint import code_fingerprint, digest, module_fingerprint
from survnet.lab.runner.jobs import Instance, Job, Preparation, SolveJob, Spec
from survnet.lab.runner.machine import solver_versions
from survnet.lab.runner.registry import find_study
from survnet.mip.engines.licence import gurobi_licence


class StudyPlan(Spec):
    """`missing` says why each absent file is, and `unlicensed` counts Gurobi's lost runs."""

    name: str
    grid: dict[str, Any]
    jobs: list[SolveJob]
    missing: dict[str, str]
    unlicensed: int = 0

    @property
    def run_count(self) -> int:
        return sum(len(job.instances) for job in self.jobs)

    @property
    def worst_hours(self) -> float:
        return sum(len(job.instances) * job.task.time_limit for job in self.jobs) / 3600


class TargetPlan(Spec):
    """All that a report is to hold. Gathering and rendering read this, not the config."""

    target: str
    common: Common
    studies: list[StudyPlan]
    gurobi_fault: str | None = None


def plan_study(name: str, config: Config, variant: str, library: Library) -> StudyPlan:
    """`variant` is `full`, or the name of the keys that are laid over the study's block."""
    common, grid, study = config.common, config.grids[variant][name], find_study(name)
    batches = [
        replace(batch, sources=_chosen_sources(batch, grid, common))
        for batch in (
            *own_batches(study, grid),
            *study.batches(grid, common.seed),
            *scaling_batches(study, grid, common.seed),
            *overrun_batches(name, study, grid, common.seed),
        )
    ]
    wanted = {source.file for batch in batches for source in batch.sources if source.file}
    library.collect(wanted)
    jobs: dict[str, SolveJob] = {}
    for place, batch in enumerate(batches):
        sources = [source for source in batch.sources if source.file not in library.missing]
        if instances := [_instance(source, library) for source in sources]:
            limit = _time_limit(batch, grid, common, variant)
            shared = Job(
                study=name,
                batch=batch.name,
                instances=instances,
                priority=100 - 100 * place // len(batches),
            )
            for job in _solve_jobs(batch, grid, common, limit, shared):
                jobs[job.key] = job
    usable = [
        job for job in jobs.values() if job.task.engine != "gurobi" or not gurobi_licence().fault
    ]
    return StudyPlan(
        name=name,
        grid=grid.model_dump(mode="json"),
        jobs=usable,
        missing={file: library.missing[file] for file in sorted(wanted & library.missing.keys())},
        unlicensed=sum(len(job.instances) for job in jobs.values())
        - sum(len(job.instances) for job in usable),
    )


def check_methods(grid: Grid) -> None:
    """Raises `InputError` if the block names a problem or method that does not exist."""
    for problem, labels in grid.methods.items():
        for label in labels or ["best"]:
            find_entry(problem, label.partition("@")[0])


def _time_limit(batch: Batch, grid: Grid, common: Common, variant: str) -> float:
    if variant == "benchmark":
        return batch.benchmark_time_limit or grid.time_limit or common.benchmark_time_limit
    chosen = grid.time_limit or common.time_limit
    limit = batch.paper_time_limit if chosen == "paper" else chosen
    return min(limit, common.quick_time_limit) if variant == "quick" else limit


def _chosen_sources(batch: Batch, grid: Grid, common: Common) -> list[Source]:
    chosen = {
        source.name: source
        for source in batch.sources
        if common.only.keeps("instances", source.name)
        and (common.replicates is None or source.replicate < common.replicates)
        and (
            source.family in ("own", "scaling", "overrun")
            or any(fnmatchcase(source.name, pattern) for pattern in grid.sample or ["*"])
        )
    }
    return list(chosen.values())


def _solve_jobs(
    batch: Batch, grid: Grid, common: Common, limit: float, shared: Job
) -> Iterator[SolveJob]:
    """Studies list their batches from easy to hard, and `best` is the cheapest method."""
    for case in batch.cases:
        for label in grid.methods.get(case.problem, []):
            method, _, engine = label.partition("@")
            kept = common.only.keeps("problems", case.problem) and common.only.keeps(
                "methods", label
            )
            instances = [
                i for i in shared.instances if _is_wanted(i.source, case.problem, label, grid)
            ]
            if not (kept and case.takes(method) and instances):
                continue
            entry = find_entry(case.problem, method)
            engines = _engines(entry.engine or engine or common.engine)
            engine_code = code_fingerprint(*(f"survnet.mip.engines.{name}" for name in engines))
            task = Preparation(
                problem=case.problem,
                parameters=case.parameters,
                preprocessing=entry.preprocessing,
                code=digest(entry.preprocess_code, engine_code),
                engine=engines[0],
                scip_if_refused=len(engines) > 1,
                time_limit=limit,
            )
            yield SolveJob(
                study=shared.study,
                batch=shared.batch,
                instances=instances,
                priority=shared.priority + 100 * (method == "best"),
                task=task,
                memory_limit=common.memory_limit,
                label=label,
                method=method,
                exact=entry.exact,
                code=digest(task.code, entry.code, module_fingerprint("survnet.lab.runner.solve")),
                seed=common.seed,
                solver_versions=solver_versions(*engines),
            )


def _engines(name: str) -> tuple[str, ...]:
    """The engine to try first, and any stand-in. Who holds a licence now must not shape a plan."""
    if name != "auto":
        return (name,)
    return ("gurobi", "scip") if gurobi_licence().unrestricted else ("scip",)


def _is_wanted(source: Source, problem: str, label: str, grid: Grid) -> bool:
    return all(
        any(fnmatchcase(source.name, pattern) for pattern in instances)
        for key, instances in grid.narrow.items()
        if fnmatchcase(label, key) or fnmatchcase(f"{problem}/{label}", key)
    )


def _instance(source: Source, library: Library) -> Instance:
    own = [Path(file).expanduser() for file in source.own_files]
    found = [library.found[source.file]] if source.file else [(p, checksum(p)) for p in own]
    parts: list[Any] = [source.name, source.generator, source.arguments, source.stored]
    if source.generator:
        parts.append(code_fingerprint(f"survnet.lab.{source.generator.rpartition('.')[0]}"))
    if found:
        parts += [[content for _, content in found], code_fingerprint("survnet.io")]
    return Instance(source=source, paths=[path for path, _ in found], digest=digest(*parts))
