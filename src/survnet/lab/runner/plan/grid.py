"""From a study's block of the config to its table of runs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

from survnet.lab.runner.config import Config, Grid, matches_any
from survnet.lab.runner.experiment import Batch, Case, Source, Study
from survnet.lab.runner.paths import distinct_file_names
from survnet.lab.runner.plan.batches import BatchRuns, in_rounds, merged, priority, span_name
from survnet.lab.runner.plan.extra_batches import (
    EXTRA_FAMILIES,
    is_own,
    ordinary_batches,
    overrun_batches,
    own_batches,
    scaling_batches,
)
from survnet.lab.runner.plan.licence import planned_licence
from survnet.lab.runner.plan.table import BatchPlan, StudyPlan
from survnet.lab.runner.plan.variants import MethodChoice, choices
from survnet.lab.runner.public_files import FileLocator
from survnet.lab.runner.runs import PROGRAM, Instance, Run, Setup, parameters_text

Value = TypeVar("Value")


def plan_study(
    name: str, study: Study[Any], config: Config, variant: str, locator: FileLocator
) -> StudyPlan:
    """The runs of a study in one variant of its grid, such as `full` or `quick`."""
    grid = config.grids[variant][name]
    batches = _batches(name, study, grid, config.common.seed)
    order = {source.name: None for batch in batches for source in batch.sources}
    if variant == "full":  # the other variants are short
        batches = in_rounds(batches)
    batches = [part for batch in batches for part in _by_limit(batch, grid)]

    builder = _RunBuilder(name, config, variant, locator)
    names = distinct_file_names(batch.name for batch in batches)
    parts = [builder.part(folder, batch) for folder, batch in zip(names, batches, strict=True)]
    # `only.methods` comes after the merging, so that it leaves the other methods' jobs as they are.
    groups = list(merged(part for part in parts if part.runs))
    rounds = [group[0].round for group in groups]
    plans = [_batch(group, builder, priority(index, rounds)) for index, group in enumerate(groups)]
    return StudyPlan(
        name=name,
        grid=grid.model_dump(mode="json"),
        variant=variant,
        batches=[plan for plan in plans if plan.runs],
        instance_order=list(order),
        missing={file: locator.why_missing(file) for file in sorted(builder.missing)},
        unlicensed=sum(run.setup in builder.unlicensed for part in parts for run in part.runs),
    )


class _RunBuilder:
    """Makes the runs of each batch, and notes what has to be left out."""

    def __init__(self, study: str, config: Config, variant: str, locator: FileLocator) -> None:
        self.missing: set[str] = set()
        self.unlicensed: set[Setup] = set()
        self.wanted: set[Setup] = set()
        self._study = study
        self._common = config.common
        self._grid = config.grids[variant][study]
        self._variant = variant
        self._locator = locator
        self._choices = choices(self._grid)
        self._setups: dict[tuple[str, str, float], Setup] = {}

    def part(self, name: str, batch: Batch) -> BatchRuns:
        sources = {source.name: source for source in batch.sources if self._keeps(source)}
        instances = [each for each in map(self._instance, sources.values()) if each]
        seeds = list(dict.fromkeys(self._common.solver_seeds)) or [self._common.seed]
        runs: dict[tuple[str, Setup], list[Run]] = {}  # a list in the config may repeat itself
        for case in batch.cases if instances else ():
            parameters = parameters_text(case.parameters)
            for choice in self._methods(case, batch):
                setup = self._setup(case.problem, choice, batch)
                runs[parameters, setup] = [
                    Run(instance, parameters, setup, seed, repeat)
                    for instance in self._narrowed(instances, case.problem, choice)
                    for repeat, seed in enumerate(seeds)
                ]
        return BatchRuns(
            name,
            round=min((source.replicate for source in batch.sources), default=0),
            is_own=any(is_own(source.family) for source in batch.sources),
            runs=list(chain.from_iterable(runs.values())),
        )

    def _keeps(self, source: Source) -> bool:
        if not self._common.only.keeps("instances", source.name):
            return False
        if self._common.replicates is not None and source.replicate >= self._common.replicates:
            return False
        is_extra = is_own(source.family) or source.family in EXTRA_FAMILIES
        return is_extra or not self._grid.sample or matches_any(source.name, self._grid.sample)

    def _instance(self, source: Source) -> Instance | None:
        if source.file is None:
            paths = tuple(Path(file).expanduser() for file in source.own_files)
            return Instance(self._study, source, paths)
        if path := self._locator.find(source.file):
            return Instance(self._study, source, (path,))
        self.missing.add(source.file)
        return None

    def _methods(self, case: Case, batch: Batch) -> Iterator[MethodChoice]:
        """A variant runs where its method does, and a user's program where `best` does."""
        if not self._common.only.keeps("problems", case.problem):
            return
        for choice in self._choices.get(case.problem, []):
            is_taken = case.takes("best" if choice.method == PROGRAM else choice.method)
            is_excluded = choice.entry.partition("@")[0] in case.without
            if is_taken and not is_excluded and (choice.is_exact or not batch.exact_only):
                yield choice

    def _narrowed(
        self, instances: list[Instance], problem: str, choice: MethodChoice
    ) -> list[Instance]:
        """The instances on which the config's `narrow` and `replicated` let this method run."""
        for patterns in _for_method(self._grid.narrow, problem, choice):
            instances = [each for each in instances if matches_any(each.name, patterns)]
        if not self._grid.replicated:
            return instances
        later = list(chain.from_iterable(_for_method(self._grid.replicated, problem, choice)))
        return [
            each for each in instances if not each.source.replicate or matches_any(each.name, later)
        ]

    def _setup(self, problem: str, choice: MethodChoice, batch: Batch) -> Setup:
        limit = self._time_limit(problem, choice, batch)
        key = problem, choice.label, limit
        if key not in self._setups:
            engine = choice.engine or self._common.engine
            if engine == "auto" and not planned_licence().unrestricted:
                engine = "scip"
            memory = self._common.memory_limit
            setup = Setup(
                problem, choice.label, choice.method, engine, limit, memory, choice.options
            )
            self._setups[key] = setup
            if any(
                self._common.only.keeps("methods", name) for name in (choice.label, choice.entry)
            ):
                is_refused = engine == "gurobi" and planned_licence().fault
                (self.unlicensed if is_refused else self.wanted).add(setup)
        return self._setups[key]

    def _time_limit(self, problem: str, choice: MethodChoice, batch: Batch) -> float:
        grid, common = self._grid, self._common
        if own_limits := _for_method(grid.method_limits, problem, choice):
            limit = own_limits[-1]
        elif own_limit := _instance_limit(batch.sources[0], grid):
            limit = own_limit
        elif self._variant == "benchmark":
            limit = batch.benchmark_time_limit or grid.time_limit or common.benchmark_time_limit
        elif self._variant == "ablation":
            limit = grid.time_limit or common.ablation_time_limit
        else:
            chosen = grid.time_limit or common.time_limit
            limit = batch.paper_time_limit if chosen == "paper" else chosen
        return min(limit, common.quick_time_limit) if self._variant == "quick" else limit


