"""The problems by name. A problem's package is imported only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from survnet.errors import InputError

if TYPE_CHECKING:
    from survnet.problems.definition import Problem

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


def find_problem(name: str) -> "Problem[Any]":
    """The problem called `name`, from its package's `PROBLEMS`."""
    if name not in PACKAGES:
        raise InputError(f"unknown problem {name!r}; choose from {', '.join(PACKAGES)}")
    package = import_module(f"survnet.problems.{PACKAGES[name]}")
    return next(problem for problem in package.PROBLEMS if problem.name == name)
