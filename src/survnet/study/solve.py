"""The solve job: one method and parameter set on a batch, with a record for each run."""

import pickle
from datetime import UTC, datetime
from functools import partial
from typing import Any

from survnet.graph.jit import compile_seconds
from survnet.io.files import write_atomically
from survnet.mip.engines import choose_engine, load_engine
from survnet.mip.search import Settings
from survnet.problems.pipeline import solve_prepared
from survnet.problems.registry import find_problem
from survnet.study.instances import load_instance
from survnet.study.isolation import Outcome, Worker, patience
from survnet.study.jobs import Instance, SolveJob
from survnet.study.machine import describe_machine, library_versions
from survnet.study.records import PreprocessRecord, RunRecord


def solve_batch(job: SolveJob) -> None:
    """Do the runs that have no record yet, and then list the batch's records in its done file."""
    find_problem(job.prepared.problem)  # imported once, for all children
    worker = Worker(patience(job.prepared.time_limit), job.prepared.memory_limit)
    for instance in job.batch.instances:
        name, path = instance.source.name, job.record_file(instance)
        if path.exists():
            print(f"{name}: recorded earlier")
            continue
        before = PreprocessRecord.read(job.prepared.record_file(instance))
        if before.fault:
            fault = before.fault.model_copy()
            fault.message = f"before solving: {fault.message}"
            outcome = Outcome(None, fault, 0.0, before.peak_memory_mb)
        else:
            outcome = worker.call(partial(_solve, job, instance))
        record = _record(job, instance, before, outcome)
        record.write(path)
        if record.error:
            print(f"{name}: {record.error}")
    listing = "".join(f"{job.record_file(instance)}\n" for instance in job.batch.instances)
    write_atomically(job.done_file, listing.encode())


def _solve(job: SolveJob, instance: Instance) -> dict[str, Any]:
    compiled_earlier = compile_seconds()
    prepared = pickle.loads(job.prepared.prepared_file(instance).read_bytes())
    engine = choose_engine(job.engine)
    load_engine(engine)  # or its import would count as solving
    settings = Settings(engine, job.prepared.time_limit, threads=1, seed=job.seed)
    result = solve_prepared(prepared, load_instance(job.batch, instance), job.method, settings)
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
        "compile_seconds": compile_seconds() - compiled_earlier,
    }


def _record(
    job: SolveJob, instance: Instance, before: PreprocessRecord, outcome: Outcome
) -> RunRecord:
    source, fault = instance.source, outcome.fault
    found = outcome.value
    if fault:
        found = {"engine": job.engine, "status": "error"}
        found |= {"error_kind": fault.kind, "error": fault.message}
    return RunRecord(
        study=job.batch.study,
        instance=source.name,
        family=source.family,
        scenario=source.scenario,
        replicate=source.replicate,
        arguments=source.arguments,
        problem=job.prepared.problem,
        parameters=job.prepared.parameters,
        preprocessing=job.prepared.preprocessing,
        label=job.label,
        method=job.method,
        seed=job.seed,
        time_limit=job.prepared.time_limit,
        memory_limit=job.prepared.memory_limit,
        preprocess_seconds=before.seconds,
        wall_seconds=outcome.wall_seconds,
        peak_memory_mb=outcome.peak_memory_mb,
        sizes_before=before.sizes_before,
        sizes_after=before.sizes_after,
        instance_digest=instance.digest,
        code=job.prepared.code,
        versions=library_versions() | job.solver_versions,
        machine=describe_machine(),
        finished=datetime.now(UTC).isoformat(timespec="seconds"),
        log_file=str(job.log_file),
        **found,
    )
