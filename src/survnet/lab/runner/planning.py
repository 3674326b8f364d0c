"""From a config to the jobs of a study."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from survnet.lab.runner.catalogue import find_entry
from survnet.lab.runner.config import Common, Config, Grid
from survnet.lab.runner.downloads import Library, checksum
from survnet.lab.runner.experiment import Batch, Case, Source, Study
from survnet.lab.runner.extra_batches import (
    ordinary_batches,
    overrun_batches,
    own_batches,
    scaling_batches,
)
from survnet.lab.runner.fingerprint import code_fingerprint, digest, module_fingerprint
from survnet.lab.runner.jobs import (
    Instance,
    InstanceJob,
    Preparation,
    PreprocessJob,
    SolveJob,
    file_name,
)
from survnet.lab.runner.machine import solver_versions
from survnet.lab.runner.plan import StudyPlan
from survnet.lab.runner.rounds import in_rounds
from survnet.mip.engines.licence import gurobi_licence

# A study's batches get priorities from this down to 0, since they come from easy to hard.
# The jobs of `best`, which is the cheapest method, get this much more.
PRIORITY_RANGE = 100
ROUND_PRIORITY = 3 * PRIORITY_RANGE  # each round gets this much more than the next
MOST_ROUNDS = 1000  # later ones share the lowest priorities

Value = TypeVar("Value")


def plan_study(
    name: str, study: Study[Any], config: Config, variant: str, library: Library
) -> StudyPlan:
    """`variant` is `full`, or the name of the keys that are laid over the study's block."""
    common = config.common
    grid = config.grids[variant][name]
    batches = _batches(name, study, grid, common.seed)
    order = {source.name: None for batch in batches for source in batch.sources}
    if variant == "full":  # the other variants are short, and rounds would cost them start-ups
        batches = in_rounds(batches)
    batches = _with_folder_names([part for each in batches for part in _by_limit(each, grid)])
    rounds = [min((each.replicate for each in batch.sources), default=0) for batch in batches]
    chosen = [_chosen_sources(batch, grid, common) for batch in batches]
    files = {source.file for sources in chosen for source in sources.values() if source.file}
    library.collect(files)

    instance_jobs: list[InstanceJob] = []
    preprocess_jobs: list[PreprocessJob] = []
    solve_jobs: list[SolveJob] = []
    unlicensed = 0
    for place, (batch, sources) in enumerate(zip(batches, chosen, strict=True)):
        first = InstanceJob(
            variant=variant,
            study=name,
            batch=batch.name,
            instances=[
                _instance(source, stem, library)
                for stem, source in sources.items()
                if source.file not in library.missing
            ],
            priority=_priority(place, rounds),
        )
        jobs = _solve_jobs(first, batch, grid, common)
        if jobs:
            instance_jobs.append(first)
        # `only` leaves the jobs that methods share as they are, or the others would run again.
        preprocess_jobs += _preprocess_jobs(jobs)
        for job in jobs:
            if not common.only.keeps("methods", job.label):
                continue
            if job.task.engine == "gurobi" and gurobi_licence().fault:
                unlicensed += len(job.instances)
            else:
                solve_jobs.append(job)
    return StudyPlan(
        name=name,
        grid=grid.model_dump(mode="json"),
        jobs=solve_jobs,
        instance_order=list(order),
        missing={file: library.missing[file] for file in sorted(files & library.missing.keys())},
        unlicensed=unlicensed,
        instance_jobs=instance_jobs,
        preprocess_jobs=preprocess_jobs,
    )


def check_methods(grid: Grid) -> None:
    """Raises `InputError` if the block names a problem or method that does not exist."""
    for problem, labels in grid.methods.items():
        for label in labels or ["best"]:  # so that a problem with no methods is checked too
            find_entry(problem, label.partition("@")[0])


def _batches(name: str, study: Study[Any], grid: Grid, seed: int) -> list[Batch]:
    """Each batch once."""
    batches: list[Batch] = []
    for batch in (
        *own_batches(study, grid),
        *study.batches(grid, seed),
        *ordinary_batches(grid, seed),
        *scaling_batches(study, grid, seed),
        *overrun_batches(name, study, grid, seed),
    ):
        if batch not in batches:
            batches.append(batch)
    return batches


def _priority(place: int, rounds: list[int]) -> int:
    """That of `best` on the batch at this place, given each batch's round."""
    peers = rounds.count(rounds[place])
    earlier_peers = rounds[:place].count(rounds[place])
    in_round = 2 * PRIORITY_RANGE - PRIORITY_RANGE * earlier_peers // peers
    return ROUND_PRIORITY * max(MOST_ROUNDS - rounds[place], 0) + in_round


def _by_limit(batch: Batch, grid: Grid) -> Iterator[Batch]:
    """A job has one time limit, so the instances with their own form batches of their own."""
    parts: dict[float | None, list[Source]] = {None: []}
    for source in batch.sources:
        parts.setdefault(_instance_limit(source, grid), []).append(source)
    for limit, sources in parts.items():
        name = f"{batch.name}.{limit:g}s" if limit else batch.name
        yield replace(batch, name=name, sources=sources)


def _instance_limit(source: Source, grid: Grid) -> float | None:
    limits = reversed(grid.instance_limits.items())
    return next((limit for pattern, limit in limits if fnmatchcase(source.name, pattern)), None)


def _with_folder_names(batches: list[Batch]) -> list[Batch]:
    folders = _distinct_file_names(batch.name for batch in batches)
    return [replace(batch, name=folder) for batch, folder in zip(batches, folders, strict=True)]


