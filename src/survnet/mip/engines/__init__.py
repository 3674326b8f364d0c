"""Branch-and-cut engines. Each module has `solve(program)`, and is imported on first use."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from survnet.errors import EngineError, InputError

if TYPE_CHECKING:
    from survnet.mip.program import Program

ENGINES = ("scip", "gurobi")


def choose_engine(name: str) -> str:
    """Resolve `auto`: Gurobi where its licence has no size limit, and otherwise SCIP."""
    if name != "auto" and name not in ENGINES:
        raise InputError(f"unknown engine {name!r}; choose from auto, {', '.join(ENGINES)}")
    if name == "scip":
        return name
    if find_spec("gurobipy") is None:
        if name == "gurobi":
            raise EngineError("gurobipy is not installed; install it, or use the engine scip")
        return "scip"
    from survnet.mip.engines.gurobi import is_unrestricted

    return "gurobi" if name == "gurobi" or is_unrestricted() else "scip"


def load_engine(name: str) -> Callable[["Program"], None]:
    return import_module(f"survnet.mip.engines.{name}").solve
