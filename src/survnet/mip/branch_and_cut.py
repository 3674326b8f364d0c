"""Solve a model on the engine that the settings name."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

import numpy as np

from survnet.graph.arrays import Floats, Ints
from survnet.mip.engines import load_engine
from survnet.mip.model import Model
from survnet.mip.program import Program
from survnet.mip.search import Search
from survnet.runtime.clock import off_the_clock


def branch_and_cut(
    model: Model, search: Search, start: Floats | None = None, elsewhere: float = math.inf
) -> float:
    """Look for points cheaper than the search's best solution, and report to the search.

    Args:
        start: A warm start. It is ignored if infeasible.
        elsewhere: If the model is only one branch of the problem, a bound on all the others.
            Pass -inf for a restricted model that serves as a heuristic.

    Returns:
        A bound on those of the model's points that beat the search's best solution.

    Raises:
        Whatever a callback raised, and KeyboardInterrupt, once the engine has stopped.
    """
    program = Program(model, search, start, elsewhere)
    if (model.lower > model.upper).any() or (program.rows.lower > program.rows.upper).any():
        program.report_bound(math.inf)
        return program.bound
    if program.start is not None:
        if program.is_feasible(program.start):
            program.accept(program.start)
        else:
            program.start = None
    cheapest = np.where(program.cost > 0, program.lower, program.upper)
    if program.is_feasible(cheapest):
        program.accept(cheapest)
        program.report_bound(math.inf, at_root=True)
    elif len(cheapest) == 0:
        program.report_bound(math.inf)
    program.report_bound(float(program.cost @ cheapest))
    if not program.should_stop:
        with off_the_clock():
            solve = load_engine(search.settings.engine)
        with _deferred_interrupt(program):
            solve(program)
    if program.failure is not None:
        raise program.failure
    if not program.should_stop:
        # The engine has finished without a proof: huge costs drowned the others.
        dear = _too_dear(model, search)
        if len(dear):
            again = branch_and_cut(model.fixing(dear, 0), search, elsewhere=elsewhere)
            return max(program.bound, again)
    return program.bound


def _too_dear(model: Model, search: Search) -> Ints:
    """The live columns that no point can use and still beat the best solution."""
    floor = model.offset + model.cost @ np.where(model.cost > 0, model.lower, model.upper)
    optional = model.integer & (model.lower == 0) & (model.upper > 0) & (model.cost > 0)
    return np.flatnonzero(optional & (floor + model.cost > search.objective))


@contextmanager
def _deferred_interrupt(program: Program) -> Iterator[None]:
    """Make Ctrl-C a failure of the program, wherever in a callback it arrives."""
    previous = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(previous):
        yield
        return

    def handle(number: int, frame: FrameType | None) -> None:
        with program.guard():
            previous(number, frame)

    signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
