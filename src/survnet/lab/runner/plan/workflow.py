"""The Snakefile's interface to the plan: the targets, and the job behind each output."""

import json
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

from survnet.errors import InputError, error_context
from survnet.lab.runner.code import digest
from survnet.lab.runner.config import VARIANTS
from survnet.lab.runner.experiment import Study
from survnet.lab.runner.paths import GENERATED, REPORTS, RESULTS, RUNS, gathered_file
from survnet.lab.runner.plan.notices import notices
from survnet.lab.runner.plan.planner import Planner
from survnet.lab.runner.plan.table import BatchPlan, TargetPlan
from survnet.lab.runner.plan.work import Job, StudyWork
from survnet.lab.runner.public_files import checksum
from survnet.lab.runner.records.baseline import replaced_runs
from survnet.lab.runner.records.history import FinishedRun, History, carried_runs
from survnet.lab.runner.records.store import Store

AUDITED = RESULTS / "audited"


@dataclass(frozen=True)
class Request:
    """What the command line asks for.

    Attributes:
        targets: Names of targets and paths of files.
        forced: Names of rules and paths of files.
        keeps_older: Whether `--rerun-triggers` leaves out `code`.
    """

    targets: Collection[str] = ()
    forced: Collection[str] = ()
    keeps_older: bool = False


