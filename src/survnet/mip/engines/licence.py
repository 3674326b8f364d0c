"""What Gurobi's licence allows here. The planner asks too, so this must not import numba."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec

BUNDLED_SIZE_LIMIT = 2000


@dataclass(frozen=True)
class Licence:
    """`fault` says why Gurobi cannot run at all."""

    unrestricted: bool
    fault: str | None = None


@cache
def gurobi_licence() -> Licence:
    if find_spec("gurobipy") is None:
        return Licence(False, "gurobipy is not installed")
    import gurobipy as gp

    try:
        with gp.Env(params={"OutputFlag": 0}) as environment, gp.Model(env=environment) as model:
            model.addVars(BUNDLED_SIZE_LIMIT + 1)
            model.optimize()
    except gp.GurobiError as error:
        return Licence(
            False, None if error.errno == gp.GRB.Error.SIZE_LIMIT_EXCEEDED else str(error)
        )
    return Licence(True)
