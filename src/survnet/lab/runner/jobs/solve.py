"""The solve job: one method on a batch, with a record for each run."""

import json
import pickle
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from survnet.lab.runner.code import digest
from survnet.lab.runner.jobs.edits import EditWatch
from survnet.lab.runner.jobs.instances import GraphFolder
from survnet.lab.runner.jobs.machine import describe_machine, library_versions
from survnet.lab.runner.jobs.preprocess import graph_fields, prepare_run, start_worker, task_fields
from survnet.lab.runner.jobs.programs import run_program
from survnet.lab.runner.records.model import Fault, PreprocessRecord, RunRecord
from survnet.lab.runner.records.store import Store
from survnet.lab.runner.runs import Run
from survnet.runtime.files import write_atomically

if TYPE_CHECKING:
    from survnet.lab.runner.jobs.isolation import Worker


def solve_batch(
    runs: Sequence[Run], graphs: GraphFolder, store: Store, output: Path, logs: Path
) -> int:
    """Do the runs that have no record yet, and write the batch's records. Returns how many ran."""
    store.manifests.file(output).unlink(missing_ok=True)
    pending = [run for run in runs if not store.run_file(run.id).exists()]
    print(f"{len(runs) - len(pending)} of {len(runs)} runs were recorded earlier.")
    worker, watch = None, EditWatch(pending)
    for run in pending:
        worker = worker or start_worker(run)
        watch.release_imported()
        if not (code_file := store.code_file(run.id.code)).exists():
            write_atomically(code_file, json.dumps(run.code_files))
        # The digest keeps apart the logs of runs with other parameters, seeds, limits or code.
        log_file = logs / f"{graphs.stem(run.instance)}.{digest(run.id)}.log"
        record = _record(run, _outcome(run, graphs, store, worker, log_file), log_file)
        watch.check(run)
        store.add(run.id, record)
        print(f"{record.instance}: {record.error or record.status}")
    store.write_output(output, [store.run_file(run.id) for run in runs])
    return len(pending)


def _outcome(
    run: Run, graphs: GraphFolder, store: Store, worker: "Worker", log_file: Path
) -> dict[str, Any]:
    """Do the run, and return the fields of its record that hold its result."""
    work = partial(_run_program, run, graphs)
    if not run.setup.is_program:
        record_file, prepared_file = store.preprocessing_files(run.preprocessing_id)
        before = PreprocessRecord.read(record_file) if record_file.exists() else None
        if before and before.fault:
            fault = Fault(kind=before.fault.kind, message=f"before solving: {before.fault.message}")
            costs = {"wall_seconds": 0.0, "peak_memory_mb": before.peak_memory_mb}
            return costs | _error(run, fault, log_file)
        work = partial(_solve, run, graphs, prepared_file if before else None, worker.overtime)
    outcome = worker.call(work, log_file)
    costs = {"wall_seconds": outcome.wall_seconds, "peak_memory_mb": outcome.peak_memory_mb}
    return costs | (_error(run, outcome.fault, log_file) if outcome.fault else outcome.value)


def _solve(
    run: Run, graphs: GraphFolder, prepared_file: Path | None, overtime: float
) -> dict[str, Any]:
    """A run that finds no prepared instance does its own preprocessing."""
    from survnet.lab.runner.jobs.measure import measure_solve
    from survnet.lab.runner.jobs.seats import take_engine
    from survnet.runtime.clock import compile_seconds

    compiled_earlier, setup = compile_seconds(), run.setup
    engine = take_engine(setup.engine, overtime)
    graph = graphs.load(run.instance)
    if prepared_file and prepared_file.exists():
        prepared, before = pickle.loads(prepared_file.read_bytes())
    else:
        prepared, before = prepare_run(run, graph, engine)
    result, fields = measure_solve(
        prepared, before, graph, setup.method, setup.options, engine, setup.time_limit, run.seed
    )
    print(f"{run.instance.name}: {result.summary()}")
    return fields | {"compile_seconds": compile_seconds() - compiled_earlier}


def _run_program(run: Run, graphs: GraphFolder) -> dict[str, Any]:
    setup, graph = run.setup, graphs.load(run.instance)
    command, instance_format = setup.options["command"], setup.options["format"]
    parameters = json.loads(run.parameters)
    return graph_fields(graph) | run_program(
        command, instance_format, setup.problem, graph, parameters, setup.time_limit, run.seed
    )


def _error(run: Run, fault: Fault, log_file: Path) -> dict[str, Any]:
    log_file.parent.mkdir(parents=True, exist_ok=True)
    with log_file.open("a", encoding="utf-8") as log:
        print(fault.message, file=log)
    engine = run.setup.engines[0]
    return {"engine": engine, "status": "error", "error_kind": fault.kind, "error": fault.message}


def _record(run: Run, outcome: dict[str, Any], log_file: Path) -> RunRecord:
    source, setup = run.instance.source, run.setup
    return RunRecord(
        **task_fields(run),
        family=source.family,
        scenario=source.scenario,
        replicate=source.replicate,
        arguments=source.arguments,
        digest=str(run.id),
        label=setup.label,
        method=setup.method,
        options=setup.options,
        exact=setup.is_exact,
        planned_engine=setup.engine,
        seed=run.seed,
        repeat=run.repeat,
        time_limit=setup.time_limit,
        memory_limit=setup.memory_limit,
        instance_digest=run.instance.digest,
        code=setup.code.digest,
        versions=library_versions() | run.versions,
        machine=describe_machine(),
        finished=datetime.now(UTC).isoformat(timespec="seconds"),
        log_file=str(log_file),
        **outcome,
    )