class Workflow:
    """`request` is a function, since the command line is known only after the Snakefile is read."""

    def __init__(
        self,
        raw_config: Mapping[str, Any],
        studies: Mapping[str, Study[Any]],
        request: Callable[[], Request] = Request,
    ) -> None:
        self.planner = Planner(raw_config, studies)
        self.common = self.planner.config.common
        self._ask_for_request = request
        self._studies: dict[tuple[str, str], StudyWork] = {}
        self._jobs: dict[Path, Job] = {}

    def study(self, variant: str, name: str) -> StudyWork:
        if (variant, name) not in self._studies:
            history = History(
                Store.of(variant, name), self._carried.get(name, []), self.common.memory_limit
            )
            plan = self.planner.study(variant, name)
            work = StudyWork(plan, history, self._request.keeps_older, self._is_forced)
            self._studies[variant, name] = work
        return self._studies[variant, name]

    def studies(self, target: str) -> list[StudyWork]:
        return [self.study(plan.variant, plan.name) for plan in self.planner.target(target).studies]

    def job(self, output: str | Path) -> Job:
        """The job that makes `output`. Raises `InputError` if the config asks for none."""
        path = Path(output)
        if path not in self._jobs:
            work = self.study(*path.relative_to(RESULTS).parts[:2])
            if (job := work.find(path, path in self._targets)) is None:
                raise _unknown_path_error(path, [*work.jobs, *work.preprocess_jobs])
            self._jobs[path] = job
        return self._jobs[path]

    def batch(self, variant: str, study: str, name: str) -> BatchPlan:
        work = self.study(variant, study)
        if name not in work.batches:
            raise _unknown_path_error(Path(name), list(map(Path, work.batches)))
        return work.batches[name]

    def record_files(self, target: str) -> list[str]:
        return [str(output) for work in self.studies(target) for output in work.jobs]

    def config_text(self, target: str) -> str:
        return json.dumps(self.planner.target(target).config)

    def state(self, target: str) -> str:
        """A digest of everything that the target's report depends on, except its records."""
        plan = self.planner.target(target)
        self._check_start_from(target)
        carried = [each.row()["finished"] for runs in self._carried.values() for each in runs[-1:]]
        omitted = [(study.missing, study.unlicensed) for study in plan.studies]
        return digest(plan.config, carried, omitted, _baseline_checksum(plan))

    def notices(self, reference: Path) -> str:
        """The summary that is printed before the first job starts."""
        asked = self._requested_jobs.items()
        return "\n".join(line for name, jobs in asked for line in notices(name, jobs, reference))

    @cached_property
    def pending_run_count(self) -> int:
        return len({run for _, job in self._all_requested_jobs() for run in job.pending})

    @cached_property
    def outdated(self) -> set[Path]:
        """The outputs of `instance`, `preprocess`, `solve` and `gather` that must be made."""
        outdated = {path for work, job in self._all_requested_jobs() for path in work.outdated(job)}
        for path in self._targets:
            if path.parent.parent.parent == GENERATED:
                study, variant, name = path.parts[-3:]
                if not self.study(variant, study).has_current_graphs(
                    self.batch(variant, study, name)
                ):
                    outdated.add(path)
        targets = self._requested_jobs.keys() & self.planner.targets
        return outdated | {
            REPORTS / each / RUNS for each in targets if not self._is_gathered(each, outdated)
        }

    def _is_gathered(self, target: str, outdated: set[Path]) -> bool:
        """Whether its runs.parquet holds the present records, none of which is `outdated`."""
        studies, path = self.studies(target), gathered_file(target)
        if not path.exists() or any(outdated.intersection(work.jobs) for work in studies):
            return False
        return path.read_text().split() == [work.history.state(work.plan.runs) for work in studies]

    @cached_property
    def superseded(self) -> list[str]:
        """The files of the stores that must be deleted, so that their runs are done again."""
        restarted = [(work, job) for work, job in self._all_requested_jobs() if job.is_restarted]
        paths = {path for work, job in restarted for path in work.superseded(job)}
        studies = {work for jobs in self._requested_jobs.values() for work in jobs}
        paths.update(path for work in studies for path in work.invalidated())
        return sorted(str(path) for path in paths if path.exists())

    @cached_property
    def _request(self) -> Request:
        return self._ask_for_request()

    @cached_property
    def _carried(self) -> dict[str, list[FinishedRun]]:
        return carried_runs(self.common.start_from)

    @cached_property
    def _targets(self) -> list[Path]:
        return sorted(map(_relative, self._request.targets))

    @cached_property
    def _forced(self) -> set[str]:
        return {str(_relative(name)) for name in self._request.forced}

    def _is_forced(self, stages: dict[str, Path]) -> bool:
        return any(
            rule in self._forced or str(path) in self._forced for rule, path in stages.items()
        )

    @cached_property
    def _requested_jobs(self) -> dict[str, dict[StudyWork, list[Job]]]:
        """The jobs of the rule `solve` behind each target and file of the command line."""
        found = {}
        for path in self._targets:
            if target := self._target_of(path):
                found[target] = {work: list(work.jobs.values()) for work in self.studies(target)}
            elif self._is_job_output(path):
                found[str(path)] = {self.study(*path.parts[1:3]): [self.job(path)]}
        return found

    def _all_requested_jobs(self) -> Iterator[tuple[StudyWork, Job]]:
        for studies in self._requested_jobs.values():
            yield from ((work, job) for work, jobs in studies.items() for job in jobs)

    def _target_of(self, path: Path) -> str | None:
        for target in self.planner.targets:
            if path in (Path(target), AUDITED / target) or path.is_relative_to(REPORTS / target):
                return target
        return None

    def _is_job_output(self, path: Path) -> bool:
        folders = [RESULTS / v / study for v in VARIANTS for study in self.planner.config.grids[v]]
        return path.suffix == ".jsonl" and any(map(path.is_relative_to, folders))

    def _check_start_from(self, target: str) -> None:
        source = self.common.start_from
        for own in (REPORTS / target, REPORTS / f"{target}-so-far"):
            if source and Path(source).expanduser().resolve().is_relative_to(own.resolve()):
                raise InputError(f"config: start_from: {target} replaces {own}; use a copy of it")


def _relative(name: str) -> Path:
    path = Path(name).absolute()
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _baseline_checksum(plan: TargetPlan) -> str | None:
    """A wrong path is refused here, before any run starts."""
    if plan.baseline in (None, replaced_runs(plan.target)):
        return None
    from survnet.lab.runner.records.stored import read_stored_runs  # polars is slow to import

    with error_context("config: baseline"):
        read_stored_runs(plan.baseline)
    return checksum(plan.baseline)


def _unknown_path_error(path: Path, known: list[Path]) -> InputError:
    similar = get_close_matches(str(path), map(str, known), n=3)
    hint = f"; the nearest are {', '.join(similar)}" if similar else ""
    return InputError(f"the config asks for no {path}{hint}")
