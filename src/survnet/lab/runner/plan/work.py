"""A study's jobs, with their output paths and their pending runs."""

import json
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path

from survnet.lab.runner.paths import GENERATED, RECIPES, RESULTS, distinct_file_names, file_name
from survnet.lab.runner.plan.batches import (
    PRIORITY_RANGE,
    max_job_seconds,
    split_into_jobs,
    worst_seconds,
)
from survnet.lab.runner.plan.table import BatchPlan, StudyPlan
from survnet.lab.runner.records.history import FinishedRun, History
from survnet.lab.runner.runs import Run, Setup


@dataclass
class Job:
    """The runs of one method on one batch, or the preprocessing that several such jobs share.

    Attributes:
        graphs: The output of the rule `instance` for its batch.
        runs: The runs in its output. Runs from `start_from` or of older code are not among them.
        pending: Those of `runs` that have no record yet.
        is_restarted: Whether the user has forced it or deleted its output, which voids its records.
        preprocessing: The job of the rule `preprocess` that it waits for, if there is one.
    """

    output: Path
    batch: BatchPlan
    graphs: Path
    setup: Setup
    runs: list[Run]
    pending: list[Run] = field(default_factory=list)
    is_restarted: bool = False
    preprocessing: "Job | None" = None

    @property
    def is_solving(self) -> bool:
        return self.output.parent.name != "preprocessing"

    @property
    def priority(self) -> int:
        return self.batch.priority - (0 if self.setup.method == "best" else PRIORITY_RANGE)


IsForced = Callable[[dict[str, Path]], bool]
"""Given the outputs of a job and of its upstream jobs by rule, says whether any is forced."""