def _distinct_file_names(names: Iterable[str]) -> Iterator[str]:
    """Names that would share a file, even on a disk that ignores case, are numbered."""
    taken = set()
    for name in map(file_name, names):
        candidate = name
        number = 1
        while candidate.lower() in taken:
            number += 1
            candidate = f"{name}-{number}"
        taken.add(candidate.lower())
        yield candidate


def _chosen_sources(batch: Batch, grid: Grid, common: Common) -> dict[str, Source]:
    """The sources that the config keeps, by the stems of their files."""
    sources = {source.name: source for source in batch.sources}
    chosen = {}
    for stem, source in zip(_distinct_file_names(sources), sources.values(), strict=True):
        if not common.only.keeps("instances", source.name):
            continue
        if common.replicates is not None and source.replicate >= common.replicates:
            continue
        is_sampled = _matches(source.name, grid.sample or ["*"])
        if is_sampled or source.family in ("own", "ordinary", "scaling", "overrun"):
            chosen[stem] = source
    return chosen


def _instance(source: Source, stem: str, library: Library) -> Instance:
    if source.file:
        checksums = [library.found[source.file]]
    else:
        own_files = [Path(file).expanduser() for file in source.own_files]
        checksums = [(path, checksum(path)) for path in own_files]
    parts: list[Any] = [source.name, source.generator, source.arguments, source.stored]
    if source.generator:
        module = source.generator.rpartition(".")[0]
        parts.append(code_fingerprint(f"survnet.lab.{module}"))
    if checksums:
        parts += [[content for _, content in checksums], code_fingerprint("survnet.io")]
    paths = [path for path, _ in checksums]
    return Instance(source=source, paths=paths, digest=digest(*parts), stem=stem)


def _solve_jobs(first: InstanceJob, batch: Batch, grid: Grid, common: Common) -> list[SolveJob]:
    """A job for each case and method that has instances."""
    usual_limit = _time_limit(batch, grid, common, first.variant)
    jobs = {}
    for case in batch.cases:
        if not common.only.keeps("problems", case.problem):
            continue
        for label in grid.methods.get(case.problem, []):
            instances = _narrowed(first.instances, case.problem, label, grid)
            if instances and case.takes(label.partition("@")[0]):
                own_limits = _for_method(grid.method_limits, case.problem, label)
                limit = own_limits[-1] if own_limits else usual_limit
                if first.variant == "quick":
                    limit = min(limit, common.quick_time_limit)
                job = _solve_job(first, instances, case, label, limit, common)
                if own_limits:
                    job = job.model_copy(update={"has_own_limit": True})
                jobs[job.output] = job  # a list in the config may repeat itself
    return list(jobs.values())


def _solve_job(
    first: InstanceJob,
    instances: list[Instance],
    case: Case,
    label: str,
    time_limit: float,
    common: Common,
) -> SolveJob:
    method, _, engine = label.partition("@")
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
        time_limit=time_limit,
    )
    return SolveJob(
        variant=first.variant,
        study=first.study,
        batch=first.batch,
        instances=instances,
        priority=first.priority if method == "best" else first.priority - PRIORITY_RANGE,
        task=task,
        memory_limit=common.memory_limit,
        label=label,
        method=method,
        exact=entry.exact,
        code=digest(task.code, entry.code, module_fingerprint("survnet.lab.runner.solve")),
        seed=common.seed,
        solver_versions=solver_versions(*engines),
    )


def _preprocess_jobs(solve_jobs: list[SolveJob]) -> Iterator[PreprocessJob]:
    """One for the methods that share a preprocessing, on all instances that any of them has."""
    sharing: dict[Path, list[SolveJob]] = {}
    for job in solve_jobs:
        sharing.setdefault(job.preprocessing_file, []).append(job)
    for jobs in sharing.values():
        instances = {instance.stem: instance for job in jobs for instance in job.instances}
        most_urgent = max(jobs, key=lambda job: job.priority)
        fields = {name: getattr(most_urgent, name) for name in PreprocessJob.model_fields}
        fields["instances"] = [instances[stem] for stem in sorted(instances)]
        yield PreprocessJob(**fields)


def _time_limit(batch: Batch, grid: Grid, common: Common, variant: str) -> float:
    if batch.sources and (own_limit := _instance_limit(batch.sources[0], grid)):
        return own_limit
    if variant == "benchmark":
        return batch.benchmark_time_limit or grid.time_limit or common.benchmark_time_limit
    chosen = grid.time_limit or common.time_limit
    return batch.paper_time_limit if chosen == "paper" else chosen


def _engines(name: str) -> tuple[str, ...]:
    """The engine to try first, and any stand-in. Who holds a licence now must not shape a plan."""
    if name != "auto":
        return (name,)
    return ("gurobi", "scip") if gurobi_licence().unrestricted else ("scip",)


def _narrowed(instances: list[Instance], problem: str, label: str, grid: Grid) -> list[Instance]:
    """The instances that the config's `narrow` and `replicated` leave to this method."""
    for patterns in _for_method(grid.narrow, problem, label):
        instances = [each for each in instances if _matches(each.source.name, patterns)]
    if not grid.replicated:
        return instances
    later = list(chain.from_iterable(_for_method(grid.replicated, problem, label)))
    return [
        each for each in instances if not each.source.replicate or _matches(each.source.name, later)
    ]


def _for_method(block: Mapping[str, Value], problem: str, label: str) -> list[Value]:
    """The values under the patterns that match `label` or `problem/label`."""
    return [
        value
        for pattern, value in block.items()
        if fnmatchcase(label, pattern) or fnmatchcase(f"{problem}/{label}", pattern)
    ]


def _matches(name: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)
