"""The summary of a target that the workflow prints before its first job starts."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from survnet.errors import InputError
from survnet.lab.runner.paths import RUNS
from survnet.lab.runner.plan.causes import count_causes
from survnet.lab.runner.plan.licence import planned_licence
from survnet.lab.runner.plan.work import Job, StudyWork
from survnet.lab.runner.public_files import missing_file_lines
from survnet.lab.runner.runs import Run

MAX_CAUSES = 8


def notices(target: str, jobs: dict[StudyWork, list[Job]], reference: Path) -> Iterator[str]:
    """The lines for a target, or for a file that is asked for by name."""
    pending = {work: [run for job in own for run in job.pending] for work, own in jobs.items()}
    all_pending = [run for runs in pending.values() for run in runs]
    is_file = "/" in target
    planned = sum(
        len(own[0].runs) if is_file else work.plan.run_count for work, own in jobs.items()
    )
    counts = f"{len(all_pending):,} of {planned:,}"
    yield f"{target}: {counts} runs are left to do{_at_worst(all_pending)}"
    yield from _causes(jobs)
    if all_pending and (reference / RUNS).exists():
        yield f"  {_expected_time(all_pending, reference)}"
    if is_file:
        return
    yield from _kept(list(jobs))
    for work, runs in pending.items():
        study = work.plan
        yield f"  {study.name}: {len(runs):,} of {study.run_count:,} runs{_at_worst(runs)}"
        yield from (f"    {line}" for line in missing_file_lines(study.missing))
        if study.unlicensed:
            yield f"    left out: {study.unlicensed:,} runs on Gurobi: {planned_licence().fault}"


def _at_worst(runs: list[Run]) -> str:
    hours = sum(run.setup.time_limit for run in runs) / 3600
    return f", at worst {hours:,.1f} core-hours" if runs else ""


def _causes(jobs: dict[StudyWork, list[Job]]) -> Iterator[str]:
    causes: Counter[str] = Counter()
    older = 0
    for work, own in jobs.items():
        counts, count = count_causes(
            work, [(run, job.is_restarted) for job in own for run in job.pending]
        )
        causes += counts
        older += count
    named = causes.most_common(MAX_CAUSES)
    for cause, count in named:
        yield f"  {count:,} runs: {cause}"
    if others := causes.total() - sum(count for _, count in named):
        yield f"  {others:,} runs: other changes"
    if older:
        yield f"  --rerun-triggers mtime would keep {older:,} runs of older code"


def _kept(studies: list[StudyWork]) -> Iterator[str]:
    kept = [(run, found) for work in studies for run, found in work.finished.items()]
    ended = (
        (found.id, work.history.errors) for work in studies for found in work.finished.values()
    )
    if failed := sum(run in errors for run, errors in ended):
        yield f"  {failed:,} runs ended in an error; after the target forget-errors they are redone"
    if carried := sum(found.is_carried for _, found in kept):
        yield f"  {carried:,} runs are carried over from start_from"
    if older := sum(found.id.code != run.id.code for run, found in kept):
        yield f"  {older:,} runs of older code are kept, and the report marks them"


def _expected_time(runs: list[Run], reference: Path) -> str:
    from survnet.lab.runner.plan.forecast import forecast, read_times  # polars is slow to import

    try:
        hours, known = forecast(runs, read_times(reference))
    except InputError as error:
        return f"no expected time: {error}"
    time = f"{hours:,.1f} core-hours" if hours >= 1 else f"{60 * hours:.0f} core-minutes"
    return f"expected: {time} and compiling; the shipped records have runs like {known:.0%} of them"
