"""Each problem's methods and the preprocessing that they want, without importing the problem.

Importing it would load numba whenever the Snakefile is parsed. So another process is asked once
for each version of the problem's code, and its answer is kept.
"""

import json
import subprocess
import sys
from functools import cache
from pathlib import Path

from survnet.errors import InputError
from survnet.problems.registry import PACKAGES, find_problem
from survnet.study.fingerprint import digest, problem_fingerprint
from survnet.study.jobs import RESULTS


def preprocessing_of(problem: str, method: str) -> str:
    """Raises `InputError` for an unknown problem or method."""
    if problem not in PACKAGES:
        raise InputError(f"config: unknown problem {problem!r}; choose from {', '.join(PACKAGES)}")
    methods = _catalogue(PACKAGES[problem], problem_fingerprint(problem))[problem]
    if method not in methods:
        choices = ", ".join(methods)
        raise InputError(f"config: {problem} has no method {method!r}; choose from {choices}")
    return methods[method]


@cache
def _catalogue(package: str, fingerprint: str) -> dict[str, dict[str, str]]:
    problems = [name for name in PACKAGES if PACKAGES[name] == package]
    path = RESULTS / "catalogue" / f"{package}.{digest(fingerprint, problems)}.json"
    if not path.exists():
        subprocess.run([sys.executable, "-m", __name__, path, *problems], check=True)
    catalogue: dict[str, dict[str, str]] = json.loads(path.read_bytes())
    return catalogue


def _write_catalogue(path: Path, problems: list[str]) -> None:
    from survnet.io.files import write_atomically  # survnet.io loads numba too

    catalogue = {
        problem: {name: each.preprocessing for name, each in find_problem(problem).methods.items()}
        for problem in problems
    }
    write_atomically(path, json.dumps(catalogue).encode())


if __name__ == "__main__":
    _write_catalogue(Path(sys.argv[1]), sys.argv[2:])
