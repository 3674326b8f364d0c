"""Validate a config, and build the table of runs of each of its targets."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from survnet.errors import InputError, error_context
from survnet.lab.runner.config import VARIANTS, parse_config
from survnet.lab.runner.experiment import Study
from survnet.lab.runner.plan.grid import plan_study
from survnet.lab.runner.plan.licence import planned_licence
from survnet.lab.runner.plan.table import StudyPlan, TargetPlan
from survnet.lab.runner.plan.variants import choices
from survnet.lab.runner.public_files import FileLocator
from survnet.lab.runner.records.baseline import baseline_file
from survnet.runtime.files import read_bytes


class Planner:
    """Validates the config at once, and plans a study when it is first needed.

    Args:
        will_download: Whether to plan the runs on public files that are yet to be downloaded.
    """

    def __init__(
        self,
        raw_config: Mapping[str, Any],
        studies: Mapping[str, Study[Any]],
        will_download: bool = True,
    ) -> None:
        self.config = parse_config(raw_config, {name: studies[name].grid for name in studies})
        self.targets = (*VARIANTS, *studies)
        common = self.config.common
        # The ablation names nearly every option of `best`. It is checked only when it is planned,
        # so that removing an option does not stop the other targets.
        for variant in VARIANTS:
            if variant != "ablation":
                for grid in self.config.grids[variant].values():
                    choices(grid)
        if common.data_dir and not Path(common.data_dir).expanduser().is_dir():
            raise InputError(f"config: data_dir: {common.data_dir} is not a folder")
        self._studies = studies
        self._locator = FileLocator(common.data_dir, common.download_from, will_download)
        self._plans: dict[tuple[str, str], StudyPlan] = {}

    def target(self, name: str) -> TargetPlan:
        if name not in self.targets:
            raise InputError(f"there is no target {name!r}")
        if name in self._studies:
            studies = [self.study("full", name)]
        else:
            studies = [self.study(name, study) for study in self._studies]
        common = self.config.common
        fault = planned_licence().fault if any(study.unlicensed for study in studies) else None
        return TargetPlan(name, common, studies, fault, baseline_file(common.baseline, name))

    def study(self, variant: str, name: str) -> StudyPlan:
        if (variant, name) not in self._plans:
            plan = plan_study(name, self._studies[name], self.config, variant, self._locator)
            self._plans[variant, name] = plan
        return self._plans[variant, name]


def plan_again(
    config: Mapping[str, Any],
    target: str,
    studies: Mapping[str, Study[Any]],
    will_download: bool = False,
) -> TargetPlan:
    """Rebuild a plan from its `config`, which has blocks only for the target's own studies."""
    listed = {name: study for name, study in studies.items() if name in config}
    return Planner(config, listed, will_download).target(target)


def read_config(path: Path) -> dict[str, Any]:
    with error_context(path):
        try:
            config = yaml.load(read_bytes(path), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        except yaml.YAMLError as error:
            raise InputError(str(error)) from None
        if not isinstance(config, dict):
            raise InputError("expected a block of keys")
        return config
