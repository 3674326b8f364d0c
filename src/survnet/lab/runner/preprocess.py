"""The preprocess job: a prepared instance and a record for each instance of a batch."""

import pickle
from functools import partial
from typing import Any

from survnet.core.pipeline import prepare
from survnet.core.registry import find_problem
from survnet.lab.runner.graph_digest import graph_digest
from survnet.lab.runner.instances import load_instance
from survnet.lab.runner.isolation import Worker
from survnet.lab.runner.jobs import Instance, PreprocessJob, patience
from survnet.lab.runner.journal import Journal
from survnet.lab.runner.records import PreprocessRecord
from survnet.lab.runner.seats import take_engine
from survnet.mip.search import Settings
from survnet.runtime.files import write_atomically


def preprocess_batch(job: PreprocessJob) -> None:
    """Preprocess the instances that have no record yet, and then write the batch's records."""
    journal = Journal(job.output)
    finished = journal.reopen()
    worker = Worker(patience(job.task.time_limit), job.memory_limit)
    for instance in job.instances:
        if job.record_digest(instance) in finished:
            continue
        find_problem(job.task.problem)  # imported once, for all children
        outcome = worker.call(partial(_prepare, job, instance, worker.overtime))
        record = PreprocessRecord(
            study=job.study,
            instance=instance.source.name,
            problem=job.task.problem,
            parameters=job.task.parameters,
            preprocessing=job.task.preprocessing,
            digest=job.record_digest(instance),
            peak_memory_mb=outcome.peak_memory_mb,
            fault=outcome.fault,
            **(outcome.value or {}),
        )
        journal.append(record)
        print(f"{record.instance}: {record.fault or record.reason or record.sizes_after}")
    journal.write_output(map(job.record_digest, job.instances))


def _prepare(job: PreprocessJob, instance: Instance, overtime: float) -> dict[str, Any]:
    graph = load_instance(job, instance)
    engine = job.task.engine
    if job.task.preprocessing in find_problem(job.task.problem).searching_preprocessors:
        engine = take_engine(job.task, overtime)
    settings = Settings(engine, job.task.time_limit)
    prepared = prepare(
        job.task.problem, graph, job.task.preprocessing, job.task.parameters, settings
    )
    write_atomically(job.prepared_file(instance), pickle.dumps(prepared))
    return {
        "graph_digest": graph_digest(graph),
        "seconds": prepared.seconds,
        "sizes_before": prepared.sizes_before,
        "sizes_after": prepared.sizes_after,
        "reason": prepared.reason,
    }
