"""The solve job: one method and parameter set on a batch, with a record for each run."""

import pickle
from datetime import UTC, datetime
from functools import partial
from typing import Any

from survnet.core.pipeline import solve_prepared
from survnet.core.registry import find_problem
from survnet.lab.runner.instances import load_instance
from survnet.lab.runner.isolation import Outcome, Worker
from survnet.lab.runner.jobs import Instance, SolveJob, patience
from survnet.lab.runner.journal import Journal
from survnet.lab.runner.machine import describe_machine, library_versions
from survnet.lab.runner.records import Fault, PreprocessRecord, RunRecord
from survnet.lab.runner.seats import take_engine
from survnet.mip.search import Settings
from survnet.runtime.clock import clock, compile_seconds


def solve_batch(job: SolveJob) -> None:
    """Do the runs that have no record yet, and then write the batch's records."""
    journal = Journal(job.output)
    finished = journal.reopen()
    preprocessed = Journal(job.preprocessing_file).finished()
    worker = Worker(patience(job.task.time_limit), job.memory_limit)
    for instance in job.instances:
        if job.record_digest(instance) in finished:
            print(f"{instance.source.name}: recorded earlier")
            continue
        line = preprocessed[job.preprocessing_digest(instance)]
        record = _run(job, instance, PreprocessRecord.parse(line, job.preprocessing_file), worker)
        journal.append(record)
        print(f"{instance.source.name}: {record.error or record.status}")
    journal.write_output(map(job.record_digest, job.instances))


def _run(job: SolveJob, instance: Instance, before: PreprocessRecord, worker: Worker) -> RunRecord:
    log_file = job.log_file(instance)
    if before.fault:
        fault = Fault(kind=before.fault.kind, message=f"before solving: {before.fault.message}")
        outcome = Outcome(None, fault, 0.0, before.peak_memory_mb)
    else:
        find_problem(job.task.problem)  # imported once, for all children
        outcome = worker.call(partial(_solve, job, instance, worker.overtime), log_file)
    if outcome.fault:
        log_file.parent.mkdir(parents=True, exist_ok=True)
        with log_file.open("a", encoding="utf-8") as log:
            print(outcome.fault.message, file=log)
    return _record(job, instance, before, outcome)


def _solve(job: SolveJob, instance: Instance, overtime: float) -> dict[str, Any]:
    compiled_earlier = compile_seconds()
    prepared = pickle.loads(job.prepared_file(instance).read_bytes())
    engine = take_engine(job.task, overtime)
    settings = Settings(engine, job.task.time_limit, threads=1, seed=job.seed)
    graph = load_instance(job, instance)
    since = clock()
    result = solve_prepared(prepared, graph, job.method, settings)
    answer_seconds = prepared.seconds + clock() - since
    print(f"{instance.source.name}: {result.summary()}")
    solution = {"edges": result.edges, **result.details}
    return result.to_dict()["statistics"] | {
        "engine": result.engine,
        "status": result.status,
        "objective": result.objective,
        "bound": result.bound,
        "gap": result.gap,
        "reason": result.reason,
        "solution": None if result.objective is None else solution,
        "seconds": result.seconds,
        "answer_seconds": answer_seconds,
        "compile_seconds": compile_seconds() - compiled_earlier,
    }


def _record(
    job: SolveJob, instance: Instance, before: PreprocessRecord, outcome: Outcome
) -> RunRecord:
    source = instance.source
    found = outcome.value
    if fault := outcome.fault:
        found = {"engine": job.task.engine, "status": "error"}
        found |= {"error_kind": fault.kind, "error": fault.message}
    return RunRecord(
        study=job.study,
        instance=source.name,
        family=source.family,
        scenario=source.scenario,
        replicate=source.replicate,
        arguments=source.arguments,
        problem=job.task.problem,
        parameters=job.task.parameters,
        preprocessing=job.task.preprocessing,
        digest=job.record_digest(instance),
        graph_digest=before.graph_digest,
        label=job.label,
        method=job.method,
        exact=job.exact,
        seed=job.seed,
        time_limit=job.task.time_limit,
        memory_limit=job.memory_limit,
        preprocess_seconds=before.seconds,
        wall_seconds=outcome.wall_seconds,
        peak_memory_mb=outcome.peak_memory_mb,
        sizes_before=before.sizes_before,
        sizes_after=before.sizes_after,
        instance_digest=instance.digest,
        code=job.code,
        versions=library_versions() | job.solver_versions,
        machine=describe_machine(),
        finished=datetime.now(UTC).isoformat(timespec="seconds"),
        log_file=str(job.log_file(instance)),
        **found,
    )
