"""Branch-and-cut engines. Each module has `solve(program)`, and is imported on first use."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from survnet.errors import EngineError, InputError
from survnet.mip.engines.licence import gurobi_licence, take_seat

if TYPE_CHECKING:
    from survnet.mip.engines.program import Program

ENGINES = ("scip", "gurobi")


def choose_engine(name: str) -> str:
    """Resolve `auto`: Gurobi where its licence has no size limit and is free now, or else SCIP.

    The process keeps the licence from here on, so the engine named is the one that will run.
    """
    if name != "auto" and name not in ENGINES:
        raise InputError(f"unknown engine {name!r}; choose from auto, {', '.join(ENGINES)}")
    if name == "scip":
        return name
    if name == "auto":
        return "gurobi" if gurobi_licence().unrestricted and take_seat() else "scip"
    if fault := gurobi_licence().fault:
        raise EngineError(f"Gurobi cannot run ({fault}); use the engine scip")
    return name


def load_engine(name: str) -> Callable[["Program"], None]:
    return import_module(f"survnet.mip.engines.{name}").solve
