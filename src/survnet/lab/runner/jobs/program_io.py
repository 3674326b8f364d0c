"""The input of a user's program, and the reading and checking of its output."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx

from survnet.core.definition import Design
from survnet.core.input.candidates import completed
from survnet.core.input.defaults import KEEP
from survnet.core.input.transformation import transform_input
from survnet.core.pipeline import judge
from survnet.core.registry import find_problem
from survnet.errors import InputError, InvalidDesignError
from survnet.io.export.instances import node_numbers, write_instance
from survnet.io.formats.plain_solutions import STATUSES
from survnet.io.formats.strict_json import quote
from survnet.io.options import Dialect
from survnet.io.solutions import Solution, parse_document, solution_of_document, solution_of_table
from survnet.io.text import read_unpacked

LISTS_OF_LINKS = ("edges", "access", "kept", "kept_access")
STAR_DETAILS = ("hubs", "access", "access_ducts", "kept_access")
STATED_TOLERANCE = 1e-6  # relative: programs round the cost that they print


@dataclass(frozen=True)
class ProgramInput:
    """The instance as the program sees it. STP and CSV have numbers for the nodes.

    Attributes:
        parameters: The run's parameters, including those that are taken from the graph.
        names: The user's own name for each node, if any differs.
    """

    problem: str
    graph: nx.Graph
    parameters: dict[str, Any]
    names: dict[Hashable, Hashable]
    files: list[Path]


@dataclass(frozen=True)
class ProgramOutput:
    """What the program has written. Nothing in it is checked yet."""

    solution: Solution | None = None
    status: str | None = None
    bound: float | None = None


def write_input(
    problem: str, graph: nx.Graph, parameters: Mapping[str, Any], path: Path
) -> ProgramInput:
    """Write the instance with all its candidate links. Raises `InputError` as a solve would."""
    transformed = transform_input(problem, completed(problem, graph, parameters), parameters)
    transformed.validate()
    numbers = {} if path.suffix == ".json" else node_numbers(transformed.graph, path)
    names: dict[Hashable, Hashable] = {new: old for old, new in numbers.items() if old != new}
    graph = (
        nx.relabel_nodes(transformed.graph, numbers)
        if names
        else transformed.graph.copy(as_view=True)
    )
    graph.graph = _renamed_root(graph.graph, numbers)
    resolved = _renamed_root(transformed.parameters, numbers)
    if transformed.problem.rooted and resolved.get("root") is not None:
        graph.graph["root"] = resolved["root"]
    return ProgramInput(problem, graph, resolved, names, write_instance(graph, path))


def read_output(path: Path, instance: ProgramInput) -> ProgramOutput:
    """A file that is missing or blank gives an empty output. Raises `InputError`."""
    data = read_unpacked(path) if path.exists() else b""
    if not data.strip():
        return ProgramOutput()
    document = parse_document(data, instance.graph, Dialect())
    if document is None:
        return ProgramOutput(solution_of_table(data, instance.graph, Dialect()))
    status, bound = document.get("status"), document.get("bound")
    if status not in (None, *STATUSES):
        raise InputError(f'"status" is {quote(status)}, not one of {", ".join(STATUSES)}')
    if bound is not None and (type(bound) not in (int, float) or abs(bound) > 1e300):
        raise InputError(f'"bound" is {quote(bound)}, which is not a number')
    links = document.get("edges", document.get("links"))
    if status in ("infeasible", "unknown") and not links:
        return ProgramOutput(None, status, bound)
    if status is None and document.keys() <= {"bound", "objective"}:
        return ProgramOutput(None, status, bound)
    return ProgramOutput(solution_of_document(document, instance.graph), status, bound)


def check_output(output: ProgramOutput, instance: ProgramInput) -> dict[str, Any]:
    """Check the design, and return the fields of its record. Raises `InvalidDesignError`."""
    if output.solution is None:
        found = {"status": "unknown", "objective": None, "solution": None}
        if output.status == "infeasible":
            return found | {"claimed_bound": math.inf, "reason": "the program claims infeasibility"}
        return found | {"claimed_bound": output.bound, "reason": "the program wrote no design"}
    design = _design(output.solution, instance)
    cost = judge(instance.problem, instance.graph, design, instance.parameters)
    stated = output.solution.objective
    agrees = stated is None or math.isclose(stated, cost, rel_tol=STATED_TOLERANCE)
    # If the program states a wrong cost, its claim of optimality is a claim about that cost.
    claimed_optimum = cost if agrees else stated
    return {
        "status": "feasible",
        "objective": cost,
        "solution": _stored(design, instance),
        "claimed_bound": claimed_optimum if output.status == "optimal" else output.bound,
        "reason": None if agrees else f"the program states the cost {stated:,}, not {cost:,}",
    }


def _design(solution: Solution, instance: ProgramInput) -> Design:
    """The design under the run's parameters. The program may choose the root if none is given."""
    problem = find_problem(instance.problem)
    details = dict(solution.design.details)
    for name in () if "access_cost" in problem.attributes else STAR_DETAILS:
        details.pop(name, None)
    root = instance.parameters.get("root")
    if root is None and problem.any_root:
        root = solution.root
    if root is not None:
        if root not in instance.graph:
            raise InvalidDesignError(f"the root {root!r} is not a node of the graph")
        details["root"] = root
    return Design(solution.design.edges, details)


def _stored(design: Design, instance: ProgramInput) -> dict[str, Any]:
    """The design in the user's names, with all that is needed to check it again."""
    names = instance.names
    solution = _renamed_root({"edges": design.edges, **design.details}, names)
    for key in solution.keys() & set(LISTS_OF_LINKS):
        solution[key] = [(names.get(u, u), names.get(v, v)) for u, v in solution[key]]
    if "hubs" in solution:
        solution["hubs"] = [names.get(hub, hub) for hub in solution["hubs"]]
    keeps = instance.parameters.get(KEEP, False)
    # Our own designs show by the list `kept` whether they build on existing links.
    is_optional = find_problem(instance.problem).existing_links == "optional"
    if is_optional and keeps != ("kept" in solution):
        solution["parameters"] = _renamed_root(instance.parameters, names) | {KEEP: keeps}
    return solution


def _renamed_root(values: Mapping[str, Any], names: Mapping[Hashable, Any]) -> dict[str, Any]:
    return {key: names.get(each, each) if key == "root" else each for key, each in values.items()}
