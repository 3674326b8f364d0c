"""What Gurobi's licence allows here. The planner asks too, so this must not import numba."""

from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec

from survnet.mip.engines.environment import LicenceInUseError, borrow_environment

BUNDLED_SIZE_LIMIT = 2000


@dataclass(frozen=True)
class Licence:
    """`fault` says why Gurobi cannot run at all. A licence that is merely in use has none."""

    unrestricted: bool
    fault: str | None = None


@cache
def gurobi_licence() -> Licence:
    try:
        if find_spec("gurobipy") is None:
            return Licence(False, "gurobipy is not installed")
        import gurobipy as gp
    except Exception as error:  # a broken install can raise anything
        return Licence(False, f"gurobipy fails to import: {error}")
    try:
        with borrow_environment() as environment, gp.Model(env=environment) as model:
            model.addVars(BUNDLED_SIZE_LIMIT + 1)
            model.optimize()
    except LicenceInUseError:
        return Licence(True)  # the bundled licence has no seats to run out of
    except gp.GurobiError as error:
        too_small = error.errno == gp.GRB.Error.SIZE_LIMIT_EXCEEDED
        return Licence(False, None if too_small else str(error))
    return Licence(True)


def take_seat(timeout: float = 0.0) -> bool:
    """Whether this process holds Gurobi's licence, or gets it within `timeout` seconds."""
    import gurobipy as gp

    try:
        with borrow_environment(timeout):
            return True
    except (LicenceInUseError, gp.GurobiError):
        return False
