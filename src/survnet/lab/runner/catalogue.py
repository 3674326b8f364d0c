"""Each problem's methods and the code that they reach, without importing the problem.

Importing it would load numba whenever the Snakefile is parsed. So another process is asked once
for each version of the code, and its answer is kept.
"""

import dataclasses
import subprocess
import sys
from functools import cache, partial
from inspect import isclass, isfunction, isgenerator
from typing import Any

from pydantic import BaseModel, TypeAdapter

from survnet.core.registry import PACKAGES, find_problem
from survnet.errors import InputError
from survnet.lab.runner.fingerprint import code_fingerprint, digest, source_checksum
from survnet.lab.runner.jobs import SCRATCH


class MethodEntry(BaseModel):
    """The fingerprints of a method's preprocessing and of the rest. Neither has the engine's."""

    preprocessing: str
    exact: bool
    engine: str | None
    preprocess_code: str
    code: str


CATALOGUE = TypeAdapter(dict[str, dict[str, MethodEntry]])


def find_entry(problem: str, method: str) -> MethodEntry:
    """Raises `InputError` for an unknown problem or method."""
    if problem not in PACKAGES:
        raise InputError(f"config: unknown problem {problem!r}; choose from {', '.join(PACKAGES)}")
    methods = _catalogue()[problem]
    if method not in methods:
        choices = ", ".join(methods)
        raise InputError(f"config: {problem} has no method {method!r}; choose from {choices}")
    return methods[method]


@cache
def _catalogue() -> dict[str, dict[str, MethodEntry]]:
    # Not a fingerprint, which follows imports: nothing imports the file of a new method.
    path = SCRATCH / "catalogue" / f"{source_checksum()}.json"
    if not path.exists():
        command = [sys.executable, "-m", __name__, str(path)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            raise InputError(f"the problems cannot be imported:\n{done.stderr}")
    return CATALOGUE.validate_json(path.read_bytes())


def _entries(name: str) -> dict[str, MethodEntry]:
    problem = find_problem(name)
    preprocessors = {**problem.preprocessors, **problem.searching_preprocessors}
    return {
        label: MethodEntry(
            preprocessing=method.preprocessing,
            exact=method.exact,
            engine=method.engine,
            preprocess_code=_fingerprint(
                problem.complete,
                problem.read,
                problem.first_answer,
                preprocessors[method.preprocessing],
            ),
            code=_fingerprint(method, problem.describe, problem.check, problem.explain),
        )
        for label, method in problem.methods.items()
    }


def _fingerprint(*values: Any) -> str:
    modules = {"survnet.core.pipeline"}
    description = _describe(values, modules)
    return digest(description, code_fingerprint(*sorted(modules)))


def _describe(value: Any, modules: set[str]) -> Any:
    """A callable and its bound arguments as JSON. The modules behind it are added to `modules`."""
    if isinstance(value, partial):
        return _describe((value.func, value.args, sorted(value.keywords.items())), modules)
    if isfunction(value) or isclass(value):
        modules.add(value.__module__)
        closure = getattr(value, "__closure__", None) or ()
        captured = [cell.cell_contents for cell in closure]
        return value.__module__, value.__qualname__, _describe(captured, modules)
    if dataclasses.is_dataclass(value) or (callable(value) and hasattr(value, "__dict__")):
        return _describe((type(value), sorted(vars(value).items())), modules)
    if isinstance(value, list | tuple):
        return [_describe(each, modules) for each in value]
    if isgenerator(value):
        return value.__qualname__  # its repr has an address; a `contextmanager` decorator holds one
    return repr(value)


if __name__ == "__main__":
    from survnet.runtime.files import write_atomically

    write_atomically(sys.argv[1], CATALOGUE.dump_json({name: _entries(name) for name in PACKAGES}))
