"""What the workflow says about a target before any of its jobs runs."""

from collections.abc import Iterator
from pathlib import Path

from survnet.errors import InputError
from survnet.lab.runner.plan import StudyPlan, TargetPlan

MOST_NAMED_FILES = 3


def notices(plan: TargetPlan, work: list[StudyPlan], reference: Path | None) -> Iterator[str]:
    """`work` is what `start_from` leaves of the plan's studies."""
    runs = sum(study.run_count for study in work)
    hours = sum(study.worst_hours for study in work)
    yield f"{plan.target}: {runs:,} runs, at worst {hours:,.1f} core-hours"
    if runs and reference and reference.is_dir():
        yield f"  {_expected_time(work, reference)}"
    if plan.common.start_from:
        carried = sum(study.run_count for study in plan.studies) - runs
        yield f"  {carried:,} more runs are carried over from {plan.common.start_from}"
        if not carried:
            yield "    a run must have the same code, time limit, engine, seed and solver versions"
    for study in work:
        yield f"  {study.name}: {study.run_count:,} runs, {study.worst_hours:,.1f} core-hours"
        for file in list(study.missing)[:MOST_NAMED_FILES]:
            yield f"    left out: {file}: {study.missing[file]}"
        if (others := len(study.missing) - MOST_NAMED_FILES) > 0:
            yield f"    left out: {others} more files, which the report lists"
        if study.unlicensed:
            yield f"    left out: {study.unlicensed:,} runs on Gurobi: {plan.gurobi_fault}"


def _expected_time(work: list[StudyPlan], reference: Path) -> str:
    # polars is slow to import.
    from survnet.lab.runner.forecast import forecast
    from survnet.lab.runner.shipped import read_shipped

    try:
        hours, known = forecast(work, read_shipped(reference))
    except InputError as error:
        return f"no expected time: {error}"
    time = f"{hours:,.1f} core-hours" if hours >= 1 else f"{60 * hours:.0f} core-minutes"
    return f"expected: {time} and compiling; the shipped records have runs like {known:.0%} of them"
