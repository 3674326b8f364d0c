"""Exports the instances as STP or CSV files, with a table of their best known values."""

import json
import logging
import re
from collections.abc import Hashable, Iterable, Iterator
from importlib.resources import files
from itertools import count
from pathlib import Path
from typing import Any

import networkx as nx
import polars as pl

from survnet.io.export.delimited import csv_text, name_cell
from survnet.io.export.instances import fits_standard_stp, node_numbers, write_instance
from survnet.lab.report.frames.runs import flatten
from survnet.lab.report.statistics.measures import exceeds
from survnet.lab.runner.records.graph_digest import graph_digest
from survnet.runtime.files import write_atomically

COLUMNS = ("study", "instance", "file", "nodes_file", "nodes", "links")
COLUMNS_OF_TASK = ("problem", "parameters", "best_cost", "best_bound", "status", "method")
MAX_NAME_LENGTH = 100  # characters of a file's name

logger = logging.getLogger(__name__)


def write_archive(
    instances: Iterable[tuple[str, str, nx.Graph]], runs: pl.DataFrame, folder: Path
) -> None:
    """Write each graph below `folder`, then `best-known.csv` and `README.txt`.

    Args:
        instances: Each has its study, its name and its graph. One graph is held at a time.
        runs: Rows of `runs.parquet`. Those on another graph of the same name do not count.
    """
    runs_on = runs.partition_by("study", "instance", "graph_digest", as_dict=True)
    taken: set[str] = set()
    table: list[Iterable[Any]] = [(*COLUMNS, *COLUMNS_OF_TASK)]
    for study, name, graph in instances:
        extension = ".stp" if fits_standard_stp(graph) else ".csv"
        paths = write_instance(graph, folder / (_unused_stem(study, name, taken) + extension))
        file, *beside = (path.relative_to(folder).as_posix() for path in paths)
        sizes = len(graph), graph.number_of_edges()
        about = name_cell(study), name_cell(name), file, "".join(beside), *sizes
        own = runs_on.get((study, name, graph_digest(graph)))
        tasks = [] if own is None else list(_best_known(own, node_numbers(graph, paths[0])))
        table += [(*about, *task) for task in tasks or [(None,) * len(COLUMNS_OF_TASK)]]
    write_atomically(folder / "best-known.csv", csv_text(table, "\n"))
    readme = files("survnet.lab.report") / "templates" / "archive-readme.txt"
    write_atomically(folder / "README.txt", readme.read_bytes())


def _unused_stem(study: str, name: str, taken: set[str]) -> str:
    """Return a portable path that is unique even on a case-insensitive file system."""
    stem = "/".join(map(_safe, (study, name)))
    candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    unused = next(each for each in candidates if each.lower() not in taken)
    taken.add(unused.lower())
    return unused


def _safe(name: str) -> str:
    """
    >>> [_safe(name) for name in ("K100.1+", "../a b", "x.nodes", "")]
    ['K100.1+', '_._a_b', 'x_nodes', '_']
    """
    return re.sub(r"(?ai)[^\w.+-]|^[.+-]|\.(?=nodes$)|\.$|^$", "_", name[:MAX_NAME_LENGTH])


def _best_known(runs: pl.DataFrame, numbers: dict[Hashable, int]) -> Iterator[tuple[Any, ...]]:
    """The values of `COLUMNS_OF_TASK` for each problem and parameter set of one instance."""
    runs = flatten(runs).with_columns(
        is_infeasible=(pl.col("status") == "infeasible").any().over("task"),
        is_refuted=exceeds("best_bound", "best_objective") | exceeds("optimum", "best_objective"),
    )
    # The cheapest design; of equal ones, or of none, that of the quickest proof.
    order = pl.col("objective"), ~pl.col("proven"), pl.col("seconds")
    best = runs.sort(order, nulls_last=True).unique("task", keep="first").sort("task")
    for run in best.iter_rows(named=True):
        cost, bound, status = run["best_objective"], run["best_bound"], "open"
        if run["is_refuted"] or (run["is_infeasible"] and cost is not None):
            logger.warning("%s: the runs contradict each other, so no bound is given.", run["task"])
            bound = None
        elif run["is_infeasible"]:
            bound, status = None, "infeasible"
        elif cost is not None and (run["optimum"] is not None or bound == cost):
            bound, status = cost, "optimal"
        method = None if cost is None and status == "open" else name_cell(run["label"])
        parameters = _with_numbered_root(run["parameters"], numbers)
        yield run["problem"], parameters, _plain(cost), _plain(bound), status, method


def _with_numbered_root(text: str, numbers: dict[Hashable, int]) -> str:
    parameters = json.loads(text)
    if (root := parameters.get("root")) is not None:
        by_spelling = {json.dumps(node): number for node, number in numbers.items()}
        parameters["root"] = by_spelling.get(json.dumps(root), root)
    return json.dumps(parameters)


def _plain(amount: float | None) -> float | None:
    return int(amount) if amount is not None and amount.is_integer() else amount
