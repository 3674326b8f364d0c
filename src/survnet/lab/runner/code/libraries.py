"""The distributions whose versions can change a result."""

from collections.abc import Iterable
from functools import cache
from importlib import metadata

# These cannot change a result, and numba fixes the version of llvmlite. Every other library counts,
# even one that only a user's method imports.
INFRASTRUCTURE = {
    *("click", "filelock", "llvmlite", "platformdirs", "psutil", "pydantic", "snakemake"),
    *("threadpoolctl", "typing_extensions", "urllib3", "yaml"),
}
# Searching the installed distributions for a module takes most of a second.
KNOWN = {"pysat": "python-sat", "gurobipy": "gurobipy"}


def distributions(modules: Iterable[str]) -> tuple[str, ...]:
    """The distributions that provide these top-level modules, or else the modules' own names."""
    return tuple(
        sorted({name for each in set(modules) - INFRASTRUCTURE for name in _distributions_of(each)})
    )


@cache
def _distributions_of(module: str) -> list[str]:
    if module in KNOWN:
        return [KNOWN[module]]
    try:
        metadata.distribution(module)
    except metadata.PackageNotFoundError:
        return metadata.packages_distributions().get(module, [module])
    return [module]
