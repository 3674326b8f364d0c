"""A problem's method by name, and all the options that a user can set for it."""

from collections.abc import Mapping
from typing import Any

from survnet.core.definition import Method, Problem
from survnet.core.options import PREPROCESSING, Option, checked_options
from survnet.errors import InputError
from survnet.mip.parallel.worker import Role
from survnet.mip.parallel.worker_pool import SHARED_LOOPS

# Every method that takes workers has these options. `WorkerPool` finds them in the settings.
WORKER_OPTIONS = {
    Role.HEURISTIC.value: Option(True, "With several threads, idle cores look for better designs."),
    Role.SUBTREE.value: Option(
        True, "With several threads, other cores take over parts of a tree."
    ),
    SHARED_LOOPS: Option(True, "With several threads, idle cores share separation and LP steps."),
}


def find_method(problem: Problem[Any], name: str) -> Method[Any]:
    if name not in problem.methods:
        choices = ", ".join(problem.methods)
        raise InputError(f"{problem.name} has no method {name!r}; choose from {choices}")
    return problem.methods[name]


def method_options(problem: Problem[Any], name: str) -> dict[str, Option]:
    """All options of a method, with the defaults that they have under this name."""
    method = find_method(problem, name)
    preprocessors = (*problem.preprocessors, *problem.searching_preprocessors)
    preprocessing = Option(
        method.preprocessing,
        "The reductions that are applied before the search.",
        choices=preprocessors if method.any_preprocessing else (method.preprocessing,),
    )
    workers = WORKER_OPTIONS if method.uses_workers else {}
    return {PREPROCESSING: preprocessing, **method.options, **workers}


def configured_method(problem: Problem[Any], name: str, given: Mapping[str, object]) -> Method[Any]:
    """The method with the user's options in place of its defaults. Raises `InputError`."""
    values = checked_options(method_options(problem, name), given)
    own = {option: value for option, value in values.items() if option not in WORKER_OPTIONS}
    return find_method(problem, name).with_options(**own)
