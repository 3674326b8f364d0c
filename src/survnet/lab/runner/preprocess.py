"""The preprocess job: a prepared instance and a record for each instance of a batch."""

import pickle
from functools import partial
from typing import Any

from survnet.core.pipeline import prepare
from survnet.core.registry import find_problem
from survnet.lab.runner.instances import load_instance
from survnet.lab.runner.isolation import Worker
from survnet.lab.runner.jobs import Instance, PreprocessJob, patience
from survnet.lab.runner.records import PreprocessRecord
from survnet.lab.runner.seats import take_engine
from survnet.mip.search import Settings
from survnet.runtime.files import write_atomically


def preprocess_batch(job: PreprocessJob) -> None:
    find_problem(job.task.problem)  # imported once, for all children
    worker = Worker(patience(job.task.time_limit), job.memory_limit)
    for instance in job.instances:
        if job.preprocess_record(instance).exists():
            continue
        outcome = worker.call(partial(_prepare, job, instance))
        record = PreprocessRecord(
            study=job.study,
            instance=instance.source.name,
            problem=job.task.problem,
            parameters=job.task.parameters,
            preprocessing=job.task.preprocessing,
            peak_memory_mb=outcome.peak_memory_mb,
            fault=outcome.fault,
            **(outcome.value or {}),
        )
        record.write(job.preprocess_record(instance))
        print(f"{record.instance}: {record.fault or record.reason or record.sizes_after}")
    job.finish(map(job.preprocess_record, job.instances))


def _prepare(job: PreprocessJob, instance: Instance) -> dict[str, Any]:
    graph = load_instance(job, instance)
    searches = job.task.preprocessing in find_problem(job.task.problem).searching_preprocessors
    settings = Settings(take_engine(job.task) if searches else job.task.engine, job.task.time_limit)
    prepared = prepare(
        job.task.problem, graph, job.task.preprocessing, job.task.parameters, settings
    )
    write_atomically(job.prepared_file(instance), pickle.dumps(prepared))
    return {
        "seconds": prepared.seconds,
        "sizes_before": prepared.sizes_before,
        "sizes_after": prepared.sizes_after,
        "reason": prepared.reason,
    }
