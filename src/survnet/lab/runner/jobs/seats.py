"""Which engine a run gets, when more jobs run at once than Gurobi's licence has seats."""

from survnet.lab.runner.jobs.isolation import timeout_paused
from survnet.lab.runner.jobs.limits import LICENCE_TIMEOUT
from survnet.mip.engines import choose_engine, load_engine
from survnet.mip.engines.environment import borrow_environment
from survnet.mip.engines.licence import take_seat


def take_engine(planned: str, overtime: float) -> str:
    """Load the run's engine and take its licence, before the run's clock starts.

    Args:
        overtime: The seconds of `LICENCE_TIMEOUT` that the job's earlier runs have used up.

    Raises:
        LicenceInUseError: if `planned` is `gurobi` and no seat comes free.
    """
    with timeout_paused():
        engine = choose_engine(planned) if planned in ("auto", "gurobi") else planned
        if engine == "gurobi" and not take_seat():
            print("Waiting for Gurobi's licence, which is in use.")
            with borrow_environment(LICENCE_TIMEOUT - overtime):
                pass
    load_engine(engine)
    return engine
