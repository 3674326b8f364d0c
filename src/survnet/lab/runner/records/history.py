"""A study's finished runs: those in its store, in files of release 0.1, and in `start_from`."""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from survnet.errors import error_context
from survnet.lab.runner.code import digest
from survnet.lab.runner.records.model import RunRecord
from survnet.lab.runner.records.store import Store, complete_lines, is_of_release_0_1
from survnet.lab.runner.run_id import RunId, id_of_row, inputs_digest
from survnet.lab.runner.runs import Instance, Run

Row = dict[str, Any]  # of runs.parquet
ID_COLUMNS = (
    *("digest", "study", "instance", "problem", "parameters", "label", "seed", "arguments"),
    *("method", "planned_engine", "versions", "time_limit", "code", "instance_digest"),
)


class FinishedRun(NamedTuple):
    """A finished run. `row` reads it, and `path` is its file if it is in the store."""

    id: RunId
    row: Callable[[], Row]
    path: Path | None = None
    is_carried: bool = False


class History:
    """`carried` are the study's runs of `start_from`.

    Attributes:
        errors: The runs in the store that ended in an error.
        invalidated: Why each run in the store that is to be done again no longer counts.
    """

    def __init__(self, store: Store, carried: Iterable[FinishedRun], memory_limit: int) -> None:
        self.store = store
        self.errors = store.errors()
        deleted = store.manifests.deleted_records()
        self.invalidated = {
            run: "ran out of memory under a lower limit"
            for run, record in self.errors.items()
            if record.error_kind == "memory" and record.memory_limit < memory_limit
        }
        self._by_task: dict[str, list[FinishedRun]] = {}
        self._of_code: dict[str, FinishedRun] = {}
        self._graphs: dict[tuple[str, str], dict[str, FinishedRun]] = {}
        for earlier in (*_in_store(store), *_of_release_0_1(store.folder.parent), *carried):
            run = earlier.id
            if earlier.path and earlier.path.name in deleted:
                self.invalidated[run] = "their output was deleted"
            if not (earlier.path and run in self.invalidated):
                self._by_task.setdefault(run.task, []).append(earlier)
                self._of_code.setdefault(run.code, earlier)
                self._graphs.setdefault(run.instance, {}).setdefault(run.graph_code, earlier)
        self._finished = cache(lambda code: self._of_code[code].row()["finished"] or "")

    def of_task(self, run: Run) -> list[FinishedRun]:
        """The runs of the same method on an instance of the same name, whatever else differs."""
        return self._by_task.get(run.id.task, []) if self._by_task else []

    def find(self, run: Run, keeps_older: bool, carried_only: bool = False) -> FinishedRun | None:
        """The record of a run: one of the present code or, with `keeps_older`, the latest one.

        A record in this working folder takes precedence over one from `start_from`.
        """
        alike = [each for each in self._alike(run) if each.is_carried or not carried_only]
        current = [each for each in alike if each.id.code == run.id.code]
        if current or not keeps_older:
            return current[0] if current else None
        older = [each for each in alike if self._is_on_latest_graph(each, run)]
        if len(older) <= 1:
            return older[0] if older else None
        return max(older, key=lambda each: (not each.is_carried, self._finished(each.id.code)))

    def state(self, runs: Iterable[Run]) -> str:
        """A digest that changes whenever the records of these runs do."""
        lines = []
        for run in runs:
            if found := self.find(run, keeps_older=True):
                version = found.path.stat().st_mtime_ns if found.path else found.is_carried
                lines.append(f"{run.id} {found.id} {version}")
        return digest(lines)

    def _is_on_latest_graph(self, earlier: FinishedRun, run: Run) -> bool:
        """Whether an older run was on the graph that the instance's latest runs were on.

        An edited generator or reader may give another graph under the same name. Generating every
        graph again would take minutes, so this compares the digests in the records.
        """
        by_code = self._graphs.get(run.id.instance, {})
        if len(by_code) < 2 or earlier.id.graph_code == run.id.graph_code:
            return True
        latest = by_code.get(run.id.graph_code) or max(
            by_code.values(), key=lambda each: self._finished(each.id.code)
        )
        return len({earlier.row()["graph_digest"], latest.row()["graph_digest"]} - {None}) < 2

    def _alike(self, run: Run) -> list[FinishedRun]:
        """The runs that differ from this one in their code at most."""
        if not (candidates := self.of_task(run)):
            return []
        wanted = run.id
        return [
            each
            for each in candidates
            if (each.id.seed, each.id.settings) == (wanted.seed, wanted.settings)
            and has_same_inputs(each, run.instance)
        ]


def has_same_inputs(earlier: FinishedRun, instance: Instance) -> bool:
    """Release 0.1 kept no checksum of a user's files, so there the graph itself is compared."""
    if earlier.id.inputs == instance.inputs:
        return True
    if earlier.path or earlier.id.inputs != inputs_digest(instance.source.arguments):
        return False
    return _has_digest(instance, earlier.row()["graph_digest"])


def carried_runs(start_from: str | None) -> dict[str, list[FinishedRun]]:
    """The runs of the config's `start_from`, by study. Raises `InputError`."""
    if start_from is None:
        return {}
    from survnet.lab.runner.records.shipped import read_shipped  # polars is slow to import

    with error_context("config: start_from"):
        runs = read_shipped(start_from)

    def full_row(index: int) -> Row:
        return runs.row(index, named=True)

    found: dict[str, list[FinishedRun]] = {}
    for index, row in enumerate(runs.select(ID_COLUMNS).iter_rows(named=True)):
        earlier = FinishedRun(id_of_row(row), partial(full_row, index), is_carried=True)
        found.setdefault(row["study"], []).append(earlier)
    return found


def _in_store(store: Store) -> Iterator[FinishedRun]:
    code_files = cache(lambda code: store.code_file(code).read_text("utf-8"))

    @cache
    def row(run: RunId, path: Path) -> Row:
        return RunRecord.read(path).as_row(path) | {"code_files": code_files(run.code)}

    for run in sorted(store.run_ids()):
        path = store.run_file(run)
        yield FinishedRun(run, partial(row, run, path), path)


def _of_release_0_1(folder: Path) -> Iterator[FinishedRun]:
    """A run that ended in an error is left out, since `forget-errors` could not reach it."""
    for path in (*folder.glob("[!_]*/*/*.jsonl"), *folder.glob("[!_]*/*/*.journal")):
        if not is_of_release_0_1(path):
            continue
        for number, line in complete_lines(path):
            record = RunRecord.parse(line, f"{path}: line {number}")
            if record.status != "error":
                row = record.as_row(path)
                yield FinishedRun(id_of_row(row), row.copy)


@cache
def _has_digest(instance: Instance, stored: str | None) -> bool:
    from survnet.lab.runner.jobs.instances import build_instance  # networkx is slow to import
    from survnet.lab.runner.records.graph_digest import has_digest

    return has_digest(build_instance(instance), stored)
