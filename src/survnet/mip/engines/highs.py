"""The HiGHS engine, for compact models only: its callbacks cannot add lazy constraints."""

import logging
import math
from typing import Any

import highspy
import numpy as np

from survnet.errors import EngineError
from survnet.mip.engines.highs_calls import TAKE_NUMBERS, check, entries, new_highs, set_option
from survnet.mip.program import Program

Status = highspy.HighsModelStatus
OPTIONS = {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "parallel": "off"}


def solve(program: Program) -> None:
    if program.model.lazy is not None:
        raise EngineError("HiGHS cannot solve a model with lazy constraints")
    highs = new_highs(OPTIONS, program.search.settings.seed)
    _load(program, highs)
    if program.should_stop:
        return
    set_option(highs, "time_limit", program.search.remaining)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(program.should_stop))
    failed = highs.run() == highspy.HighsStatus.kError
    status = Status.kSolveError if failed else highs.getModelStatus()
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
            name = highs.modelStatusToString(status)
            logging.getLogger(__name__).warning("HiGHS stopped without a proof: %s", name)
    program.search.statistics.nodes += max(0, info.mip_node_count)


def _load(program: Program, highs: Any) -> None:
    rows = program.rows
    width = len(program.cost)
    columns = np.arange(width)
    whole = program.integer.astype(np.uint8)
    check(highs.addVars(width, program.lower, program.upper), "take the variables' bounds")
    check(highs.changeColsCost(width, columns, program.cost), "take the costs")
    check(highs.changeColsIntegrality(width, columns, whole), "make the variables integer")
    check(highs.addRows(len(rows), rows.lower, rows.upper, *entries(rows.matrix)), TAKE_NUMBERS)
