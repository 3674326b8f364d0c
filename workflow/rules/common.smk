"""The table of runs, and the functions by which the rules look up their rows in it."""

import atexit
import gc
import json
import shlex
import sys
import threading
import time
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.enums import RerunTrigger
from snakemake.utils import update_config

from survnet.errors import InputError
from survnet.lab.report import REFERENCE, project_fingerprint, report_fingerprint
from survnet.lab.report.claims.enumerated import enumerating_studies, enumeration_fingerprint
from survnet.lab.runner.code import definition_code, digest
from survnet.lab.runner.config import VARIANTS
from survnet.lab.runner.jobs.commands import task_arguments
from survnet.lab.runner.jobs.limits import job_minutes
from survnet.lab.runner.plan.workflow import Request, Workflow
from survnet.lab.runner.public_files import is_downloaded
from survnet.lab.studies import load_studies

# The table has tens of thousands of rows. The garbage collector would scan them again and again,
# and for over half a second at exit.
gc.set_threshold(100_000)
atexit.register(gc.freeze)

PROJECT = Path(workflow.basedir)
# Snakemake reads this file even if it uses no conda, and a copy of the workflow may lack it.
ENVIRONMENT = str(path) if (path := PROJECT / "envs" / "jobs.yaml").exists() else None
STUDIES = load_studies()

FAILURES = "instances/downloads/failures/{variant}.{study}.json"
GRAPHS = "instances/generated/{study}/{variant}/{batch}"
PREPROCESSED = "results/{variant}/{study}/{batch}/{case}/preprocessing/{preprocessing}.jsonl"
RECORDS = "results/{variant}/{study}/{batch}/{case}/{method}.jsonl"
ENUMERATED = "results/enumerated/{studies}.{state}.json"
STARTED = "results/started"
DOWNLOAD_RETRIES = 2
LATER_RULES = {"gather", "render", "audit"}


def as_workflow_error(function):
    """Turn an `InputError` into a `WorkflowError`, which Snakemake shows without a traceback."""

    def checked(*arguments):
        try:
            return function(*arguments)
        except InputError as error:
            raise WorkflowError(str(error)) from None

    return checked


def request():
    settings = workflow.dag_settings
    keeps_older = RerunTrigger.CODE not in settings.rerun_triggers
    if workflow.remote_exec:  # a cluster's job is always forced, and `start` has run already
        return Request(keeps_older=keeps_older)
    forced = {*settings.forcerun, *(settings.targets if settings.forcetargets else ())}
    if settings.forceall:
        forced.add("instance")
    stops_early = set(settings.until) - {"solve", *LATER_RULES} or set(settings.omit_from) - LATER_RULES
    if stops_early or settings.batch:  # a run that may not be done again keeps its record
        forced.clear()
    return Request([*(settings.targets or ["full"]), *settings.forcerun], forced, keeps_older)


# Snakemake's --config takes no key that starts with a digit.
if "ecmbv" in config:
    update_config(config, {"2ecmbv": config.pop("ecmbv")})

plan = as_workflow_error(Workflow)(config, STUDIES, request)
TARGETS = plan.planner.targets
MEMORY_MB = plan.common.memory_limit + 512  # the job itself needs some, besides its run


wildcard_constraints:
    target="|".join(TARGETS),
    report="|".join(f"{target}(?:-so-far)?" for target in TARGETS),
    variant="|".join(VARIANTS),
    study="|".join(STUDIES),
    studies="[^/.]+",
    batch="[^/]+",
    case="[^/]+",
    preprocessing="[^/]+",
    method="[^/]+",
    state="[0-9a-f]+",


def lab(wildcards, threads):
    """The start of a command. A parameter that takes `threads` is no trigger of reruns."""
    if "conda" in map(str, workflow.deployment_settings.deployment_method):
        return f"PYTHONPATH={shlex.quote(str(PROJECT / 'src'))} python -m survnet.lab"
    return f"{shlex.quote(sys.executable)} -m survnet.lab"


