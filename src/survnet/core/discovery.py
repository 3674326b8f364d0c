"""Find a problem's methods, so that a new one is a new file and nothing else."""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

from survnet.core.definition import Method

DEFINES_METHODS = re.compile(r"^METHODS\b", re.MULTILINE)


def find_methods(package: str, problem: str) -> dict[str, Method[Any]]:
    """The methods for `problem` in the dicts `METHODS` of the package's modules.

    Other modules are not imported, since some load a solver that takes a second to import.
    """
    folder = Path(import_module(package).__file__ or "").parent
    found: dict[str, Method[Any]] = {}
    for path in sorted(folder.glob("*.py")):
        if not DEFINES_METHODS.search(path.read_text("utf-8")):
            continue
        for name, method in import_module(f"{package}.{path.stem}").METHODS.items():
            if method.problems and problem not in method.problems:
                continue
            if name in found:
                raise RuntimeError(f"{path}: {problem} has a method {name!r} already")
            found[name] = method
    return found
