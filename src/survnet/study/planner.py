"""The Snakefile's view of the studies: targets, and the job behind each pair of wildcards."""

from pathlib import Path
from typing import Any

from survnet.errors import InputError
from survnet.study.config import parse_config
from survnet.study.fingerprint import digest
from survnet.study.jobs import RESULTS, InstanceJob, PreprocessJob, SolveJob
from survnet.study.plan import StudyPlan, TargetPlan, check_methods, plan_study
from survnet.study.registry import MODULES

TARGETS = ("full", "quick", *MODULES)


class Planner:
    """Validates the config at once, and plans a study when a target or a job first needs it."""

    def __init__(self, raw_config: dict[str, Any]) -> None:
        self.config = parse_config(raw_config)
        for grid in (*self.config.grids.values(), *self.config.quick_grids.values()):
            check_methods(grid)
        data_dir = self.config.common.data_dir
        if data_dir and not Path(data_dir).expanduser().is_dir():
            raise InputError(f"config: data_dir: {data_dir} is not a folder")
        self._studies: dict[tuple[str, bool], StudyPlan] = {}
        self._targets: dict[str, TargetPlan] = {}
        self._jobs: dict[tuple[str, str, str], InstanceJob | PreprocessJob | SolveJob] = {}

    def target(self, name: str) -> TargetPlan:
        if name not in self._targets:
            names = [name] if name in MODULES else list(MODULES)
            studies = [self._study(study, quick=name == "quick") for study in names]
            self._targets[name] = TargetPlan(
                target=name, common=self.config.common, studies=studies
            )
        return self._targets[name]

    def job(self, rule: str, study: str, key: str) -> InstanceJob | PreprocessJob | SolveJob:
        # On a cluster each job parses the Snakefile alone, with no target planned before it.
        for quick in (False, True):
            if (rule, study, key) not in self._jobs:
                self._study(study, quick)
        return self._jobs[rule, study, key]

    def needed_files(self, target: str) -> list[str]:
        """The finished solve jobs of a target, and its instances, which pictures are drawn from."""
        jobs = [job for study in self.target(target).studies for job in study.jobs]
        folders = sorted({job.batch.folder for job in jobs})
        return [str(path) for path in (*folders, *(job.done_file for job in jobs))]

    def plan_file(self, target: str) -> str:
        return str(RESULTS / "plans" / f"{target}.{digest(self._plan_text(target))}.json")

    def write_plans(self) -> None:
        """Keep the plans of the targets asked for, so that later edits cannot shift them."""
        for target in self._targets:
            path = Path(self.plan_file(target))
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(self._plan_text(target), "utf-8")

    def notices(self) -> list[str]:
        lines = []
        for target, plan in self._targets.items():
            for study in plan.studies:
                lines.append(f"{target}: study {study.name} has {study.run_count:,} runs")
                if study.missing:
                    lines.append(f"  left out, not in data_dir: {', '.join(study.missing)}")
        return lines

    def _plan_text(self, target: str) -> str:
        return self.target(target).model_dump_json()

    def _study(self, name: str, quick: bool) -> StudyPlan:
        if (name, quick) not in self._studies:
            plan = self._studies[name, quick] = plan_study(name, self.config, quick)
            for job in plan.jobs:
                self._jobs["instance", name, job.batch.key] = job.batch
                self._jobs["preprocess", name, job.prepared.key] = job.prepared
                self._jobs["solve", name, job.key] = job
        return self._studies[name, quick]
