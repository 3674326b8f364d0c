"""Reproduce the studies: `snakemake --cores N [quick | star]`. See docs/workflow.md."""

import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import min_version

from survnet.errors import InputError
from survnet.study.planner import TARGETS, Planner
from survnet.study.registry import MODULES

min_version("9.0")


configfile: Path(workflow.basedir) / "config.yaml"


try:
    planner = Planner(config)
except InputError as error:
    raise WorkflowError(str(error)) from None

PYTHON = sys.executable


wildcard_constraints:
    study="|".join(MODULES),
    target="|".join(TARGETS),
    key="[^/]+",


# The first target, `full`, is the default.
for target in TARGETS:

    rule:
        name:
            target
        input:
            f"reports/{target}/index.html",
        localrule: True


include: "workflow/rules/runs.smk"
include: "workflow/rules/report.smk"


onstart:
    planner.write_plans()
    for notice in planner.notices():
        logger.info(notice)
