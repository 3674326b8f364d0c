"""Check stored solutions again, each against its instance as today's code makes it."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import networkx as nx
import polars as pl

from survnet.core.pipeline import judge
from survnet.core.registry import find_problem
from survnet.errors import InputError, InvalidDesignError
from survnet.io.solutions import solution_of_document
from survnet.lab.runner.jobs.instances import build_instance
from survnet.lab.runner.plan.table import TargetPlan
from survnet.lab.runner.records.graph_digest import has_digest


def faults(plan: TargetPlan, runs: pl.DataFrame) -> Iterator[str]:
    """A line for each solution that is invalid, has another cost, or cannot be checked."""
    instances = {study.name: study.instances for study in plan.studies}
    solved = runs.filter(pl.col("solution").is_not_null())
    for (study, name), own in solved.group_by("study", "instance", maintain_order=True):
        instance = instances.get(study, {}).get(name)
        if instance is None:
            yield f"{study}, {name}: not checked: its file is missing, or the config lacks it"
            continue
        graph = build_instance(instance)
        if not all(has_digest(graph, stored) for stored in set(own["graph_digest"].drop_nulls())):
            yield f"{study}, {name}: this is not the graph that was solved"
            continue
        # Methods often agree, and one check serves them all.
        designs = own.group_by("problem", "parameters", "solution", "objective").agg("label")
        for design in designs.iter_rows(named=True):
            try:
                checked_parameters(graph, design)
            except InputError as fault:
                task = f"{study}, {name}, {design['problem']} {design['parameters']}"
                yield f"{task}, {', '.join(design['label'])}: {fault}"


def checked_parameters(graph: nx.Graph, run: Mapping[str, Any]) -> dict[str, Any]:
    """Check a run's stored design, and return the parameters that it was checked with.

    Raises `InputError` if the design is invalid, or if its cost is not the recorded one.
    """
    try:
        stated = {"parameters": json.loads(run["parameters"])} | json.loads(run["solution"])
        solution = replace(solution_of_document(stated, graph), result_of=run["problem"])
        parameters = solution.parameters_for(find_problem(run["problem"]), graph)
        cost = judge(run["problem"], graph, solution.design, parameters)
    except (InvalidDesignError, ValueError) as error:
        raise InputError(str(error)) from None
    if cost != run["objective"]:
        raise InputError(f"it costs {cost}, not {run['objective']}")
    return parameters
