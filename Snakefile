"""Reproduce the studies: `snakemake --cores N [quick | star | ...]`. See docs/workflow.md."""

import sys
import time
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.utils import min_version

from survnet.errors import InputError
from survnet.lab.report import report_fingerprint
from survnet.lab.runner.fingerprint import code_fingerprint
from survnet.lab.runner.planner import TARGETS, Planner
from survnet.lab.runner.registry import MODULES

min_version("9.27")


configfile: Path(workflow.basedir) / "config.yaml"


try:
    planner = Planner(config, logger.warning, lambda: workflow.dryrun)
except InputError as error:
    raise WorkflowError(str(error)) from None

PYTHON = sys.executable


wildcard_constraints:
    study="|".join(MODULES),
    target="|".join(TARGETS),
    key="[^/]+",


onstart:
    # Snakemake's default rate limit adds an endless one-second timer for each finished job, and
    # these soon take a core from the timed runs. No flag turns it off. A user's own limit stays.
    limiter = workflow.scheduler.job_rate_limiter
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


# The first target, `full`, is the default.
for target in TARGETS:

    rule:
        name:
            target
        input:
            f"reports/{target}/index.html",
            f"results/audited/{target}",
        localrule: True

    rule:
        name:
            f"{target}-so-far"
        input:
            f"reports/{target}-so-far/index.html",
        localrule: True


include: "workflow/rules/runs.smk"
include: "workflow/rules/report.smk"