@cache
def announce():
    if not workflow.remote_exec and (lines := plan.notices(PROJECT / REFERENCE)):
        logger.warning(lines)


@cache
def now():
    """A file that is newer than every output."""
    path = Path(".snakemake/survnet/now")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(str(time.time()))
    return str(path)


def trigger(file, is_outdated):
    """An input that makes its job run only if that has work to do.

    Changed `params` are not enough. Snakemake does not see them under `--rerun-triggers mtime`,
    nor in a folder that was copied without `.snakemake/`.
    """
    return file if is_outdated else ancient(file)


@as_workflow_error
def record_files(target):
    announce()
    return plan.record_files(target)


def study_of(wildcards):
    return plan.study(wildcards.variant, wildcards.study)


@as_workflow_error
def batch_of(wildcards):
    return plan.batch(wildcards.variant, wildcards.study, wildcards.batch)


@as_workflow_error
def job_of(wildcards):
    announce()
    pattern = RECORDS if "method" in wildcards.keys() else PREPROCESSED
    return plan.job(pattern.format(**wildcards))


def downloads_for(work, instances):
    """The output of the rule `download`, if any of these instances needs it."""
    is_needed = plan.common.download_from and any(each.download for each in instances)
    return [FAILURES.format(variant=work.plan.variant, study=work.plan.name)] if is_needed else []


def instance_inputs(wildcards):
    work, batch = study_of(wildcards), batch_of(wildcards)
    downloads = [ancient(file) for file in downloads_for(work, batch.instances)]
    return [trigger(STARTED, Path(GRAPHS.format(**wildcards)) in plan.outdated), *downloads]


def job_inputs(wildcards):
    job = job_of(wildcards)
    inputs = {"graphs": ancient(str(job.graphs)), "started": trigger(STARTED, job.output in plan.outdated)}
    if job.preprocessing:
        inputs["preprocessed"] = ancient(str(job.preprocessing.output))
    for file in downloads_for(study_of(wildcards), job.batch.instances):
        inputs["downloads"] = ancient(file)
    return inputs


def job_arguments(wildcards):
    job = job_of(wildcards)
    store = study_of(wildcards).history.store.folder
    return f"{task_arguments(job.runs, job.setup)} --store {store}" + " --on-cluster" * workflow.remote_exec


def target_of(wildcards):
    return wildcards.report.removesuffix("-so-far")


@as_workflow_error
def config_file(report):
    """Its name changes with the rows of the report, so that Snakemake gathers them again."""
    return f"results/configs/{report}.{report_state(report.removesuffix('-so-far'))}.json"


@cache
def report_state(target):
    announce()
    return plan.state(target)


@as_workflow_error
def enumerated_files(target):
    studies = enumerating_studies(plan.planner.target(target))
    if not studies:
        return []
    return [ENUMERATED.format(studies="+".join(studies), state=enumeration_fingerprint(studies))]


def target_files(target):
    """The report and its inputs. Snakemake remakes a deleted file only if it is named."""
    patterns = [*rules.render.output, *rules.gather.output]
    outputs = [str(pattern).format(report=target) for pattern in patterns]
    return [*outputs, config_file(target), *record_files(target)]


def gather_code(wildcards):
    files = definition_code("survnet.lab.runner.records.gather").files
    return digest([part for file, part in files.items() if "/records/" in file])


def gather_inputs(wildcards):
    target = target_of(wildcards)
    if target != wildcards.report:
        return [now()]
    is_outdated = Path(f"reports/{target}/runs.parquet") in plan.outdated
    return [trigger(STARTED, is_outdated), *download_files(target), *record_files(target)]


def download_files(target):
    studies = plan.studies(target)
    return [file for work in studies for file in downloads_for(work, work.plan.instances.values())]


def cancel_timers_at_exit():
    """Python would wait for the timers of `max-jobs-per-timespan`; see profiles/default."""
    threading.main_thread().join()
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


threading.Thread(target=cancel_timers_at_exit, daemon=True).start()
