"""The HiGHS engine, for compact models only: its callbacks cannot add lazy constraints."""

import math
from functools import partial
from typing import Any

import highspy
import numpy as np

from survnet.errors import EngineError
from survnet.mip.engines.highs_calls import (
    TAKE_NUMBERS,
    check,
    entries,
    new_highs,
    run,
    set_option,
    simplex_iterations,
)
from survnet.mip.engines.program import Program

Status = highspy.HighsModelStatus
OPTIONS = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0}


def solve(program: Program) -> None:
    if program.model.lazy is not None:
        raise EngineError("HiGHS cannot solve a model with lazy constraints")
    highs = new_highs(OPTIONS, program.search.settings.seed)
    _load(program, highs)
    if program.should_stop:
        return
    set_option(highs, "time_limit", program.search.remaining)
    # HiGHS may check its time limit only after the answer is due, so it reports as it goes.
    highs.cbMipImprovingSolution.subscribe(partial(_take_solution, program))
    highs.cbMipInterrupt.subscribe(partial(_take_bound, program))
    status = run(highs)
    info = highs.getInfo()
    with program.guard():
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            program.accept(np.array(highs.getSolution().col_value))
        if status == Status.kOptimal:
            program.report_proof(info.objective_function_value, info.mip_node_count <= 1)
        elif status == Status.kInfeasible:
            program.report_proof(math.inf, at_root=True)
        elif status in (Status.kTimeLimit, Status.kInterrupt):
            # Without integer columns HiGHS solves an LP, and leaves this field at 0.
            program.report_bound(info.mip_dual_bound if program.integer.any() else -math.inf)
        else:
            program.warn(f"HiGHS stopped without a proof: {highs.modelStatusToString(status)}")
    program.search.statistics.nodes += max(0, info.mip_node_count)
    program.count_iterations(simplex_iterations(highs), has_ended=True)


def _take_solution(program: Program, event: Any) -> None:
    with program.guard():
        program.accept(np.array(event.data_out.mip_solution))


def _take_bound(program: Program, event: Any) -> None:
    """Infeasibility is taken only from the final status."""
    with program.guard():
        if math.isfinite(bound := event.data_out.mip_dual_bound):
            program.report_bound(bound, at_root=event.data_out.mip_node_count == 0)
    event.interrupt(program.should_interrupt)


def _load(program: Program, highs: Any) -> None:
    rows = program.rows
    width = len(program.cost)
    columns = np.arange(width)
    is_integer = program.integer.astype(np.uint8)
    check(highs.addVars(width, program.lower, program.upper), "take the variables' bounds")
    check(highs.changeColsCost(width, columns, program.cost), "take the costs")
    check(highs.changeColsIntegrality(width, columns, is_integer), "make the variables integer")
    check(highs.addRows(len(rows), rows.lower, rows.upper, *entries(rows.matrix)), TAKE_NUMBERS)
