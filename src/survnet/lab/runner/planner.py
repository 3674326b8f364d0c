"""The Snakefile's view of the studies: targets, and the job behind each output."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import Any

from survnet.errors import InputError
from survnet.lab.runner.baseline import REPORTS, keep_baseline
from survnet.lab.runner.config import VARIANTS, parse_config
from survnet.lab.runner.downloads import Library
from survnet.lab.runner.experiment import Study
from survnet.lab.runner.fingerprint import digest
from survnet.lab.runner.jobs import JOBS, RESULTS, Job, job_file
from survnet.lab.runner.notices import notices
from survnet.lab.runner.plan import StudyPlan, TargetPlan
from survnet.lab.runner.planning import check_methods, plan_study
from survnet.mip.engines.environment import release_environment
from survnet.mip.engines.licence import gurobi_licence
from survnet.runtime.files import naming, write_atomically


class Planner:
    """Validates the config at once, and plans a study when it is first needed.

    Args:
        announce: Gets a few lines on each target, before any of its jobs runs.
        is_dry: Whether this is a dry run, which downloads nothing and writes no plan.
        reference: A report whose runs, if it exists, give the expected time.
        on_node: This is one job on a cluster. It reads what was planned for it, since the node's
            licence and files may differ from those of the machine that submitted it.
    """

    def __init__(
        self,
        raw_config: dict[str, Any],
        studies: Mapping[str, Study[Any]],
        announce: Callable[[str], None] = lambda _: None,
        is_dry: Callable[[], bool] = lambda: False,
        on_node: bool = False,
        reference: Path | None = None,
    ) -> None:
        self.config = parse_config(raw_config, {name: studies[name].grid for name in studies})
        self.targets = (*VARIANTS, *studies)
        self._studies = studies
        self._announce = announce
        self._is_dry = is_dry
        self._on_node = on_node
        self._reference = reference
        self._library: Library | None = None
        self._study_plans: dict[tuple[str, str], StudyPlan] = {}
        self._work: dict[tuple[str, str], StudyPlan] = {}
        self._target_plans: dict[str, TargetPlan] = {}
        self._plan_files: dict[str, Path] = {}
        self._jobs: dict[str, Job] = {}
        if not on_node:
            self._check_config()

    def target(self, name: str) -> TargetPlan:
        if name not in self._target_plans:
            baseline = keep_baseline(self.config.common.baseline, name, self._is_dry())
            self._check_start_from(name)
            studies = [self._study(*part) for part in self._parts(name)]
            fault = gurobi_licence().fault if any(study.unlicensed for study in studies) else None
            plan = TargetPlan(
                target=name,
                common=self.config.common,
                studies=studies,
                gurobi_fault=fault,
                baseline=baseline,
                carried=self._carried_digest(studies),
            )
            self._target_plans[name] = plan
            self._announce("\n".join(notices(plan, self.work(name), self._reference)))
        return self._target_plans[name]

    def work(self, target: str) -> list[StudyPlan]:
        """The target's studies, less the runs that `start_from` supplies."""
        self.target(target)
        return [self._work[part] for part in self._parts(target)]

    def job(self, rule: str, variant: str, study: str, output: str) -> Any:
        """The job that makes `output`. Raises `InputError` if the config asks for none."""
        if self._on_node:
            return JOBS[rule].model_validate_json(job_file(output).read_bytes())
        self._study(variant, study)
        if output not in self._jobs:
            outputs = [path for path, job in self._jobs.items() if job.rule == rule]
            similar = get_close_matches(output, outputs, n=3)
            hint = f"; the nearest are {', '.join(similar)}" if similar else ""
            raise InputError(f"the config asks for no {output}{hint}")
        return self._jobs[output]

    def record_files(self, target: str) -> list[str]:
        return [str(job.output) for study in self.work(target) for job in study.jobs]

    def plan_file(self, target: str) -> str:
        """It is named after its content, so that a later edit cannot shift a running workflow."""
        if target not in self._plan_files:
            text = self.target(target).model_dump_json()
            path = RESULTS / "plans" / f"{target}.{digest(text)}.json"
            if not self._is_dry() and not path.exists():
                write_atomically(path, text)
            self._plan_files[target] = path
        return str(self._plan_files[target])

    def _parts(self, target: str) -> list[tuple[str, str]]:
        """The variant and name of each of its studies."""
        if target in self._studies:
            return [("full", target)]
        return [(target, study) for study in self._studies]

    @cached_property
    def _carried(self) -> dict[str, str]:
        """When each run of `start_from` finished, by its digest."""
        if self.config.common.start_from is None:
            return {}
        from survnet.lab.runner.shipped import read_shipped  # polars is slow to import

        with naming("config: start_from"):
            runs = read_shipped(self.config.common.start_from)
        return dict(runs.select("digest", "finished").rows())

    def _carried_digest(self, studies: list[StudyPlan]) -> str | None:
        if not self._carried:
            return None
        used = sorted(key for study in studies for key in study.digests & self._carried.keys())
        return digest([(key, self._carried[key]) for key in used])

    def _check_start_from(self, target: str) -> None:
        place = self.config.common.start_from
        for own in (REPORTS / target, REPORTS / f"{target}-so-far"):
            if place and Path(place).expanduser().resolve().is_relative_to(own.resolve()):
                raise InputError(f"config: start_from: {target} replaces {own}; use a copy of it")

    def _check_config(self) -> None:
        for grids in self.config.grids.values():
            for grid in grids.values():
                check_methods(grid)
        data_dir = self.config.common.data_dir
        if data_dir and not Path(data_dir).expanduser().is_dir():
            raise InputError(f"config: data_dir: {data_dir} is not a folder")

    def _study(self, variant: str, name: str) -> StudyPlan:
        if (variant, name) not in self._study_plans:
            common = self.config.common
            if self._library is None:
                self._library = Library(
                    common.data_dir, common.download_from, self._is_dry(), self._announce
                )
            plan = plan_study(name, self._studies[name], self.config, variant, self._library)
            release_environment()  # Snakemake lives on, and its jobs need Gurobi's seat
            self._study_plans[variant, name] = plan
            work = plan.without(self._carried) if self._carried else plan
            self._work[variant, name] = work
            for job in (*work.instance_jobs, *work.preprocess_jobs, *work.jobs):
                self._jobs[str(job.output)] = job
        return self._study_plans[variant, name]
