"""Reproduce the studies: `snakemake --cores N [quick | star | ...]`. See docs/workflow.md."""

import sys
import time
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import min_version, update_config

from survnet.errors import InputError
from survnet.lab.report import REFERENCE, report_fingerprint
from survnet.lab.runner import hooks
from survnet.lab.runner.config import VARIANTS
from survnet.lab.runner.fingerprint import code_fingerprint
from survnet.lab.runner.jobs import job_file
from survnet.lab.runner.planner import Planner
from survnet.lab.studies import load_studies

min_version("9.27")


configfile: Path(workflow.basedir) / "config.yaml"


# Snakemake's --config takes no key that starts with a digit.
if "ecmbv" in config:
    update_config(config, {"2ecmbv": config.pop("ecmbv")})

PYTHON = sys.executable
STUDIES = load_studies()

try:
    planner = Planner(
        config,
        STUDIES,
        announce=logger.warning,
        is_dry=lambda: workflow.dryrun,
        on_node=workflow.remote_exec,
        reference=Path(workflow.basedir) / REFERENCE,
    )
except InputError as error:
    raise WorkflowError(str(error)) from None


wildcard_constraints:
    target="|".join(planner.targets),
    variant="|".join(VARIANTS),
    study="|".join(STUDIES),
    batch="[^/]+",
    case="[^/]+",
    preprocessing="[^/]+",
    method="[^/]+",


onstart:
    hooks.start(workflow, planner)


onsuccess:
    hooks.finish(workflow, planner)


onerror:
    hooks.finish(workflow, planner)


# The first target, `full`, is the default.
for target in planner.targets:

    rule:
        name:
            target
        input:
            f"reports/{target}/index.html",
            f"results/audited/{target}",
            # Named here too, or a missing one would not be made while the report is there.
            lambda _, target=target: planner.record_files(target),
        localrule: True

    rule:
        name:
            f"{target}-so-far"
        input:
            f"reports/{target}-so-far/index.html",
        localrule: True


include: "workflow/rules/runs.smk"
include: "workflow/rules/report.smk"
