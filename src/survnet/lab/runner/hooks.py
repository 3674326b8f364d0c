"""What the workflow does before its first job and after its last.

Snakemake documents no way to ask which jobs it will run or which were forced. All that reads its
`workflow` object for that is here, and pyproject.toml bounds its version.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from snakemake.logging import logger

from survnet.lab.runner.baseline import keep_replaced_runs
from survnet.lab.runner.jobs import JOBS, Job, PreprocessJob, SolveJob, job_file
from survnet.lab.runner.journal import Journal
from survnet.lab.runner.planner import Planner
from survnet.lab.runner.progress import Progress, Step
from survnet.runtime.files import write_atomically

DEFAULT_RATE_LIMIT = (100, 1)  # jobs, seconds


def start(workflow: Any, planner: Planner) -> None:
    """Tell each job that will run what to do, and keep the records that it has already."""
    if workflow.touch:
        return
    drop_default_rate_limit(workflow.scheduler)
    waiting = list(workflow.dag.needrun_jobs())
    planned = _planned(waiting, planner)
    will_solve = any(isinstance(job, SolveJob) for job in planned.values())
    for each in waiting:
        if each.rule.name == "gather":
            keep_replaced_runs(each.wildcards.target, will_solve)
    # Judged for all jobs first, since forgetting removes an output.
    afresh = {each for each, job in planned.items() if _starts_afresh(job, workflow.dag_settings)}
    steps = {}
    for each in waiting:
        runs = 0
        if job := planned.get(each):
            write_atomically(job_file(job.output), job.model_dump_json(), durable=False)
        if isinstance(job, PreprocessJob):
            journal = Journal(job.output)
            wanted = {job.record_digest(instance) for instance in job.instances}
            if each in afresh:
                journal.forget(wanted)
            finished = journal.reopen()
            if isinstance(job, SolveJob):
                runs = len(wanted - finished)
        if each.output:
            steps[each.jobid] = Step(str(each.output[0]), runs)
    logger.addHandler(Progress(steps))


def finish(workflow: Any, planner: Planner) -> None:
    for job in _planned(workflow.dag.jobs, planner).values():
        if isinstance(job, PreprocessJob):
            Journal(job.output).close()


def drop_default_rate_limit(scheduler: Any) -> None:
    """Keep Snakemake's default limit on job starts from taking a core from the timed runs.

    With a limit, each finished job adds a one-second timer that renews itself for ever. No flag
    turns that off. A user's own limit stays, as does one that is not where we expect it.
    """
    limiter = getattr(scheduler, "job_rate_limiter", None)
    limit = getattr(limiter, "max_jobs", None), getattr(limiter, "timespan", None)
    if limit == DEFAULT_RATE_LIMIT:
        scheduler.job_rate_limiter = None


def _planned(snakemake_jobs: Iterable[Any], planner: Planner) -> dict[Any, Job]:
    return {
        each: planner.job(
            each.rule.name, each.wildcards.variant, each.wildcards.study, each.output[0]
        )
        for each in snakemake_jobs
        if each.rule.name in JOBS
    }


def _starts_afresh(job: Job, settings: Any) -> bool:
    """Whether the user forced this job or one that it depends on, or deleted all their outputs.

    Snakemake's own reason will not do: it also calls a job forced that was killed.
    """
    if settings.forceall:
        return True
    if not any(output.exists() for output in job.stages.values()):
        return True  # --delete-all-output leaves the journal of a killed job behind
    forced = set(settings.forcerun)
    if settings.forcetargets:
        forced |= set(settings.targets)
    forced_files = {Path(name).absolute() for name in forced}
    return any(
        rule in forced or output.absolute() in forced_files for rule, output in job.stages.items()
    )
