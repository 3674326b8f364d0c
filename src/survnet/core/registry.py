"""The problems by name. A problem's package is imported only when it is asked for."""

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from survnet.errors import InputError

if TYPE_CHECKING:
    from survnet.core.definition import Problem

PACKAGES = {
    "star": "star",
    "ring-star": "star",
    "free-ring-star": "star",
    "augment": "augment",
    "2econ": "snd",
    "2ncon": "snd",
    "2rsn": "snd",
    "2rpcsn": "snd",
    "gmbv": "gmbv",
    "2ecmbv": "ecmbv",
    "rings": "rings",
}
# These keep a table of all pairs of nodes.
MAX_NODES = {"star": 5000, "ring-star": 5000, "free-ring-star": 5000, "rings": 2000}


def check_nodes(problem: str, count: int) -> None:
    """Refuse a network that is too large. Readers ask before they link all pairs of nodes."""
    if count > MAX_NODES.get(problem, count):
        raise InputError(f"{problem} takes up to {MAX_NODES[problem]:,} nodes, not {count:,}")


def find_problem(name: str) -> "Problem[Any]":
    """The problem called `name`, from its package's `PROBLEMS`."""
    if name not in PACKAGES:
        raise InputError(f"unknown problem {name!r}; choose from {', '.join(PACKAGES)}")
    package = import_module(f"survnet.problems.{PACKAGES[name]}")
    return next(problem for problem in package.PROBLEMS if problem.name == name)


def problem_variant(name: str, parameters: Mapping[str, Any]) -> "Problem[Any]":
    """The problem called `name`, or the variant of it that the parameters ask for."""
    problem = find_problem(name)
    if "best_effort" not in parameters:
        return problem.any_root if problem.any_root and parameters.get("root") is None else problem
    if parameters["best_effort"] is not True:
        raise InputError(f"best_effort is {parameters['best_effort']!r}, not true or absent")
    if problem.best_effort is None:
        raise InputError(f"best effort is for augment, 2econ, 2ncon and 2rsn, not for {name}")
    return problem.best_effort
