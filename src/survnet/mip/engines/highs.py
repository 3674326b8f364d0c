"""The HiGHS engine, for compact models only: its callbacks cannot add lazy constraints."""

import math
from typing import Any

import highspy
import numpy as np

from survnet.errors import EngineError
from survnet.mip.program import Program

Status = highspy.HighsModelStatus


def solve(program: Program) -> None:
    if program.model.lazy is not None:
        raise EngineError("HiGHS cannot solve a model with lazy constraints")
    highs: Any = highspy.Highs()
    options = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "parallel": "off"}
    options |= {"random_seed": program.search.settings.seed}
    for name, value in (options | {"time_limit": program.search.remaining}).items():
        highs.setOptionValue(name, value)
    rows, width = program.rows, len(program.cost)
    matrix, columns = rows.matrix, np.arange(width)
    highs.addVars(width, program.lower, program.upper)
    highs.changeColsCost(width, columns, program.cost)
    highs.changeColsIntegrality(width, columns, program.integer.astype(np.uint8))
    highs.addRows(
        len(rows), rows.lower, rows.upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(program.should_stop))
    highs.run()
    status, info = highs.getModelStatus(), highs.getInfo()
    with program.guard():
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            program.accept(np.array(highs.getSolution().col_value))
        if status == Status.kOptimal:
            program.report_proof(info.objective_function_value, info.mip_node_count <= 1)
        elif status == Status.kInfeasible:
            program.report_proof(math.inf, at_root=True)
        elif status in (Status.kTimeLimit, Status.kInterrupt):
            program.report_bound(info.mip_dual_bound)
        else:
            raise EngineError(f"HiGHS stopped with status {highs.modelStatusToString(status)}")
    program.search.statistics.nodes += max(0, info.mip_node_count)
