"""Branch-and-cut engines. Each module has `solve(program)`, and is imported on first use."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from survnet.errors import EngineError, InputError
from survnet.mip.engines.licence import gurobi_licence

if TYPE_CHECKING:
    from survnet.mip.program import Program

ENGINES = ("scip", "gurobi")


def choose_engine(name: str) -> str:
    """Resolve `auto`: Gurobi where its licence has no size limit, and otherwise SCIP."""
    if name != "auto" and name not in ENGINES:
        raise InputError(f"unknown engine {name!r}; choose from auto, {', '.join(ENGINES)}")
    if name == "scip":
        return name
    if name == "gurobi" and (fault := gurobi_licence().fault):
        raise EngineError(f"Gurobi cannot run ({fault}); use the engine scip")
    return "gurobi" if name == "gurobi" or gurobi_licence().unrestricted else "scip"


def load_engine(name: str) -> Callable[["Program"], None]:
    return import_module(f"survnet.mip.engines.{name}").solve
