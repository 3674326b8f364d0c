"""Exact solvers for survivable network design."""

# ortools needs this through pandas, and Python refuses to import it once the main thread has ended.
import concurrent.futures.thread  # noqa: F401
from importlib import import_module
from typing import TYPE_CHECKING, Any

from survnet.errors import EngineError, InputError

if TYPE_CHECKING:
    from survnet.api import solve
    from survnet.core.result import Result
    from survnet.graph.failures import inspect
    from survnet.io import read_graph

__version__ = "0.2.0"
__all__ = ["EngineError", "InputError", "Result", "__version__", "inspect", "read_graph", "solve"]

# These load numba and networkx, which `survnet --help` should not wait for.
_LAZY = {
    "solve": "survnet.api",
    "read_graph": "survnet.io",
    "Result": "survnet.core.result",
    "inspect": "survnet.graph.failures",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'survnet' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return list(__all__)