def _batches(name: str, study: Study[Any], grid: Grid, seed: int) -> list[Batch]:
    """All batches of the study, without duplicates."""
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


def _batch(group: list[BatchRuns], builder: _RunBuilder, priority: int) -> BatchPlan:
    parts = {part.name: [run for run in part.runs if run.setup in builder.wanted] for part in group}
    instances = {run.instance.name: run.instance for part in group for run in part.runs}
    return BatchPlan(span_name(list(parts)), parts, list(instances.values()), priority)


def _by_limit(batch: Batch, grid: Grid) -> Iterator[Batch]:
    """A job has one time limit, so instances with a limit of their own get separate batches."""
    parts: dict[float | None, list[Source]] = {None: []}
    for source in batch.sources:
        parts.setdefault(_instance_limit(source, grid), []).append(source)
    for limit, sources in parts.items():
        name = f"{batch.name}.{limit:g}s" if limit else batch.name
        yield replace(batch, name=name, sources=sources)


def _instance_limit(source: Source, grid: Grid) -> float | None:
    limits = reversed(grid.instance_limits.items())
    return next((limit for pattern, limit in limits if fnmatchcase(source.name, pattern)), None)


def _for_method(block: Mapping[str, Value], problem: str, choice: MethodChoice) -> list[Value]:
    """The values under the patterns that match the method's name, alone or after `problem/`."""
    names = [
        f"{prefix}{name}" for name in (choice.label, choice.entry) for prefix in ("", f"{problem}/")
    ]
    return [
        value
        for pattern, value in block.items()
        if any(fnmatchcase(name, pattern) for name in names)
    ]
