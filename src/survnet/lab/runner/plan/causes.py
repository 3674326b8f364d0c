"""Why each pending run is pending: how it differs from the most similar finished run."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from survnet.lab.runner.plan.work import StudyWork
from survnet.lab.runner.records.history import FinishedRun, Row, has_same_inputs
from survnet.lab.runner.run_id import planned_engine
from survnet.lab.runner.runs import Run

NEW = "not run before"
RESTARTED = "forced, or their output was deleted"
MAX_NAMED_FILES = 5


def count_causes(work: StudyWork, runs: list[tuple[Run, bool]]) -> tuple[Counter[str], int]:
    """Count the runs by cause. Also count those whose only cause is a change of the code.

    Args:
        runs: The pending runs, each with whether its job is restarted.
    """
    causes: Counter[str] = Counter()
    older = 0
    known: dict[tuple[str, ...], list[str]] = {}  # thousands of runs may share one cause
    for run, is_restarted in runs:
        candidates = work.history.of_task(run)
        if reason := work.history.invalidated.get(run.id):
            causes[reason] += 1
            continue
        if is_restarted or not candidates:
            causes[RESTARTED if is_restarted and candidates else NEW] += 1
            continue
        wanted = run.id
        nearest = max(candidates, key=lambda each: _similarity(each, run))
        same_seed, same_inputs, same_settings, _ = _similarity(nearest, run)[:4]
        key = nearest.id.settings, nearest.id.code, wanted.settings, wanted.code
        if key not in known:
            row = nearest.row()
            known[key] = [*_settings(row, run), *(_code(row, run) if key[1] != key[3] else ())]
        if same_inputs and not same_seed:
            causes["another seed"] += 1
        else:
            changes = ([] if same_inputs else ["the instance's arguments or files"]) + known[key]
            causes[f"changed {'; '.join(changes)}"] += 1
        older += same_seed and same_inputs and same_settings
    return causes, older


def _similarity(earlier: FinishedRun, run: Run) -> tuple[bool, bool, bool, bool, float]:
    wanted = run.id
    return (
        earlier.id.seed == wanted.seed,
        has_same_inputs(earlier, run.instance),
        earlier.id.settings == wanted.settings,
        earlier.id.code == wanted.code,
        earlier.path.stat().st_mtime if earlier.path else 0.0,
    )


def _settings(row: Row, run: Run) -> Iterator[str]:
    setup = run.setup
    then = {"method": row["method"], "engine": planned_engine(row)}
    now = {"method": setup.method, "engine": setup.engine}
    then |= {"time_limit": f"{row['time_limit']:g}", **json.loads(row["options"] or "{}")}
    now |= {"time_limit": f"{setup.time_limit:g}", **setup.options}
    for name in _differing(then, now):
        yield f"{name} from {then.get(name, 'its default')} to {now.get(name, 'its default')}"


def _code(row: Row, run: Run) -> Iterator[str]:
    versions = json.loads(row["versions"] or "{}")
    for name, version in run.versions.items():
        if versions.get(name, version) != version:
            yield f"{name} from {versions[name]} to {version}"
    if row["code_files"] is None:
        yield "code, since release 0.1"
    elif files := _differing(json.loads(row["code_files"]), run.code_files):
        more = f" and {len(files) - MAX_NAMED_FILES} more files" * (len(files) > MAX_NAMED_FILES)
        yield ", ".join(files[:MAX_NAMED_FILES]) + more


def _differing(then: Mapping[str, Any], now: Mapping[str, Any]) -> list[str]:
    return [name for name in {**now, **then} if then.get(name) != now.get(name)]
