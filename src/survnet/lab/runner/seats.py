"""Which engine a run gets, when more jobs run at once than Gurobi's licence has seats."""

from survnet.lab.runner.isolation import not_hung
from survnet.lab.runner.jobs import LICENCE_PATIENCE, Preparation
from survnet.mip.engines import choose_engine, load_engine
from survnet.mip.engines.environment import borrow_environment
from survnet.mip.engines.licence import take_seat


def take_engine(task: Preparation, overtime: float) -> str:
    """Load the run's engine and take its licence, before the run's clock starts.

    Args:
        overtime: The seconds of `LICENCE_PATIENCE` that the job's earlier runs have used up.

    Raises:
        LicenceInUseError: if the task names Gurobi and no seat comes free.
    """
    with not_hung():
        engine = task.engine
        if engine == "gurobi":
            engine = choose_engine("auto" if task.scip_if_refused else "gurobi")
        if engine == "gurobi" and not take_seat():
            print("Waiting for Gurobi's licence, which is in use.")
            with borrow_environment(LICENCE_PATIENCE - overtime):
                pass
    load_engine(engine)
    return engine
