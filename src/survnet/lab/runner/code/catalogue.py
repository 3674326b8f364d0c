"""Each problem and method, described without importing it here.

Importing it would load numba whenever the Snakefile is parsed. So a subprocess imports it, once
for each version of the code.
"""

import os
import pickle
import subprocess
import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from survnet.core.options import Option
from survnet.errors import InputError
from survnet.lab.runner.code.cache import cached_for, drop_oldest_entries
from survnet.lab.runner.code.reachability import Fragment
from survnet.lab.runner.code.sources import Package, survnet_sources


@dataclass(frozen=True)
class MethodEntry:
    """What planning must know of a method. `options` includes `preprocessing`."""

    exact: bool
    engine: str | None
    preprocessing: str
    options: dict[str, Option]


@dataclass(frozen=True)
class ProblemFragments:
    """The code that each preprocessing and each method starts from, with the problem's own.

    Attributes:
        checking: The checker, which is also used for the designs of a user's program.
        modules: The modules of the problem's package that are imported with the problem.
    """

    preprocessings: dict[str, list[Fragment]]
    methods: dict[str, list[Fragment]]
    checking: list[Fragment]
    modules: list[str]


@dataclass(frozen=True)
class Catalogue:
    """`outside` has the path of each imported package that is neither survnet nor installed."""

    entries: dict[str, dict[str, MethodEntry]]
    fragments: dict[str, ProblemFragments]
    outside: dict[str, Path]


def find_entry(problem: str, method: str) -> MethodEntry:
    """Raises `InputError` for an unknown problem or method."""
    methods = find_methods(problem)
    if method not in methods:
        choices = ", ".join(methods)
        raise InputError(f"config: {problem} has no method {method!r}; choose from {choices}")
    return methods[method]


def find_methods(problem: str) -> dict[str, MethodEntry]:
    entries = _entries()
    if problem not in entries:
        raise InputError(f"config: unknown problem {problem!r}; choose from {', '.join(entries)}")
    return entries[problem]


@cache
def _entries() -> dict[str, dict[str, MethodEntry]]:
    """Cached separately, since the fragments load slowly and are needed only after an edit."""
    return cached_for(survnet_sources(), "entries", lambda: catalogue().entries)


@cache
def catalogue() -> Catalogue:
    return cached_for(survnet_sources(), "catalogue", _run_introspection)


def _run_introspection() -> Catalogue:
    drop_oldest_entries()
    command = [sys.executable, "-P", "-m", f"{__package__}.introspection"]
    # This very package goes first, even if the working folder holds another copy of it.
    folders = [str(survnet_sources().main.path.parent), os.getcwd(), *sys.path]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, folders))}
    done = subprocess.run(command, capture_output=True, env=environment, check=False)
    if done.returncode or not done.stdout:
        stderr = done.stderr.decode(errors="replace")
        raise InputError(f"the problems cannot be imported:\n{stderr}")
    answer: Catalogue | InputError = pickle.loads(done.stdout)
    if isinstance(answer, InputError):
        raise answer
    read = survnet_sources().main
    now = Package(read.path).contents
    for file in read.modules.values():  # or the answer would be cached under the earlier content
        if now.get(file) != read.contents.get(file):
            raise InputError(f"{file} was edited while it was being read; start again")
    for name, path in answer.outside.items():
        survnet_sources().package(name, path)
    return answer
