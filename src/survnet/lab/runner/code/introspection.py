"""The subprocess that imports all problems, and prints their pickled catalogue."""

import os
import pickle
import sys
import traceback
from pathlib import Path
from typing import Any

from survnet.errors import InputError
from survnet.lab.runner.code.catalogue import Catalogue, MethodEntry, ProblemFragments
from survnet.lab.runner.code.sources import is_installed, survnet_sources
from survnet.lab.runner.code.values import describe

VARIANTS = ("best_effort", "any_root")
# The fields of a problem that preprocessing does not call.
SOLVING_FIELDS = ("describe", "check", "check_layout", "explain")
EXPORT_FIELDS = ("compact",)  # no run calls these


def make_catalogue() -> Catalogue:
    # Imported here, so that a fault in any of the solver's files is reported like a method's.
    from survnet.core.methods import method_options
    from survnet.core.registry import MAX_NODES, PACKAGES, find_problem

    known_before = set(sys.modules)
    problems = {name: find_problem(name) for name in PACKAGES}
    outside = _outside_packages(sys.modules.keys() - known_before)
    entries = {
        name: {
            label: MethodEntry(
                method.exact, method.engine, method.preprocessing, method_options(problem, label)
            )
            for label, method in problem.methods.items()
        }
        for name, problem in problems.items()
    }
    fragments = {
        name: _fragments(problem, f"survnet.problems.{PACKAGES[name]}", MAX_NODES.get(name))
        for name, problem in problems.items()
    }
    return Catalogue(entries, fragments, outside)


def _fragments(problem: Any, package: str, max_nodes: int | None) -> ProblemFragments:
    """A run's parameters choose among the problem's variants, so all of them count."""
    sources = survnet_sources()
    variants = [problem, *filter(None, (getattr(problem, name) for name in VARIANTS))]
    preprocessors = [{**each.preprocessors, **each.searching_preprocessors} for each in variants]
    # A run takes one entry of each table, even where a wrapper holds the whole table.
    tables = [
        table
        for each in variants
        for table in (each.methods, each.preprocessors, each.searching_preprocessors)
    ]
    other_fields = (*SOLVING_FIELDS, *VARIANTS, *EXPORT_FIELDS)
    reading = [
        {name: value for name, value in vars(each).items() if name not in other_fields}
        for each in variants
    ]
    solving = [[getattr(each, name) for name in SOLVING_FIELDS] for each in variants]
    solving_fragments = describe(solving, package, sources, tables)

    preprocessings = {}
    for name in preprocessors[0]:
        chosen = [each.get(name) for each in preprocessors]
        preprocessings[name] = describe((reading, max_nodes, chosen), package, sources, tables)
    methods = {}
    for name in problem.methods:
        chosen = [each.methods.get(name) for each in variants]
        home = _declaring_module(package, problem.name, name)
        methods[name] = solving_fragments + describe(chosen, home, sources, tables)
    modules = sorted(module for module in sys.modules if module.startswith(f"{package}."))
    return ProblemFragments(preprocessings, methods, solving_fragments, modules)


def _declaring_module(package: str, problem: str, name: str) -> str:
    for module in sorted(sys.modules):
        if module.rpartition(".")[0] == package:
            method = getattr(sys.modules[module], "METHODS", {}).get(name)
            if method and problem in (method.problems or [problem]):
                return module
    return package


def _outside_packages(modules: set[str]) -> dict[str, Path]:
    found = {}
    for name in modules - set(sys.stdlib_module_names):
        module = sys.modules[name]
        origin = next(iter(getattr(module, "__path__", [])), getattr(module, "__file__", None))
        is_top_level = "." not in name and getattr(module, "__name__", None) == name
        if is_top_level and origin and _is_own(origin):
            found[name] = Path(origin).absolute()
            survnet_sources().package(name, found[name])
    return found


def _located(error: BaseException) -> InputError:
    """The error, at the last top-level statement of the traceback that is not a library's."""
    if isinstance(error, SyntaxError):
        return InputError(f"{error.filename}: line {error.lineno}: {error.msg}")
    frames = traceback.extract_tb(error.__traceback__)
    top_levels = [frame for frame in frames if frame.name == "<module>"]
    own = [frame for frame in top_levels if _is_own(frame.filename)] or frames
    return InputError(f"{own[-1].filename}: line {own[-1].lineno}: {type(error).__name__}: {error}")


def _is_own(file: str) -> bool:
    path = Path(file)
    is_library = is_installed(path) or path.is_relative_to(Path(os.__file__).parent)
    return path.is_relative_to(survnet_sources().main.path) or (path.exists() and not is_library)


def main() -> None:
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # a researcher's file may print
        answer: Catalogue | InputError
        try:
            answer = make_catalogue()
        except (Exception, SystemExit) as error:
            answer = _located(error)
        pickle.dump(answer, output)


if __name__ == "__main__":
    main()
