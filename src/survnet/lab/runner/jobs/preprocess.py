"""The preprocess job: a prepared instance and a record for each task that several methods share."""

import json
import pickle
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from survnet.lab.runner.jobs.edits import EditWatch
from survnet.lab.runner.jobs.instances import GraphFolder
from survnet.lab.runner.jobs.limits import hang_timeout
from survnet.lab.runner.jobs.machine import git_commit
from survnet.lab.runner.records import PreprocessRecord
from survnet.lab.runner.records.store import Store
from survnet.lab.runner.runs import Run
from survnet.runtime.files import write_atomically

if TYPE_CHECKING:
    import networkx as nx

    from survnet.core.pipeline import Prepared
    from survnet.lab.runner.jobs.isolation import Worker


def preprocess_batch(runs: Sequence[Run], graphs: GraphFolder, store: Store, output: Path) -> None:
    """Preprocess the tasks that have no record yet, and then write the batch's records."""
    store.manifests.file(output).unlink(missing_ok=True)
    files = [store.preprocessing_files(run.preprocessing_id) for run in runs]
    worker, watch = None, EditWatch(runs)
    for run, (record_file, prepared_file) in zip(runs, files, strict=True):
        if record_file.exists():
            continue
        worker = worker or start_worker(run)
        watch.release_imported()
        outcome = worker.call(partial(_prepare, run, graphs, prepared_file, worker.overtime))
        watch.check(run)
        record = PreprocessRecord(
            **task_fields(run),
            digest=run.preprocessing_id,
            peak_memory_mb=outcome.peak_memory_mb,
            fault=outcome.fault,
            **(outcome.value or {}),
        )
        record.write(record_file)
        print(f"{record.instance}: {record.fault or record.reason or record.sizes_after}")
    store.write_output(output, [record_file for record_file, _ in files])


def start_worker(run: Run) -> "Worker":
    """The solver is imported here, once for all children, and only if a run is left to do."""
    from survnet.core.registry import find_problem
    from survnet.lab.runner.jobs.isolation import Worker

    find_problem(run.setup.problem)
    return Worker(hang_timeout(run.setup.time_limit), run.setup.memory_limit, run.setup.is_program)


def task_fields(run: Run) -> dict[str, Any]:
    """The fields that preprocessing records and run records have in common."""
    return {
        "study": run.instance.study,
        "instance": run.instance.name,
        "problem": run.setup.problem,
        "parameters": json.loads(run.parameters),
        "preprocessing": run.setup.preprocessing,
        "commit": git_commit(),
    }


def graph_fields(graph: "nx.Graph") -> dict[str, Any]:
    from survnet.lab.runner.records.graph_digest import graph_digest

    counts = {"node_count": len(graph), "link_count": graph.number_of_edges()}
    return counts | {"graph_digest": graph_digest(graph)}


def prepare_run(run: Run, graph: "nx.Graph", engine: str) -> "tuple[Prepared, dict[str, Any]]":
    from survnet.lab.runner.jobs.measure import measure_preprocessing

    setup, parameters = run.setup, json.loads(run.parameters)
    prepared, fields = measure_preprocessing(
        setup.problem, graph, setup.preprocessing, parameters, engine, setup.time_limit
    )
    return prepared, fields | graph_fields(graph)


def _prepare(run: Run, graphs: GraphFolder, path: Path, overtime: float) -> dict[str, Any]:
    from survnet.core.registry import find_problem
    from survnet.lab.runner.jobs.seats import take_engine

    graph, engine = graphs.load(run.instance), run.setup.engine
    if run.setup.preprocessing in find_problem(run.setup.problem).searching_preprocessors:
        engine = take_engine(engine, overtime)
    prepared, fields = prepare_run(run, graph, engine)
    write_atomically(path, pickle.dumps((prepared, fields)))
    return fields
