"""The Snakefile's view of the studies: targets, and the job behind each pair of wildcards."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from survnet.errors import InputError
from survnet.lab.runner.config import VARIANTS, parse_config
from survnet.lab.runner.downloads import Library
from survnet.lab.runner.fingerprint import digest
from survnet.lab.runner.jobs import JOBS, RESULTS, Job, spec_file
from survnet.lab.runner.plan import TargetPlan, check_methods, plan_study
from survnet.lab.runner.registry import MODULES
from survnet.mip.engines.environment import release_environment
from survnet.mip.engines.licence import gurobi_licence
from survnet.runtime.files import write_atomically

TARGETS = (*VARIANTS, *MODULES)
MOST_NAMED_FILES = 3


class Planner:
    """Validates the config at once, and plans a target when it is first needed.

    Args:
        announce: Gets a few lines on each target, before any of its jobs runs.
        is_dry: Whether this is a dry run, which downloads and writes nothing.
    """

    def __init__(
        self,
        raw_config: dict[str, Any],
        announce: Callable[[str], None] = lambda _: None,
        is_dry: Callable[[], bool] = lambda: False,
    ) -> None:
        self.config, self._announce, self._is_dry = parse_config(raw_config), announce, is_dry
        for grids in self.config.grids.values():
            for grid in grids.values():
                check_methods(grid)
        data_dir = self.config.common.data_dir
        if data_dir and not Path(data_dir).expanduser().is_dir():
            raise InputError(f"config: data_dir: {data_dir} is not a folder")
        self._targets: dict[str, TargetPlan] = {}
        self._plan_files: dict[str, Path] = {}
        self._jobs: dict[tuple[str, str, str], Job] = {}

    def target(self, name: str) -> TargetPlan:
        if name not in self._targets:
            common, variant = self.config.common, "full" if name in MODULES else name
            library = Library(common.data_dir, common.download_from, self._is_dry(), self._announce)
            names = [name] if name in MODULES else list(MODULES)
            studies = [plan_study(study, self.config, variant, library) for study in names]
            fault = gurobi_licence().fault if any(s.unlicensed for s in studies) else None
            release_environment()  # Snakemake lives on, and its jobs need the seat
            plan = TargetPlan(target=name, common=common, studies=studies, gurobi_fault=fault)
            self._targets[name] = plan
            self._register(plan)
            self._announce("\n".join(_notices(plan)))
        return self._targets[name]

    def job(self, rule: str, study: str, key: str) -> Any:
        """On a cluster each job parses the Snakefile alone, and reads what was planned for it."""
        if (rule, study, key) not in self._jobs:
            text = spec_file(rule, study, key).read_bytes()
            self._jobs[rule, study, key] = JOBS[rule].model_validate_json(text)
        return self._jobs[rule, study, key]

    def needed_files(self, target: str) -> list[str]:
        return [str(job.done_file) for study in self.target(target).studies for job in study.jobs]

    def plan_file(self, target: str) -> str:
        """It is named after its content, so that a later edit cannot shift a running workflow."""
        if target not in self._plan_files:
            text = self.target(target).model_dump_json()
            self._plan_files[target] = RESULTS / "plans" / f"{target}.{digest(text)}.json"
            self._keep(self._plan_files[target], text)
        return str(self._plan_files[target])

    def _register(self, plan: TargetPlan) -> None:
        jobs = [job for study in plan.studies for job in study.jobs]
        for solve in sorted(jobs, key=lambda job: -job.priority):
            prepare: Any = solve.needs()
            for job in (solve, prepare, prepare.needs()):
                if self._jobs.setdefault(name := (job.rule, job.study, job.key), job) is job:
                    self._keep(spec_file(*name), job.model_dump_json())

    def _keep(self, path: Path, text: str) -> None:
        if not self._is_dry() and not (path.exists() and path.read_text("utf-8") == text):
            write_atomically(path, text, durable=False)


def _notices(plan: TargetPlan) -> list[str]:
    runs = sum(study.run_count for study in plan.studies)
    hours = sum(study.worst_hours for study in plan.studies)
    lines = [f"{plan.target}: {runs:,} runs, at worst {hours:,.1f} core-hours"]
    for study in plan.studies:
        lines.append(
            f"  {study.name}: {study.run_count:,} runs, {study.worst_hours:,.1f} core-hours"
        )
        for file in list(study.missing)[:MOST_NAMED_FILES]:
            lines.append(f"    left out: {file}: {study.missing[file]}")
        if (others := len(study.missing) - MOST_NAMED_FILES) > 0:
            lines.append(f"    left out: {others} more files, which the report lists")
        if study.unlicensed:
            lines.append(f"    left out: {study.unlicensed:,} runs on Gurobi: {plan.gurobi_fault}")
    return lines
