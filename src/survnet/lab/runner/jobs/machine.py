"""The software and hardware that a run is recorded with."""

import os
import platform
import subprocess
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from survnet.lab.runner.runs import installed_versions


@cache
def library_versions() -> dict[str, str]:
    """The versions that every record lists, in addition to those that its run depends on."""
    libraries = installed_versions("survnet", "networkx", "numba", "numpy", "scipy")
    return {"python": platform.python_version(), **libraries}


@cache
def git_commit() -> str | None:
    """The commit of survnet's clone, if it runs from one. `-dirty` marks uncommitted changes."""
    clone = Path(__file__).parents[5]
    if not (clone / ".git").exists():
        return None
    with suppress(OSError, subprocess.CalledProcessError):
        commit = _git(clone, "rev-parse", "HEAD")
        return f"{commit}-dirty" if _git(clone, "status", "--porcelain", "src") else commit
    return None


@cache
def describe_machine() -> dict[str, str | int]:
    return {
        "processor": _processor(),
        "cores": os.cpu_count() or 1,
        "memory_mb": psutil.virtual_memory().total >> 20,
        "system": f"{platform.system()} {platform.machine()}",
    }


def _git(clone: Path, *arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(clone), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def _processor() -> str:
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
