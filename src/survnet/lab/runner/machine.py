"""The software and hardware that a run is recorded with."""

import os
import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

ENGINE_PACKAGES = {"scip": ["pyscipopt"], "gurobi": ["gurobipy"], "highs": []}


@cache
def solver_versions(*engines: str) -> dict[str, str]:
    """The installed solvers that a run on these engines may use."""
    own = (package for engine in engines for package in ENGINE_PACKAGES[engine])
    return _installed(*own, "highspy", "ortools", "python-sat")


@cache
def library_versions() -> dict[str, str]:
    libraries = _installed("survnet", "networkx", "numba", "numpy", "scipy")
    return {"python": platform.python_version(), **libraries}


@cache
def describe_machine() -> dict[str, str | int]:
    return {
        "processor": _processor(),
        "cores": os.cpu_count() or 1,
        "memory_mb": psutil.virtual_memory().total >> 20,
        "system": f"{platform.system()} {platform.machine()}",
    }


def _installed(*packages: str) -> dict[str, str]:
    found = {}
    for package in packages:
        with suppress(PackageNotFoundError):
            found[package] = version(package)
    return found


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
