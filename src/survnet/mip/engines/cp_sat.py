"""Run a CP-SAT model under a search's limits, and report to the search."""

import math
from collections.abc import Callable
from concurrent.futures import wait
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from survnet.errors import EngineError
from survnet.graph.arrays import Ints
from survnet.mip.search import Search
from survnet.runtime.threads import on_new_thread

POLL_SECONDS = 0.1  # between checks of the time limit; well within the time that a stop may take
SEEDS = 2**31  # CP-SAT's seed is a signed 32-bit number

Decoder = Callable[[Ints], tuple[Ints, float]]


def solve_cp_sat(model: cp_model.CpModel, search: Search, decode: Decoder, **tuning: Any) -> None:
    """Minimise the model's objective. `decode` gets the values of all variables, by index."""
    search.engine = "cp-sat"
    solver = cp_model.CpSolver()
    settings = search.settings
    parameters = {
        "num_workers": settings.threads,
        "random_seed": settings.seed % SEEDS,
        "max_time_in_seconds": search.remaining,
        "relative_gap_limit": settings.gap,
        "catch_sigint_signal": False,
    }
    for name, value in (parameters | tuning).items():
        setattr(solver.parameters, name, value)
    solver.best_bound_callback = search.raise_bound
    # The solver gets a thread of its own, so that this one can tell it to stop.
    running = on_new_thread(solver.solve, model, _Reporter(search, decode))
    try:
        while search.remaining and wait([running], POLL_SECONDS).not_done:
            pass
    finally:
        while not running.done():
            solver.stop_search()
            wait([running], POLL_SECONDS / 10)
    status = running.result()
    search.statistics.nodes += solver.num_branches
    search.statistics.lp_iterations += solver.response_proto.num_lp_iterations
    if status == cp_model.MODEL_INVALID:
        raise EngineError(f"CP-SAT refuses the model: {model.validate()}")
    search.raise_bound(math.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound)


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, search: Search, decode: Decoder) -> None:
        super().__init__()
        self.search = search
        self.decode = decode

    def on_solution_callback(self) -> None:
        with self.search.in_callback():
            values = np.array(list(self.response_proto.solution))
            self.search.offer(*self.decode(values))
