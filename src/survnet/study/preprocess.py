"""The preprocess job: a prepared instance and a record for each instance of a batch."""

import pickle
from functools import partial
from typing import Any

from survnet.io.files import write_atomically
from survnet.mip.search import Settings
from survnet.problems.pipeline import prepare
from survnet.problems.registry import find_problem
from survnet.study.instances import load_instance
from survnet.study.isolation import Worker, patience
from survnet.study.jobs import Instance, PreprocessJob
from survnet.study.records import PreprocessRecord


def preprocess_batch(job: PreprocessJob) -> None:
    job.folder.mkdir(parents=True, exist_ok=True)
    find_problem(job.problem)  # imported once, for all children
    worker = Worker(patience(job.time_limit), job.memory_limit)
    for instance in job.batch.instances:
        outcome = worker.call(partial(_prepare, job, instance))
        record = PreprocessRecord(
            study=job.batch.study,
            instance=instance.source.name,
            problem=job.problem,
            parameters=job.parameters,
            preprocessing=job.preprocessing,
            peak_memory_mb=outcome.peak_memory_mb,
            fault=outcome.fault,
            **(outcome.value or {}),
        )
        record.write(job.record_file(instance))
        print(f"{record.instance}: {record.fault or record.reason or record.sizes_after}")


def _prepare(job: PreprocessJob, instance: Instance) -> dict[str, Any]:
    graph = load_instance(job.batch, instance)
    settings = Settings(job.engine, job.time_limit)
    prepared = prepare(job.problem, graph, job.preprocessing, job.parameters, settings)
    write_atomically(job.prepared_file(instance), pickle.dumps(prepared))
    return {
        "seconds": prepared.seconds,
        "sizes_before": prepared.sizes_before,
        "sizes_after": prepared.sizes_after,
        "reason": prepared.reason,
    }