class StudyWork:
    """The jobs of one study. With `keeps_older`, a run of older code counts as finished."""

    def __init__(
        self, plan: StudyPlan, history: History, keeps_older: bool, is_forced: IsForced
    ) -> None:
        self.plan = plan
        self.history = history
        self.keeps_older = keeps_older
        self._is_forced = is_forced
        self._finished: dict[Run, FinishedRun] = {}
        self._stages: dict[tuple[str, Setup], dict[str, Path]] = {}
        self._folder = RESULTS / plan.variant / plan.name
        self._run_counts = Counter(run.setup for run in plan.runs)
        labels = list({setup.label: None for setup in self._run_counts})
        self._label_files = dict(zip(labels, distinct_file_names(labels), strict=True))

    @cached_property
    def batches(self) -> dict[str, BatchPlan]:
        """Each batch under its own name, and under those of the study's batches in it."""
        return {name: batch for batch in self.plan.batches for name in (*batch.parts, batch.name)}

    def graphs(self, batch: BatchPlan) -> Path:
        return GENERATED / self.plan.name / self.plan.variant / batch.name

    def outdated(self, job: Job) -> Iterator[Path]:
        """The files that must be made again for this job: its output, and those that it reads."""
        if not job.pending and self._is_current(job):
            return
        yield job.output
        if job.pending and job.preprocessing:
            yield job.preprocessing.output
        is_forced = self._is_forced({"instance": job.graphs})
        if is_forced or not self.has_current_graphs(job.batch):
            yield job.graphs

    def _is_current(self, job: Job) -> bool:
        if self.keeps_older:  # the output may then hold more than it is asked for
            return job.output.exists()
        store = self.history.store
        if job.is_solving:
            return store.manifests.holds(job.output, (store.run_file(run.id) for run in job.runs))
        records = (store.preprocessing_files(run.preprocessing_id)[0] for run in job.runs)
        return not job.is_restarted and store.manifests.holds(job.output, records)

    def has_current_graphs(self, batch: BatchPlan) -> bool:
        path = self.graphs(batch) / RECIPES
        if not path.exists():
            return False
        lines = path.read_bytes().splitlines()
        stored = [(recipe["digest"], recipe["paths"]) for recipe in map(json.loads, lines)]
        return stored == [(each.digest, each.recipe["paths"]) for each in batch.instances]

    @cached_property
    def jobs(self) -> dict[Path, Job]:
        """The jobs of the rule `solve` that the study's targets ask for, by their outputs."""
        jobs = []
        for batch in self.plan.batches:
            own = [job for job in self._solve_jobs(batch) if job.runs]
            self._share_preprocessing(own)
            jobs += own
        return {job.output: job for job in jobs}

    @cached_property
    def preprocess_jobs(self) -> dict[Path, Job]:
        shared = [job.preprocessing for job in self.jobs.values() if job.preprocessing]
        return {job.output: job for job in shared}

    @cached_property
    def finished(self) -> dict[Run, FinishedRun]:
        """The record of each run that is not pending."""
        pending = {run for job in self.jobs.values() for run in job.pending}
        return {run: found for run, found in self._finished.items() if run not in pending}

    def find(self, output: Path, is_named: bool) -> Job | None:
        """The job for an output. Its batch and case may be parts of those that targets ask for.

        A preprocessing covers only the pending runs, unless it `is_named` as a target.
        """
        if known := self.jobs.get(output) or (
            None if is_named else self.preprocess_jobs.get(output)
        ):
            return known
        name, case, *_ = output.relative_to(self._folder).parts
        if (batch := self.batches.get(name)) is None:
            return None
        for runs in _by_setup(batch.parts.get(name, batch.runs)).values():
            if chosen := [
                run
                for run in runs
                if case in (run.setup.problem, _case_name(run.setup.problem, run.parameters))
            ]:
                job = self._solve_job(batch, name, case, chosen)
                if output == job.output:
                    return job
                if output == job.output.parent / self._preprocessing_name(batch, job.setup):
                    return self._preprocess_job(output, job, chosen)
        return None

    def invalidated(self) -> Iterator[Path]:
        """The files of the store that no longer count, whichever jobs are asked for."""
        yield from map(self.history.store.run_file, self.history.invalidated)
        yield from self.history.store.manifests.of_deleted_outputs

    def superseded(self, job: Job) -> Iterator[Path]:
        """The files of the store that must be deleted before this job is restarted."""
        store = self.history.store
        if job.is_solving:
            yield from (store.run_file(run.id) for run in job.runs)
            # If only a part of a job was asked for, the full job's output is outdated too.
            full_jobs = self.jobs.values() if job.output not in self.jobs else [job]
            sharing = (each for each in full_jobs if not set(job.runs).isdisjoint(each.runs))
            yield from (store.manifests.file(each.output) for each in (job, *sharing))
        is_preprocessing_forced = self._is_forced(self._upstream_outputs(job.batch, job.setup))
        if (is_preprocessing_forced or not job.is_solving) and not job.setup.is_program:
            for run in job.runs:
                yield from store.preprocessing_files(run.preprocessing_id)

    def _solve_jobs(self, batch: BatchPlan) -> Iterator[Job]:
        parts = {name: _by_setup(runs) for name, runs in batch.parts.items()}
        for setup in batch.setups:
            seconds = max_job_seconds(setup, self._run_counts[setup])
            own_parts = {name: groups.get(setup, []) for name, groups in parts.items()}
            for name, runs in split_into_jobs(own_parts, seconds):
                for case, chosen in _cases(runs, split=worst_seconds(runs) > seconds).items():
                    yield self._solve_job(batch, name, case, chosen)

    def _solve_job(self, batch: BatchPlan, name: str, case: str, runs: list[Run]) -> Job:
        setup = runs[0].setup
        output = self._folder / name / case / f"{self._label_files[setup.label]}.jsonl"
        job = Job(output, batch, self.graphs(batch), setup, runs=[])
        stages = self._upstream_outputs(batch, setup) | {"solve": output}
        manifests = self.history.store.manifests
        job.is_restarted = (
            self._is_forced(stages) or manifests.file(output) in manifests.of_deleted_outputs
        )
        for run in runs:
            found = self.history.find(run, self.keeps_older, carried_only=job.is_restarted)
            if found is None:
                job.pending.append(run)
            else:
                self._finished[run] = found
            if found is None or (found.path and found.id == run.id):
                job.runs.append(run)
        return job

    def _preprocess_job(self, output: Path, solve_job: Job, runs: list[Run]) -> Job:
        """The job that preprocesses each instance of `runs` once for each set of parameters."""
        tasks = {(run.instance.name, run.parameters): run for run in runs}
        chosen = [tasks[key] for key in sorted(tasks)]
        is_restarted = self._is_forced({"instance": solve_job.graphs, "preprocess": output})
        return Job(
            output,
            solve_job.batch,
            solve_job.graphs,
            solve_job.setup,
            chosen,
            is_restarted=is_restarted,
        )

    def _upstream_outputs(self, batch: BatchPlan, setup: Setup) -> dict[str, Path]:
        """The outputs of the rules `instance` and `preprocess` for a method on a batch."""
        if (batch.name, setup) not in self._stages:
            (case,) = _cases([run for run in batch.runs if run.setup.problem == setup.problem])
            prepared = self._folder / batch.name / case / self._preprocessing_name(batch, setup)
            self._stages[batch.name, setup] = {
                "instance": self.graphs(batch),
                "preprocess": prepared,
            }
        return self._stages[batch.name, setup]

    def _preprocessing_name(self, batch: BatchPlan, setup: Setup) -> str:
        """Only methods with the same limit share a preprocessing, since the limit can stop it."""
        limits = {other.time_limit for other in batch.setups if other.problem == setup.problem}
        limit = f".{setup.time_limit}s" if len(limits) > 1 else ""
        return f"preprocessing/{file_name(f'{setup.preprocessing}@{setup.engine}{limit}')}.jsonl"

    def _share_preprocessing(self, jobs: list[Job]) -> None:
        """A preprocessing that only one method needs is done in its jobs, to save a start-up."""
        sharing: dict[Path, list[Job]] = {}
        for job in jobs:
            if not job.setup.is_program:
                output = self._upstream_outputs(job.batch, job.setup)["preprocess"]
                sharing.setdefault(output, []).append(job)
        for output, solve_jobs in sharing.items():
            if len({job.setup for job in solve_jobs}) > 1:
                first = max(solve_jobs, key=lambda job: job.priority)
                runs = [run for job in solve_jobs for run in job.pending]
                shared = self._preprocess_job(output, first, runs)
                for job in solve_jobs:
                    job.preprocessing = shared


def _by_setup(runs: Iterable[Run]) -> dict[Setup, list[Run]]:
    groups: dict[Setup, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.setup, []).append(run)
    return groups


def _cases(runs: list[Run], split: bool = False) -> dict[str, list[Run]]:
    """The runs under their problem's name, or else under a name for each set of parameters."""
    groups: dict[str, list[Run]] = {}
    for run in runs:
        groups.setdefault(run.parameters, []).append(run)
    if len(groups) > 1 and not split:
        return {runs[0].setup.problem: runs}
    names = distinct_file_names(_case_name(runs[0].setup.problem, text) for text in groups)
    return dict(zip(names, groups.values(), strict=True))


@cache
def _case_name(problem: str, parameters: str) -> str:
    values = [f"{name}-{value}" for name, value in json.loads(parameters).items()]
    return file_name(".".join([problem, *values]))
